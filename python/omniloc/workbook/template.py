"""The workbook with the buttons. The same inputs give the same bytes."""

import io
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

import xlsxwriter

from omniloc.inputs import schema
from omniloc.inputs.cells.grid import Cell
from omniloc.inputs.cells.workbook_file import WorkbookFile
from omniloc.inputs.sheets.unparse import to_rows
from omniloc.model.case import Case
from omniloc.report.catalogue import ESTIMATES, PROBLEMS, PROBLEMS_PAGE, REPORTS, WHAT_IFS
from omniloc.report.layout import STALE_ROW, Contents, Report
from omniloc.report.palette import BLUE, NAVY, RED, SKY
from omniloc.report.plan import SOLVE
from omniloc.workbook import macros, stamp
from omniloc.workbook.history_sheets import History
from omniloc.workbook.input_sheets import draw_case, draw_settings, draw_table
from omniloc.workbook.pages import draw_chart_sheet, draw_page
from omniloc.workbook.start import draw_start
from omniloc.workbook.styles import ALERT, Canvas, put

_CREATED = datetime(2026, 1, 1)


@dataclass(frozen=True)
class Template:
    """`results` are those of Solve. With no `interpreter`, the workbook uses the one that set-up installs."""

    case: Case
    histories: tuple[History, ...]
    button_settings: Mapping[str, Cell] = field(default_factory=dict)
    results: Contents = field(default_factory=dict)
    interpreter: str | None = None
    is_sample: bool = False

    def build(self, modules: Mapping[str, str] | None = None) -> bytes:
        """Drawn twice, because the VBA project and the checksums must match the finished sheets."""
        with tempfile.TemporaryDirectory() as folder:
            draft = Path(folder, "draft.xlsm")
            draft.write_bytes(self._draw(None, {}))
            checksums = _checksums(WorkbookFile(draft))
            return self._draw(macros.vba_project(draft, modules or macros.modules()), checksums)

    def _draw(self, project: bytes | None, checksums: dict[str, tuple[str, float]]) -> bytes:
        buffer = io.BytesIO()
        book = xlsxwriter.Workbook(buffer, {"in_memory": True})
        book.set_properties({"title": "omniloc", "created": _CREATED})
        book.set_tab_ratio(85)
        canvas = Canvas(book)
        draw_start(canvas, self.results, self.is_sample)
        draw_case(canvas, to_rows(self.case), keep_empty=True, is_sample=self.is_sample)
        self._draw_report(canvas, SOLVE, BLUE)
        _draw_problems(canvas)
        values = [self.button_settings.get(setting.attribute) for setting in schema.BUTTON_FIELDS]
        draw_settings(canvas, schema.BUTTON_SETTINGS, schema.BUTTON_FIELDS, values)
        for report in WHAT_IFS:
            self._draw_report(canvas, report, SKY)
        for history in self.histories:
            note = "SIMULATED data, to try the button with. " * self.is_sample + history.sheet.note
            draw_table(canvas, history.sheet, history.fields, history.rows, note)
        for report in ESTIMATES:
            self._draw_report(canvas, report, SKY)
        draw_chart_sheet(canvas, (block for report in REPORTS for block in report.blocks), self.results)
        stamp.draw_run_state(stamp.draw_stamp(canvas), checksums, [SOLVE] if self.results else [])
        config = book.add_worksheet(macros.CONFIG_SHEET)
        config.hide()
        config.set_column(0, 1, 45)
        for row, setting in enumerate(macros.settings(self.interpreter).items()):
            for column, text in enumerate(setting):
                put(config, row, column, text)

        book.set_vba_name("ThisWorkbook")
        for n, sheet in enumerate(book.worksheets(), 1):
            sheet.set_vba_name(f"Sheet{n}")
        if project:
            book.add_vba_project(io.BytesIO(project), is_stream=True)
        book.close()
        return buffer.getvalue()

    def _draw_report(self, canvas: Canvas, report: Report, tab_color: str) -> None:
        again = f"Click {report.button} on the Start sheet."
        empty, changed = (
            f"Nothing here yet. {again}",
            f"The inputs have changed since these results were written. {again}",
        )
        for page in report.pages:
            sheet = draw_page(canvas, page, self.results, tab_color)
            value = "" if self.results and report is SOLVE else empty
            sheet.write_formula(
                STALE_ROW, 0, stamp.stale_formula(report, empty, changed), canvas.format(ALERT), value
            )


def _draw_problems(canvas: Canvas) -> None:
    sheet = draw_page(canvas, PROBLEMS_PAGE, {}, RED)
    link = canvas.format(font_color=NAVY, underline=True, valign="top", indent=1)
    sheet.set_column(4, 4, 12)
    put(sheet, PROBLEMS.header_row, 4, None, canvas.format(bg_color=NAVY))
    for row in range(PROBLEMS.row + 1, PROBLEMS.row + 1 + (PROBLEMS.height or 0)):
        target = f""""#'"&SUBSTITUTE(B{row},"'","\'\'")&"'!"&C{row}"""
        sheet.write_formula(row - 1, 4, f'=IF(C{row}="","",HYPERLINK({target},"Go to cell"))', link, "")


def _checksums(draft: WorkbookFile) -> dict[str, tuple[str, float]]:
    grids = (draft.grid(s.name, s.max_rows) for s in stamp.WATCHED if s.name in draft.sheet_names())
    return {grid.name: (stamp.checksum_formula(grid), stamp.checksum(grid)) for grid in grids}
