"""The open workbook as grids, unsaved edits included."""

from collections.abc import Iterator
from pathlib import PurePath
from typing import Any

from omniloc.excel import cells
from omniloc.inputs.cells.grid import Cell, Grid, collect, fill_merged
from omniloc.inputs.schema import STAMP_SHEET
from omniloc.workbook.stamp import SCRATCH


class LiveBook:
    def __init__(self, book: Any) -> None:
        self.book = book
        self.name = PurePath(book.name).stem  # `fullname` fails for a file on SharePoint
        self.sheets = {sheet.name: sheet for sheet in book.sheets}
        self._grids: dict[str, Grid] = {}

    def sheet_names(self) -> list[str]:
        return list(self.sheets)

    def grid(self, sheet: str, max_rows: int) -> Grid:
        if sheet not in self._grids:
            rows = collect(sheet, self._rows(sheet), max_rows)
            if rows:
                last = max(rows), max(map(len, rows.values())) - 1
                fill_merged(rows, sorted(cells.merged_areas(self.sheets[sheet], 0, 0, *last)))
            self._grids[sheet] = Grid(sheet, rows)
        return self._grids[sheet]

    def _rows(self, name: str) -> Iterator[tuple[int, list[Cell]]]:
        bottom, right = cells.extent(self.sheets[name])
        for first, last in cells.bands(0, bottom, right + 1):
            rows = cells.read(self.sheets[name], first, 0, last, right)
            for row in rows:
                while row and row[-1] is None:
                    row.pop()
            yield from enumerate(rows, first)
            # Formats alone can stretch the used range to the foot of the sheet.
            if last < bottom and not any(rows) and self._is_empty(name, last + 1, bottom):
                return

    def _is_empty(self, name: str, top: int, bottom: int) -> bool:
        """Asked of Excel by a formula, because Ctrl+Up would skip hidden rows."""
        scratch, quoted = self.sheets[STAMP_SHEET].range(SCRATCH), name.replace("'", "''")
        scratch.formula = f"=COUNTA('{quoted}'!{top + 1}:{bottom + 1})"
        count = scratch.value
        scratch.clear_contents()
        return bool(count == 0)
