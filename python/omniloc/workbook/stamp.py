"""The hidden sheet that holds the format version, the state of a run, and what the inputs were at each run.

Its cells are part of the workbook format. The launcher macro and the Excel bridge rely on them.
"""

import math
from collections.abc import Iterable
from importlib.metadata import version
from typing import Any

from omniloc.inputs import schema
from omniloc.inputs.cells.grid import Grid, address
from omniloc.report.catalogue import REPORTS
from omniloc.report.layout import Report
from omniloc.version import __version__
from omniloc.workbook.styles import Canvas, put

RUN_STATE, SCRATCH = "B4", "B6"
# A column for each input sheet. One row has the checksums now, and each report's row has them as they were.
WATCHED = (*schema.CASE_SHEETS, *schema.MATRIX_SHEETS, schema.BUTTON_SETTINGS, *schema.HISTORY_SHEETS)
NOW_ROW, FIRST_COLUMN = 8, 2
_CASE = tuple(sheet.name for sheet in WATCHED[:11] if sheet is not schema.SCENARIOS)
_USES = {
    "solve": _CASE,
    "compare": (*_CASE, "Scenarios"),
    "drivers": ("MSAs", "Stores", "Button settings"),
    "uplift": (*_CASE, "Button settings", "Revenue history"),
    "inventory": ("Parameters", "MSAs", "Costs", "Button settings", "SKU history"),
}


def draw_stamp(canvas: Canvas) -> Any:
    sheet = canvas.book.add_worksheet(schema.STAMP_SHEET)
    sheet.hide()
    sheet.set_column(0, 1, 24)
    facts = {
        "Format version": schema.FORMAT_VERSION,
        "Made by omniloc": __version__,
        "xlwings": version("xlwings"),
    }
    for row, (name, value) in enumerate(facts.items()):
        put(sheet, row, 0, name)
        put(sheet, row, 1, value if isinstance(value, int) else str(value))
    return sheet


def draw_run_state(sheet: Any, sums: dict[str, tuple[str, float]], filled: Iterable[Report]) -> None:
    """`sums` has each input sheet's checksum formula and value. `filled` reports already have results."""
    for row, label in {3: "Run state", 5: "Scratch", NOW_ROW: "Checksums now"}.items():
        put(sheet, row, 0, label)
    for report in REPORTS:
        put(sheet, report_row(report), 0, report.button)
    for column, name in enumerate((watched.name for watched in WATCHED), FIRST_COLUMN):
        put(sheet, NOW_ROW - 1, column, name)
        formula, value = sums.get(name, ("=0", 0))
        sheet.write_formula(NOW_ROW, column, formula.replace("UNICODE", "_xlfn.UNICODE"), None, value)
        for report in filled:
            put(sheet, report_row(report), 1, "written")
            put(sheet, report_row(report), column, value)


def watched_by(report: Report) -> list[schema.Sheet]:
    return [sheet for sheet in WATCHED if sheet.name in _USES.get(report.action, (*_CASE, "Button settings"))]


def report_row(report: Report) -> int:
    return NOW_ROW + 1 + REPORTS.index(report)


def stale_formula(report: Report, if_empty: str, if_changed: str) -> str:
    def cell(row: int, column: int) -> str:
        return f"{schema.STAMP_SHEET}!{address(row, column)}"

    row, uses = report_row(report), watched_by(report)
    pairs = [(cell(NOW_ROW, n), cell(row, n)) for n, s in enumerate(WATCHED, FIRST_COLUMN) if s in uses]
    changed = ",".join(f"ABS({now}-{then})>0.000000000001*ABS({now})" for now, then in pairs)
    unknown = "An input sheet has an error cell, so it is not known whether these results are up to date."
    verdict = f'IFERROR(IF(OR({changed}),"{if_changed}",""),"{unknown}")'
    return f'=IF({cell(row, 1)}="","{if_empty}",{verdict})'


def checksum_formula(grid: Grid) -> str:
    """A formula, not a change event: a macro that writes on every edit would empty Excel's Undo list."""
    rows, columns = max(grid.rows, default=0), max(map(len, grid.rows.values()), default=0)
    name = grid.name.replace("'", "''")
    area = f"'{name}'!A1:{address(min(rows + 1000, 1_048_575), min(columns + 3, 16_383))}"
    weight = f"SQRT(ROW({area})+COLUMN({area})/7)"
    text = f'(1-ISNUMBER({area}))*LEN({area})*(UNICODE({area}&" ")+SQRT(UNICODE(RIGHT(" "&{area}))))'
    return f"=SUMPRODUCT({area},{weight})+SUMPRODUCT({text}*{weight})/1000"


def checksum(grid: Grid) -> float:
    """What that formula gives, so that the saved file holds its value."""
    terms = []
    for row, column, cell in ((r, c, cell) for r, cells in grid.rows.items() for c, cell in enumerate(cells)):
        if isinstance(cell, str) and cell:
            cell = len(cell) * (ord(cell[0]) + math.sqrt(ord(cell[-1]))) / 1000
        if isinstance(cell, int | float):
            terms.append(cell * math.sqrt(row + 1 + (column + 1) / 7))
    return math.fsum(terms)
