"""Which of a source's sheets are inputs, and where the reader finds their tables."""

from dataclasses import dataclass
from functools import cached_property

from omniloc.estimate.history_sheets import HISTORY_SHEETS, SKU_HISTORY
from omniloc.inputs import schema
from omniloc.inputs.cells.grid import Cell, Grid, Source
from omniloc.inputs.description import Field, Sheet
from omniloc.inputs.log import Log
from omniloc.inputs.tables.finding import find_grids
from omniloc.inputs.tables.labels import match
from omniloc.inputs.tables.months import to_month
from omniloc.inputs.tables.table import Table, find_table
from omniloc.inputs.tables.values import Refusal
from omniloc.studies.settings import button_fields

INPUT_SHEETS = (*schema.CASE_SHEETS, *schema.MATRIX_SHEETS, schema.BUTTON_SETTINGS, *HISTORY_SHEETS)


@dataclass(frozen=True)
class Found:
    """A matrix has no `table`, and nor has a sheet that is empty or cannot be made out."""

    sheet: Sheet
    grid: Grid
    table: Table | None

    @cached_property
    def settings(self) -> tuple[Field, ...]:
        """The rows that it may have, if it is a sheet of settings."""
        if self.sheet is schema.BUTTON_SETTINGS:
            return button_fields()
        return schema.PARAMETER_FIELDS if self.sheet is schema.PARAMETERS else ()

    @cached_property
    def setting_rows(self) -> dict[int, Field]:
        if not (self.table and (fields := self.settings)):
            return {}
        labels = zip(self.table.rows, self.table.cells("parameter"), strict=True)
        return {
            row: hit.field for row, text in labels if isinstance(text, str) and (hit := match(text, fields))
        }

    @cached_property
    def own_headers(self) -> dict[int, Cell]:
        """The columns of the table that are not read, by their numbers."""
        if not (table := self.table):
            return {}
        read = {n for name, n in table.columns.items() if name != "note"}
        cells = enumerate(self.grid.rows[table.header])
        headers: dict[int, Cell] = {n: cell for n, cell in cells if cell is not None and n not in read}
        if self.sheet is SKU_HISTORY:
            headers = {n: cell for n, cell in headers.items() if not _is_month(cell)}
        if (n := table.columns.get("note")) is not None and self._has_our_notes:
            del headers[n]
        return headers

    @property
    def _has_our_notes(self) -> bool:
        return self.grid.get(0, 0) == self.sheet.name and self.grid.get(1, 0) == self.sheet.note

    @property
    def has_strays(self) -> bool:
        """Whether any cell lies outside the table's headed columns and rows of data."""
        if not (table := self.table):
            return False
        rows, header = {table.header, *table.rows}, self.grid.rows[table.header]
        unheaded = (
            cell is not None and (n >= len(header) or header[n] is None)
            for cells in self.grid.rows.values()
            for n, cell in enumerate(cells)
        )
        return not rows.issuperset(self.grid.rows) or any(unheaded)

    @property
    def has_data(self) -> bool:
        if self.table is None:
            return bool(self.grid.rows)
        return (
            any(cell is not None for cell in self.table.cells("value"))
            if self.settings
            else bool(self.table.rows)
        )


def _is_month(cell: Cell) -> bool:
    try:
        to_month(cell, False)
    except Refusal:
        return False
    return True


def find_inputs(source: Source) -> list[Found]:
    log = Log()
    grids = find_grids(source, INPUT_SHEETS, log)
    found = []
    for sheet in (sheet for sheet in INPUT_SHEETS if sheet.name in grids):
        grid = grids[sheet.name]
        table = None if sheet in schema.MATRIX_SHEETS else find_table(grid, sheet, log)
        found.append(Found(sheet, grid, table if table and table.columns else None))
    return found
