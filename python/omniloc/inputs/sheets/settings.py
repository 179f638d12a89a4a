"""Parameters and scenario changes: rows where a name decides how the value is read."""

from collections.abc import Mapping, Sequence
from typing import Any

from omniloc.inputs.cells.grid import Source, address
from omniloc.inputs.log import Log
from omniloc.inputs.schema import BUTTON_FIELDS, BUTTON_SETTINGS, PARAMETER_FIELDS, WAREHOUSES, Field
from omniloc.inputs.sheets.names import Directory, name_key
from omniloc.inputs.tables.columns import BAD, Converter, Place
from omniloc.inputs.tables.finding import find_grids
from omniloc.inputs.tables.labels import Match, match, near_miss
from omniloc.inputs.tables.table import Table, find_table, is_prose
from omniloc.model.case import Change

SITE_SETTINGS = tuple(f for f in WAREHOUSES.fields[1:] if f.group not in ("place", "own size"))
RESERVED_SCENARIOS = ("Optimal", "Current")


def find_setting(name: str, fields: Sequence[Field], log: Log, place: Place) -> Match | None:
    if found := match(name, fields):
        if not found.is_exact:
            log.warn(f'"{name}" was read as {found.field.name}.', *place)
        return found
    what = "column of Warehouses that a scenario can change" if fields is SITE_SETTINGS else "parameter"
    near = near_miss(name, [field.name for field in fields], 0.6)
    cure = f'Did you mean "{near}"?' if near else f"Use one of: {', '.join(field.name for field in fields)}."
    log.refuse(f'"{name}" is not a {what}. {cure}', *place)
    return None


def read_parameters(
    table: Table | None,
    overrides: Mapping[str, Any],
    convert: Converter,
    fields: Sequence[Field] = PARAMETER_FIELDS,
) -> tuple[dict[str, Any], dict[str, Place]]:
    """The values that were given, and where each one is, by attribute."""
    log, values, places = convert.log, dict[str, Any](), dict[str, Place]()
    for name, cell in overrides.items():
        if found := find_setting(name, fields, log, ("--set", None)):
            cell = None if isinstance(cell, str) and not cell.strip() else cell
            places[found.field.attribute] = "--set", None
            values[found.field.attribute] = convert.one(cell, found.field, None, ("--set", None), found.unit)
    if table is None or not table.rows:
        return values, places

    seen: dict[str, str] = {}
    rows = zip(table.cells("parameter"), table.cells("value"), table.cells("unit"), strict=True)
    for n, (label, cell, unit) in enumerate(rows):
        if cell is None and isinstance(label, str) and not match(label, fields):
            continue  # a heading or a note: with no value, even a misspelling changes nothing
        if label is None and is_prose(cell):
            continue
        at = table.place(n, "parameter")
        name = convert.one(label, table.sheet["parameter"], table.grid, at)
        if name is BAD or not (found := find_setting(name, fields, log, at)):
            continue
        attribute = found.field.attribute
        if seen.setdefault(attribute, at[1]) != at[1]:
            log.refuse(f"{found.field.name} is also set in {seen[attribute]}. Remove one.", *at)
        elif attribute not in values:
            places[attribute] = table.place(n, "value")
            unit = found.unit or str(unit or "") or table.units["value"]
            values[attribute] = convert.one(cell, found.field, table.grid, places[attribute], unit)
    for field in fields:
        if field.required and field.attribute not in values:
            log.refuse(f"{field.name} is missing. Add a row for it.", *below(table))
    return values, places


def below(table: Table) -> Place:
    """The cell where a new row would start."""
    return table.grid.name, address(table.rows[-1] + 1, min(table.columns.values()))


def read_changes(
    table: Table, markets: Directory, sites: Directory, convert: Converter
) -> dict[str, tuple[Place, list[Change]]]:
    """Each scenario's first cell and its changes, in order."""
    log, spellings, scenarios = convert.log, dict[str, str](), dict[str, tuple[Place, list[Change]]]()
    columns = [convert.column(table, attribute) for attribute in ("scenario", "setting", "warehouse")]
    for n, (name, setting, site, cell) in enumerate(zip(*columns, table.cells("value"), strict=True)):
        if BAD in (name, setting, site):
            continue
        if name_key(name) in map(name_key, RESERVED_SCENARIOS):
            log.refuse(
                f'"{name}" is a name that Compare uses itself. Choose another.', *table.place(n, "scenario")
            )
        name = spellings.setdefault(name_key(name), name)
        changes = scenarios.setdefault(name, (table.place(n, "scenario"), []))[1]
        at = table.place(n, "setting")
        if site is None and match(setting, SITE_SETTINGS):
            log.refuse(
                f'"{setting}" is a column of Warehouses. Name a Warehouse on this row, or * for all.', *at
            )
        elif site is not None and match(setting, PARAMETER_FIELDS):
            log.refuse(
                f'"{setting}" is a parameter, so it holds for every site. Clear Warehouse on this row.', *at
            )
        elif found := find_setting(setting, PARAMETER_FIELDS if site is None else SITE_SETTINGS, log, at):
            value = convert.one(cell, found.field, table.grid, table.place(n, "value"), found.unit)
            if site not in (None, "*"):
                site = _proper(site, sites, log, table.place(n, "warehouse"))
            if found.field.refers_to and value not in (None, BAD):
                value = _proper(value, markets, log, table.place(n, "value"))
            if BAD not in (site, value):
                changes.append(Change(found.field.attribute, value, site))
    return scenarios


def _proper(name: str, directory: Directory, log: Log, place: Place) -> Any:
    position = directory.find(name, log, place)
    return BAD if position is None else directory.names[position]


def read_button_settings(source: Source, fields: Sequence[Field] = BUTTON_FIELDS) -> dict[str, Any]:
    """The values given on the Button settings sheet, by attribute."""
    log = Log()
    grid = find_grids(source, [BUTTON_SETTINGS], log).get(BUTTON_SETTINGS.name)
    table = find_table(grid, BUTTON_SETTINGS, log) if grid else None
    values, _ = read_parameters(table, {}, Converter(log, [table] if table else []), fields)
    log.raise_problems()
    return {attribute: value for attribute, value in values.items() if value is not None}


def read_option(value: Any, field: Field, name: str) -> Any:
    """An argument of a command or a function, held to the same rules as a cell."""
    log = Log()
    result = Converter(log).one(value, field, None, (name, None))
    log.raise_problems()
    return result
