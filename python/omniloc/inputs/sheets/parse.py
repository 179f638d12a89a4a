"""The one parser: grids in, a case out, or every problem at once."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import fields, replace
from typing import Any

from omniloc.inputs import schema
from omniloc.inputs.cells.grid import Source
from omniloc.inputs.log import Log
from omniloc.inputs.sheets.lanes import read_lanes
from omniloc.inputs.sheets.names import Directory, name_key
from omniloc.inputs.sheets.records import Rows, given, read_rows
from omniloc.inputs.sheets.settings import below, read_changes, read_parameters
from omniloc.inputs.tables.columns import BAD, Converter, Place
from omniloc.inputs.tables.finding import find_grids
from omniloc.inputs.tables.table import Table, find_table
from omniloc.messages.phrases import number, suggestion
from omniloc.model import review
from omniloc.model.case import (
    UNLIMITED,
    Band,
    Case,
    Market,
    Parameters,
    Scenario,
    Site,
    Size,
    StoreMarket,
    Supplier,
)
from omniloc.model.changes import apply

# A row of Costs, and the scenario that it belongs to.
_TaggedSize = tuple[Size, str | None]


def parse(source: Source, overrides: Mapping[str, Any] | None = None) -> Case:
    """`overrides` replace parameters, by name. Raises InputError."""
    log = Log()
    grids = find_grids(source, schema.CASE_SHEETS + schema.MATRIX_SHEETS, log)
    # A slip in a what-if must not stop the main solve, so those problems are kept apart.
    aside = Log(warnings=log.warnings)
    tables = {
        sheet.name: table
        for sheet in schema.CASE_SHEETS
        if sheet.name in grids
        and (table := find_table(grids[sheet.name], sheet, aside if sheet is schema.SCENARIOS else log))
    }
    convert = Converter(log, tables.values())
    values, parameter_places = read_parameters(tables.get("Parameters"), overrides or {}, convert)

    directories: dict[str, Directory] = {}
    markets = read_rows(tables.get("MSAs"), _market, _by_name, directories, convert)
    if markets.records:
        directories["MSAs"] = Directory("MSAs", [market.name for market in markets.records])
    sites = read_rows(tables.get("Warehouses"), _site, _by_name, directories, convert)
    if sites.records:
        directories["Warehouses"] = Directory("Warehouses", [site.name for site in sites.records])
    problems_before = len(log.problems)
    sizes = read_rows(tables.get("Costs"), _size, _by_capacity, directories, convert)
    sizes_are_whole = bool(sizes.records) and len(log.problems) == problems_before
    stores = read_rows(tables.get("Stores"), _store_market, _by_msa, directories, convert)
    rates = read_rows(tables.get("Rates"), Band, _by_limit, directories, convert)
    suppliers = read_rows(tables.get("Suppliers"), _supplier, _by_name, directories, convert)
    if not ("Costs" in tables and tables["Costs"].rows) and problems_before == len(log.problems):
        sizes = read_rows(
            tables.get("Warehouses"), _own_size, _by_name, directories, Converter(Log(), tables.values())
        )
        sizes_are_whole = not sizes.flawed
    _check_rows(sites, sizes, log)

    case = Case(
        parameters=Parameters.given(given(values.items())),
        markets=tuple(markets.records),
        sites=tuple(sites.records),
        sizes=tuple(size for size, scenario in sizes.records if scenario is None),
        stores=tuple(_with_stores(stores, log)),
        rates=tuple(rates.records),
        lanes=read_lanes(tables.get("Lanes"), grids, directories, convert),
        name=source.name,
        suppliers=tuple(suppliers.records),
    )
    common = [n for n, (_, scenario) in enumerate(sizes.records) if scenario is None]
    base_sizes = replace(sizes, positions=[sizes.positions[n] for n in common])
    by_sheet: dict[str, Rows[Any]] = {
        "MSAs": markets,
        "Warehouses": sites,
        "Costs": base_sizes,
        "Suppliers": suppliers,
    }

    def place(finding: review.Finding) -> Place:
        if finding.sheet == "Parameters" and "Parameters" in tables:
            return parameter_places.get(finding.field or "") or below(tables["Parameters"])
        if finding.row is None or finding.field is None:
            return finding.sheet, None
        return by_sheet[finding.sheet].place(finding.row, finding.field)

    def follows_from_another(finding: review.Finding) -> bool:
        if finding.sheet == "Parameters":
            return "Parameters" not in tables or BAD in (
                values.get(finding.field or ""),
                values.get("demand_model"),
                values.get("objective"),
            )
        is_about_sizes = finding.sheet == "Warehouses" and finding.field not in ("latitude", "longitude")
        return finding.row in by_sheet[finding.sheet].flawed or (is_about_sizes and not sizes_are_whole)

    for finding in review.row_faults(case):
        if not follows_from_another(finding):
            log.refuse(finding.message, *place(finding))
    for finding in () if log.problems else review.lane_faults(case):
        log.refuse(finding.message, *place(finding))

    convert.log = aside
    scenarios = _scenarios(case, tables.get("Scenarios"), sizes, directories, convert, not log.problems)
    if log.problems:
        log.problems += aside.problems
        log.raise_problems()
    for finding in review.cautions(case):
        log.warn(finding.message, *place(finding))
    warnings = log.warnings + [
        replace(p, message=f"{p.message} Compare needs this put right.") for p in aside.problems
    ]
    return replace(
        case, scenarios=scenarios, scenario_problems=tuple(aside.problems), warnings=tuple(warnings)
    )


def _market(**values: Any) -> Market:
    return Market(**_of(Market, values))


def _site(**values: Any) -> Site:
    return Site(**_of(Site, values | {"current_capacity": values["current_capacity"] or None}))


def _of(record: Any, values: dict[str, Any]) -> dict[str, Any]:
    return given((f.name, values.get(f.name)) for f in fields(record))


def _supplier(**values: Any) -> Supplier:
    return Supplier(**_of(Supplier, values))


def _own_size(**values: Any) -> _TaggedSize:
    return Size(
        **{"capacity": UNLIMITED, "opening_cost": 0.0, "warehouse": values["name"]} | _of(Size, values)
    ), None


def _size(scenario: str | None, **values: Any) -> _TaggedSize:
    return Size(**{"opening_cost": 0.0} | given(values.items())), scenario


def _store_market(**values: Any) -> StoreMarket:
    return StoreMarket(**given(values.items()))


def _by_name(row: dict[str, Any]) -> tuple[str, str]:
    return name_key(row["name"]), f'"{row["name"]}"'


def _by_msa(row: dict[str, Any]) -> tuple[str, str]:
    return row["msa"], f'"{row["msa"]}"'


def _by_capacity(row: dict[str, Any]) -> tuple[tuple[Any, ...], str]:
    return (
        row["warehouse"],
        row["capacity"],
        name_key(row["scenario"] or ""),
    ), f"Capacity {number(row['capacity'])}"


def _by_limit(row: dict[str, Any]) -> tuple[float | None, str]:
    limit = row["up_to_miles"]
    return limit, "The band with no limit" if limit is None else f"The band up to {number(limit)} miles"


def _check_rows(sites: Rows[Site], sizes: Rows[_TaggedSize], log: Log) -> None:
    for n, site in enumerate(sites.records):
        if site.name == "*":
            log.refuse(
                '"*" means every site on the Scenarios sheet. Choose another name.', *sites.place(n, "name")
            )
    menus: Counter[str | None] = Counter()
    for n, (size, _) in enumerate(sizes.records):
        menus[size.warehouse] += 1
        if menus[size.warehouse] == schema.MAX_SIZES_PER_SITE + 1:
            log.refuse(
                f"A site may have at most {schema.MAX_SIZES_PER_SITE} sizes. Remove some.",
                *sizes.place(n, "capacity"),
            )


def _with_stores(stores: Rows[StoreMarket], log: Log) -> list[StoreMarket]:
    for n, row in enumerate(stores.records):
        if not row.stores and row.pallets_per_year:
            log.refuse(
                f'"{row.msa}" has pallets but 0 stores. Give its stores, or remove the row.',
                *stores.place(n, "stores"),
            )
        elif not row.stores:
            log.warn(f'"{row.msa}" has 0 stores, so the row was skipped.', *stores.place(n, "stores"))
    return [row for row in stores.records if row.stores]


def _scenarios(
    case: Case,
    table: Table | None,
    sizes: Rows[_TaggedSize],
    directories: dict[str, Directory],
    convert: Converter,
    case_is_sound: bool,
) -> tuple[Scenario, ...]:
    if len(directories) < 2:
        return ()
    log = convert.log
    found = (
        read_changes(table, directories["MSAs"], directories["Warehouses"], convert)
        if table and table.rows
        else {}
    )
    own_sizes: dict[str, list[Size]] = {name_key(name): [] for name in found}
    for n, (size, name) in enumerate(sizes.records):
        if name is not None and name_key(name) not in own_sizes:
            # A size alone makes a scenario, so a misspelt name would quietly make a second one.
            if hint := suggestion(name, list(found)):
                log.warn(
                    f'"{name}" is not on the Scenarios sheet, so it is a scenario of its own.{hint}',
                    *sizes.place(n, "scenario"),
                )
            found[name] = sizes.place(n, "scenario"), []
        if name is not None:
            own_sizes.setdefault(name_key(name), []).append(size)
    scenarios = tuple(
        Scenario(name, tuple(changes), tuple(own_sizes[name_key(name)]))
        for name, (_, changes) in found.items()
    )
    for scenario in scenarios if case_is_sound and not log.problems else ():
        for finding in review.row_faults(apply(case, scenario)):
            log.refuse(f'In "{scenario.name}": {finding.message}', *found[scenario.name][0])
    return scenarios
