"""The Start sheet: the status, the headline result, the buttons and first help."""

from typing import Any

from omniloc.report.layout import Contents
from omniloc.report.palette import GREEN, GREY, NAVY, PALE, RULE
from omniloc.report.plan import SOLVE
from omniloc.workbook.stamp import stale_formula
from omniloc.workbook.styles import ALERT, Canvas, put

START = "Start"
STATUS = "B5"  # the launcher macro writes here too

_ABOUT = (
    "Where to put warehouses, how large to make them, and which "
    "markets and stores each should serve, for the highest NPV."
)
_STEPS = {
    "1. Set up, once": (
        'Double-click "Set up" in the python folder that came with this workbook. Then click Check setup.'
    ),
    "2. Enter your data": "Change the yellow cells on the orange tabs. Select a cell to see its note.",
    "3. Click Solve": "The answer appears on the blue tabs, starting with Summary.",
}
# Each button's caption, macro, purpose and sheet.
_MAIN = (
    ("Solve", "Solve", "Find the best plan, and prove it.", "Summary"),
    ("Check inputs", "CheckInputs", "List every problem and warning, without solving.", "Problems"),
    ("Check setup", "CheckSetup", "Test Python and the solver on this computer.", ""),
)
_WHAT_IFS = (
    ("Sweep", "Sweep", "How does the best network change with one parameter?", "Sweep"),
    (
        "Compare",
        "CompareScenarios",
        "What does the best plan gain over today's network and your scenarios?",
        "Compare",
    ),
    ("Next-day air", "NextDayAir", "Could air freight from today's network do as well?", "Next-day air"),
    ("Calibrate", "Calibrate", "Which Market share factor fits your actual orders?", "Calibration"),
    ("Alternatives", "Alternatives", "Which other networks are nearly as good?", "Alternatives"),
    ("Regret", "Regret", "Which network loses least if the parameter turns out different?", "Regret"),
)
_ESTIMATES = (
    ("Drivers", "EstimateDrivers", "What explains your orders in each market?", "Drivers"),
    (
        "Store uplift",
        "EstimateUplift",
        "What does a first store add online? It reads Revenue history.",
        "Uplift",
    ),
    (
        "Inventory",
        "EstimateInventory",
        "How much stock does each size need? It reads SKU history.",
        "Inventory",
    ),
)
_MACROS = {
    "Windows": (
        "Close the workbook. Right-click its file, choose Properties, tick Unblock and press OK. "
        "Open it, and click Enable Content."
    ),
    "macOS": (
        "Open the workbook again, and choose Enable Macros. "
        "If macOS asks whether Python may control Excel, allow it."
    ),
    "Macros not allowed": (
        'Save the workbook, and drop it on "Solve without macros" in the python folder. '
        "The results open in a new workbook."
    ),
}
_METHOD = (
    "M. A. Millstein and J. F. "
    'Campbell (2018), "Total Hockey Optimizes Omnichannel Facility Locations", Interfaces 48(4), 340-356.'
)
_SAMPLE = (
    "This workbook came filled with a reconstruction from public and assumed "
    "figures, and with simulated orders and histories. It is not any company's data."
)


def draw_start(canvas: Canvas, contents: Contents, is_sample: bool) -> None:
    sheet = canvas.sheet(START, GREEN, "omniloc", _ABOUT)
    sheet.fit_to_pages(1, 1)
    for column, width in enumerate((22, 104, 16)):
        sheet.set_column(column, column, width)
    _draw_headline(canvas, sheet, contents)
    row = 7

    def heading(text: str) -> None:
        nonlocal row
        sheet.set_row(row, 30)
        for column in range(3):
            put(
                sheet,
                row,
                column,
                "" if column else text,
                canvas.format(bold=True, font_size=13, font_color=NAVY, bottom=1, bottom_color=RULE),
            )
        row += 1

    def entries(title: str, texts: dict[str, str]) -> None:
        nonlocal row
        heading(title)
        for label, text in texts.items():
            sheet.set_row(row, 20 if len(text) < 115 else 33)
            put(sheet, row, 0, label, canvas.format(bold=True, valign="vcenter"))
            put(sheet, row, 1, text, canvas.format(text_wrap=True, valign="vcenter", indent=1))
            row += 1

    def buttons(title: str, rows: tuple[tuple[str, str, str, str], ...]) -> None:
        nonlocal row
        heading(title)
        for caption, macro, purpose, target in rows:
            sheet.set_row(row, 25)
            sheet.insert_button(
                row,
                0,
                {
                    "macro": macro,
                    "caption": caption,
                    "description": purpose,
                    "width": 150,
                    "height": 28,
                    "y_offset": 3,
                },
            )
            put(sheet, row, 1, purpose, canvas.format(valign="vcenter", indent=1))
            if target:
                link = canvas.format(font_color=NAVY, underline=True, valign="vcenter", align="right")
                sheet.write_url(row, 2, f"internal:'{target}'!A1", link, f"{target} ›")
            row += 1

    entries("Three steps", _STEPS)
    buttons("Solve", _MAIN)
    buttons("What if? (options are on Button settings)", _WHAT_IFS)
    buttons("Estimate inputs from your history", _ESTIMATES)
    entries("If the buttons do nothing", _MACROS)
    entries("About", {"Method": _METHOD} | ({"Data": _SAMPLE} if is_sample else {}))


def _draw_headline(canvas: Canvas, sheet: Any, contents: Contents) -> None:
    summary = SOLVE.pages[0].blocks[0]
    values = contents.get(summary)
    empty, changed = (
        "No results yet.",
        "The inputs have changed since these results were written. Click Solve.",
    )
    sheet.write_formula(
        2,
        0,
        stale_formula(SOLVE, empty, changed),
        canvas.format(ALERT, font_size=12),
        "" if values else empty,
    )
    sheet.set_row(3, 4)
    panel = {"bg_color": PALE, "valign": "vcenter", "text_wrap": True, "indent": 1}
    for row, label, height in ((4, "Status", 46), (5, "Recommendation", 36), (6, "Result", 22)):
        sheet.set_row(row, height)
        put(sheet, row, 0, label, canvas.format(panel, bold=True, font_color=NAVY))
        put(sheet, row, 2, None, canvas.format(panel))
    put(sheet, 4, 1, "Ready.", canvas.format(panel, font_color=GREY))
    for row, line in ((5, 0), (6, 2)):
        formula = f'=IFERROR(Summary!B{summary.row + line + 1}&"","")'
        style = canvas.format(panel, bold=row == 5, font_size=12 if row == 5 else 11)
        sheet.write_formula(row, 1, formula, style, values[line][0] if values else "")
