"""Turns a table's cells into typed values, and logs each cell that will not turn."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import Any

from omniloc.inputs.cells.grid import Cell, Grid, address
from omniloc.inputs.log import Log
from omniloc.inputs.schema import Field
from omniloc.inputs.tables import units
from omniloc.inputs.tables.table import Table
from omniloc.inputs.tables.values import Refusal, decimal_marks, means_blank, to_number, to_word, within_range

Place = tuple[str, str | None]


class _Bad:
    """Stands for a value that was refused."""


BAD = _Bad()


class Converter:
    """Holds what one reading knows about decimal marks."""

    def __init__(self, log: Log, tables: Iterable[Table] = ()) -> None:
        self.log = log
        self._marks: dict[str, set[str]] = {}
        for table in tables:
            numeric = [c.attribute for c in table.sheet.fields if c.is_numeric or c.kind == "any"]
            self.learn(table.grid, (cell for attribute in numeric for cell in table.cells(attribute)))

    def learn(self, grid: Grid, cells: Iterable[Cell]) -> None:
        self._marks[grid.name] = self._marks.get(grid.name, set()) | decimal_marks(cells)

    def _number_reader(self, field: Field, grid: Grid | None) -> Callable[[Cell], float]:
        """A sheet's own numbers, or a comma delimiter, prove its mark. The other sheets only suggest one."""
        delimiter = grid.delimiter if grid else ","
        own = (grid and self._marks.get(grid.name)) or ({"."} if delimiter == "," else set())
        marks = own or set().union(*self._marks.values()) or ({".", ","} if delimiter == ";" else set())
        return lambda cell: to_number(cell, field, marks, proved=bool(own))

    def column(self, table: Table, attribute: str, required: bool | None = None) -> list[Any]:
        field, grid = table.sheet[attribute], table.grid
        if attribute not in table.columns:
            return [None] * len(table.rows)
        header = grid.name, address(table.header, table.columns[attribute])
        required = field.required if required is None else required
        cells = table.cells(attribute)
        return self.convert(
            cells, field, grid, lambda n: table.place(n, attribute), table.units[attribute], header, required
        )

    def one(self, cell: Cell, field: Field, grid: Grid | None, place: Place, unit: str = "") -> Any:
        return self.convert([cell], field, grid, lambda _: place, unit, place, field.required)[0]

    def convert(
        self,
        cells: Sequence[Cell],
        field: Field,
        grid: Grid | None,
        place: Callable[[int], Place],
        unit: str,
        unit_place: Place,
        required: bool,
    ) -> list[Any]:
        """A value for each cell: None where it is blank, and BAD where it was refused."""
        read = self._reader(cells, field, grid, unit, unit_place)
        values: list[Any] = []
        known: dict[Cell, Any] = {}
        for n, cell in enumerate(cells):
            is_text = isinstance(cell, str)
            if is_text and cell in known:
                values.append(known[cell])
                continue
            try:
                value = None if means_blank(cell, field) else read(cell)
                if value is None and required:
                    raise Refusal("is blank. Fill it in.")
            except Refusal as refusal:
                self.log.refuse(f"{field.name} {refusal}", *place(n))
                value = BAD
            if is_text and value is not BAD:
                known[cell] = value
            values.append(value)
        return values

    def _reader(
        self, cells: Sequence[Cell], field: Field, grid: Grid | None, unit: str, place: Place
    ) -> Callable[[Cell], Any]:
        if field.kind == "month":
            from omniloc.inputs.tables.months import day_comes_first, to_month

            day_first = day_comes_first(cells)
            return lambda cell: to_month(cell, day_first)
        if field.kind == "any":
            return lambda cell: cell
        if not field.is_numeric:
            return lambda cell: to_word(cell, field)
        number, factor = self._number_reader(field, grid), units.factor(unit, field)
        if factor is None:
            wanted = field.unit if field.unit not in ("", "share", "index") else "plain numbers"
            self.log.refuse(
                f'The unit "{unit}" cannot be applied to {field.name}. '
                f"Give it in {wanted}, and remove the unit.",
                *place,
            )
            return lambda cell: BAD
        if factor != 1:
            self.log.warn(f'{field.name} is in "{unit}", so it was multiplied by {factor:,.6g}.', *place)
        points = units.is_percent(unit) and self._is_in_points(cells, field, number, place)

        def read(cell: Cell) -> float:
            value = number(cell)
            if points and not (isinstance(cell, str) and "%" in cell):
                value /= 100
            # Rounded, so that 1.1 thousand is exactly 1,100 and matches a size on another sheet.
            return within_range(value if factor == 1 else float(f"{value * factor:.14g}"), field)

        return read

    def _is_in_points(
        self, cells: Sequence[Cell], field: Field, number: Callable[[Cell], float], place: Place
    ) -> bool:
        """Under a "%" header, 15 is 15%. So is 0.15, which is how Excel stores a cell that shows 15%."""
        bare = [0.0]
        for cell in cells:
            if cell is not None and not (isinstance(cell, str) and "%" in cell):
                with suppress(Refusal):
                    bare.append(number(cell))
        largest = max(bare)
        if largest == 0:
            return False
        if field.attribute == "optimality_gap" and largest <= field.maximum:
            self.log.refuse(
                f'{field.name} in "%" is {largest:g}, which could be {largest:g}% '
                f"or {largest * 100:g}%. Remove the unit from the name.",
                *place,
            )
            return False
        points = largest > field.maximum
        self.log.warn(
            f'{field.name} is in "%", and {largest:g} was read as {largest if points else largest * 100:g}%.',
            *place,
        )
        return points
