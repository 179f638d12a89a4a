"""A table's rows as the case's records."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from omniloc.inputs.sheets.names import Directory
from omniloc.inputs.tables.columns import BAD, Converter, Place
from omniloc.inputs.tables.table import Table

Record = TypeVar("Record")


@dataclass
class Rows(Generic[Record]):
    """Records, with the table row that each came from. `flawed` ones lost a value that was refused."""

    table: Table | None
    records: list[Record]
    positions: list[int]
    flawed: set[int]

    def place(self, n: int, attribute: str) -> Place:
        assert self.table is not None
        return self.table.place(self.positions[n], attribute)


def read_columns(
    table: Table, directories: Mapping[str, Directory], convert: Converter
) -> dict[str, list[Any]]:
    """Every column's values. A name from another sheet becomes its position there."""
    columns = {}
    for field in table.sheet.fields:
        values = columns[field.attribute] = convert.column(table, field.attribute)
        if not field.refers_to:
            continue
        directory, known = directories.get(field.refers_to), dict[Any, Any]({None: None, BAD: BAD})
        for n, name in enumerate(values):
            if name not in known:
                # With the other sheet unreadable, every name would be reported as unknown.
                found = (
                    directory.find(name, convert.log, table.place(n, field.attribute)) if directory else None
                )
                if found is None:
                    values[n] = BAD
                    continue
                known[name] = found
            values[n] = known[name]
    return columns


def read_rows(
    table: Table | None,
    make: Callable[..., Record],
    key: Callable[[dict[str, Any]], tuple[Hashable, str]],
    directories: Mapping[str, Directory],
    convert: Converter,
) -> Rows[Record]:
    """`key` gives what must be unique in a row, and how to call it in a message."""
    rows = Rows[Record](table, [], [], set())
    if table is None or not table.rows:
        return rows
    columns, fields = read_columns(table, directories, convert), table.sheet.fields
    lead = next((field for field in fields if field.required), fields[0]).attribute
    seen: dict[Hashable, int] = {}
    for n in range(len(table.rows)):
        values = {attribute: column[n] for attribute, column in columns.items()}
        is_flawed = BAD in values.values()
        if any(values[f.attribute] is BAD for f in fields if f.required or (f.refers_to and lead != "name")):
            continue
        for field in fields:
            if field.refers_to and isinstance(position := values[field.attribute], int):
                values[field.attribute] = directories[field.refers_to].names[position]
        values = {attribute: None if value is BAD else value for attribute, value in values.items()}
        identity, description = key(values)
        if seen.setdefault(identity, n) != n:
            if not is_flawed or lead == "name":
                refuse_repeat(table, n, seen[identity], lead, description, convert)
            continue
        if is_flawed:
            rows.flawed.add(len(rows.records))
        rows.records.append(make(**values))
        rows.positions.append(n)
    return rows


def refuse_repeat(table: Table, n: int, earlier: int, attribute: str, what: str, convert: Converter) -> None:
    message = f"{what} is a duplicate of row {table.rows[earlier] + 1}. Remove or change one of them."
    convert.log.refuse(message, *table.place(n, attribute))


def given(values: Iterable[tuple[str, Any]]) -> dict[str, Any]:
    """Without the blanks, so that the record's defaults apply."""
    return {attribute: value for attribute, value in values if value is not None and value is not BAD}
