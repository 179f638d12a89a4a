"""Finds the table in a grid: its header, its columns, and which rows are data."""

import functools
import re
from dataclasses import dataclass, field
from itertools import islice

from omniloc.inputs.cells.grid import Cell, Grid, address, too_many_rows
from omniloc.inputs.log import Log
from omniloc.inputs.schema import PARAMETERS, WAREHOUSES, Sheet
from omniloc.inputs.tables.labels import Match, label_key, match, near_miss, split_unit
from omniloc.inputs.tables.units import is_unit, names_a_scale
from omniloc.inputs.tables.values import shown

ROWS_SEARCHED_FOR_HEADER = 60
_TOTAL = re.compile(
    r"((grand|sub)[ -]?)?totals?|sum|.+ (sub)?total"
    r"|totals? (of |for )?(all\b.*|\(.*\)|us|usa|orders|markets|msas)",
    re.IGNORECASE,
)
_NOTE_START = re.compile(
    r"(?i)\s*([*†]|#\s|//|(notes?|sources?|nb|comments?|prepared|updated|exported|generated)\b)"
)


@dataclass
class Table:
    """`columns` and `units` are by attribute. `rows` are the grid's row numbers that hold data."""

    sheet: Sheet
    grid: Grid
    header: int = 0
    columns: dict[str, int] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    rows: list[int] = field(default_factory=list)

    def cells(self, attribute: str) -> list[Cell]:
        if attribute not in self.columns:
            return [None] * len(self.rows)
        column = self.columns[attribute]
        return [
            row[column] if column < len(row) else None for row in map(self.grid.rows.__getitem__, self.rows)
        ]

    def place(self, position: int, attribute: str) -> tuple[str, str]:
        """The sheet and cell of a data row's column, or of the row's first if it has no such column."""
        return self.grid.name, address(
            self.rows[position], self.columns.get(attribute, min(self.columns.values()))
        )


def is_total(cell: Cell) -> bool:
    return isinstance(cell, str) and len(cell) < 300 and bool(_TOTAL.fullmatch(cell.strip(" :\xa0")))


def is_prose(cell: Cell) -> bool:
    if not isinstance(cell, str):
        return False
    plain_words = len(re.findall(r"\s[a-z]{2,}", cell))
    return (
        bool(_NOTE_START.match(cell)) or ": " in cell or plain_words + cell.rstrip().endswith((".", ":")) >= 2
    )


def refuse_scale_in_text(grid: Grid, rows: list[int], log: Log) -> None:
    """A title or note such as "in $000" does not say which columns it covers."""
    for row in rows:
        for column, cell in enumerate(grid.rows[row]):
            if isinstance(cell, str) and names_a_scale(cell):
                log.refuse(
                    f"{shown(cell)} names a scale, but not its columns. Put the unit in each header, as in "
                    '"Opening cost ($000)", or remove it from this text.',
                    grid.name,
                    address(row, column),
                )


def find_table(grid: Grid, sheet: Sheet, log: Log) -> Table | None:
    """None if the table cannot be used, which is logged. An empty optional sheet is an empty table."""
    table = Table(sheet, grid)
    candidates = {
        row: {
            n: found
            for n, cell in enumerate(cells[:2000])
            if isinstance(cell, str) and (found := match(cell, sheet.fields))
        }
        for row, cells in islice(grid.rows.items(), ROWS_SEARCHED_FOR_HEADER)
    }
    if not candidates and not sheet.required:
        return table
    if not any(candidates.values()):
        names = ", ".join(column.name for column in sheet.fields if column.required)
        log.refuse(f"No header row was found. Add one, with the columns {names}.", grid.name, "A1")
        return None

    def score(row: int) -> tuple[int, int]:
        return len({m.field.name for m in candidates[row].values()}), sum(
            m.is_exact for m in candidates[row].values()
        )

    table.header = max(candidates, key=score)
    if not _take_columns(table, candidates[table.header], log):
        return None
    notes = _take_rows(table, log)
    if not any(names_a_scale(f"({unit})") for unit in table.units.values()):
        refuse_scale_in_text(grid, [row for row in candidates if row < table.header] + notes, log)
    if len(table.rows) > sheet.max_rows:
        log.problems.append(too_many_rows(grid.name, sheet.max_rows))
        return None
    if sheet.required and not table.rows:
        log.refuse("The table has no rows. Fill in at least one.", grid.name, address(table.header + 1, 0))
        return None
    return table


def _take_columns(table: Table, matches: dict[int, Match], log: Log) -> bool:
    """Whether every required column is there."""
    name, header = table.grid.name, table.grid.rows[table.header]
    for column in table.sheet.fields:
        found = [n for n, m in matches.items() if m.field is column]
        found = [n for n in found if matches[n].is_exact] or found
        if not found:
            continue
        first = found[0]
        table.columns[column.attribute], table.units[column.attribute] = first, matches[first].unit
        if len(found) > 1 and column.kind != "text":
            message = (
                f"{shown(header[found[1]])} and {shown(header[first])} in "
                f"{address(table.header, first)} are both {column.name}. Rename or remove one."
            )
            log.refuse(message, name, address(table.header, found[1]))
        elif not matches[first].is_exact and column.kind != "text":
            log.warn(f"{shown(header[first])} was read as {column.name}.", name, address(table.header, first))

    absent = {c.name: c for c in table.sheet.fields if c.attribute not in table.columns and c.kind != "text"}
    is_whole = not any(column.required for column in absent.values())
    for n, cell in enumerate(header[:2000]):
        if n not in matches and isinstance(cell, str) and (near := near_miss(cell, list(absent))):
            del absent[near]
            message = (
                f'The column {shown(cell)} is not known. Did you mean "{near}"? '
                "If it is your own, give it a less similar name."
            )
            log.refuse(message, name, address(table.header, n))
    for column in absent.values():
        if column.required:
            log.refuse(
                f'The column "{column.name}" is missing. Add it to this header row.',
                name,
                address(table.header, len(header)),
            )
    return is_whole


def _take_rows(table: Table, log: Log) -> list[int]:
    """Sort the rows under the header into data and the rest. Returns the notes."""
    grid, header = table.grid, table.grid.rows[table.header]
    known = sorted(n for attribute, n in table.columns.items() if table.sheet[attribute].kind != "text")
    first, lead = (
        known[0],
        table.columns[
            next((f.attribute for f in table.sheet.fields if f.required), next(iter(table.columns)))
        ],
    )
    is_total_label = functools.cache(is_total)
    for row, cells in grid.rows.items():
        if row <= table.header or all(
            n >= len(cells) or cells[n] is None or _is_rule(cells[n]) for n in known
        ):
            continue
        # "Total" may stand where the name would, or in the row's first cell.
        label = (
            lead
            if is_total_label(grid.get(row, lead))
            else next(n for n, c in enumerate(cells) if c is not None)
        )
        if is_total_label(cells[label]):
            log.warn(f"The row {shown(cells[label])} was skipped as a total.", grid.name, address(row, label))
        elif (
            grid.get(row, first) == header[first]
            and len(known) > 1
            and all(grid.get(row, n) == header[n] for n in known)
        ):
            continue  # the header again, as after a page break
        elif table.rows or not _take_units(table, row):
            table.rows.append(row)

    notes: list[int] = []
    while table.rows and _is_note(table, known, log):
        notes.append(table.rows.pop())
    if grid.delimiter:
        for row in table.rows:
            if any(cell is not None for cell in grid.rows[row][len(header) :]):
                message = (
                    "This row has more cells than the header. "
                    f'Put quotes around text or numbers that hold a "{grid.delimiter}".'
                )
                log.refuse(message, grid.name, address(row, len(header)))
    return notes


def _is_rule(cell: Cell) -> bool:
    """Dashes and the like, typed as a line or to fill a cell."""
    return isinstance(cell, str) and not cell.strip(" -–—=_`~.")


def _take_units(table: Table, row: int) -> bool:
    """Read a row of units that sits just under the header."""
    cells = {attribute: table.grid.get(row, n) for attribute, n in table.columns.items()}
    texts = {a: str(cell) for a, cell in cells.items() if cell is not None and not _is_rule(cell)}
    units = {a: text for a, text in texts.items() if table.sheet[a].is_numeric}
    if not units or any(table.sheet[a].kind == "name" and not is_unit(text) for a, text in texts.items()):
        return False
    if not all(
        is_unit(unit) and (names_a_scale(unit) or not re.search(r"\d", unit)) for unit in units.values()
    ):
        return False
    for attribute, unit in units.items():
        table.units[attribute] = table.units[attribute] or str(unit)
    return True


def _is_note(table: Table, known: list[int], log: Log) -> bool:
    """Whether the last row is a remark under the table."""
    grid, row = table.grid, table.rows[-1]
    filled = [(n, cell) for n in known if (cell := grid.get(row, n)) is not None]
    column, text = filled[0]
    if (
        not isinstance(text, str)
        or not re.search(r"[^\W\d]{2}", text)
        or label_key(split_unit(text)[0]) == ""
    ):
        return False
    if len(filled) > 1:
        return row - 1 not in grid.rows and bool(
            re.match(r"(?i)(notes?|sources?)\W*$|(prepared|updated|exported)\b", text)
        )
    if table.sheet.fields is PARAMETERS.fields:
        return names_a_scale(text) and is_prose(text)  # the rest are told from parameters by name
    has_gap = row - 1 not in grid.rows and len(table.rows) > 1
    if table.sheet is WAREHOUSES:  # a name alone is a whole row there, so it takes more
        is_note = is_prose(text) and (has_gap or bool(re.search(r":|\.\s*$|^\s*\*.", text)))
    else:
        is_note = is_prose(text) or has_gap
    if is_note:
        log.warn(f"{shown(text)} was skipped as a note.", grid.name, address(row, column))
    return is_note
