"""What Excel, a workbook file and a CSV folder each hand over: named grids of cells."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, time, timedelta
from typing import Protocol

from omniloc.messages.problems import InputError, Problem

MAX_CELLS = 25_000_000
# Titles, notes and totals may come on top of a sheet's limit.
_SPARE_ROWS = 200


@dataclass(frozen=True)
class Unsaved:
    """A formula whose value was never calculated and saved."""

    formula: str


Cell = str | float | int | bool | date | time | timedelta | Unsaved | None
# First row, first column, last row and last column, counted from 0.
Area = tuple[int, int, int, int]


@dataclass(frozen=True)
class Grid:
    """`rows` holds only those with something in them, by row number from 0. Columns start at A."""

    name: str
    rows: dict[int, list[Cell]]
    delimiter: str | None = None  # of a CSV file
    remarks: tuple[str, ...] = ()

    def get(self, row: int, column: int) -> Cell:
        cells = self.rows.get(row, ())
        return cells[column] if column < len(cells) else None


class Source(Protocol):
    """Sheets are read on request, so that the user's own are never touched."""

    @property
    def name(self) -> str: ...

    def sheet_names(self) -> Sequence[str]: ...

    def grid(self, sheet: str, max_rows: int) -> Grid: ...


def collect(sheet: str, rows: Iterable[tuple[int, Sequence[Cell]]], max_rows: int) -> dict[int, list[Cell]]:
    """Keep the rows that hold something, with blank text as None. Stops as soon as there are too many."""
    kept, cells = {}, 0
    for number, row in rows:
        cleaned = [None if isinstance(cell, str) and not cell.strip(_BLANKS) else cell for cell in row]
        if cleaned.count(None) < len(cleaned):
            kept[number] = cleaned
            cells += len(cleaned)
            if len(kept) > max_rows + _SPARE_ROWS:
                raise InputError(too_many_rows(sheet, max_rows))
            if cells > MAX_CELLS:
                raise InputError(
                    Problem(f"It has over {MAX_CELLS:,} cells, the limit. Remove what is not input.", sheet)
                )
    return kept


_BLANKS = " \t\r\n\xa0\u2007\u202f\u200b\ufeff\u3000"


def too_many_rows(sheet: str, max_rows: int) -> Problem:
    return Problem(f"It has more than the limit of {max_rows:,} rows. Combine or remove some.", sheet)


def fill_merged(rows: dict[int, list[Cell]], areas: Iterable[Area]) -> None:
    """A merged cell's value holds for each of its rows. Text is not spread sideways: that is a title."""
    for top, left, bottom, right in areas:
        if left >= len(rows.get(top, ())) or (value := rows[top][left]) is None:
            continue
        last = right if isinstance(value, int | float) else left
        for cells in filter(None, map(rows.get, range(top, bottom + 1))):
            cells.extend([None] * (last + 1 - len(cells)))
            cells[left : last + 1] = [value] * (last + 1 - left)


def address(row: int, column: int) -> str:
    letters = ""
    while column >= 0:
        column, letter = column // 26 - 1, column % 26
        letters = chr(65 + letter) + letters
    return f"{letters}{row + 1}"
