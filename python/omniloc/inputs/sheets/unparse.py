"""A case back to rows of cells, which the parser reads as the same case."""

from typing import Any

import numpy as np

from omniloc.inputs import schema
from omniloc.inputs.cells.grid import Cell
from omniloc.model.case import UNLIMITED, Case, Lanes

# With more lanes than this, matrices are easier to read, and a list may not fit on a sheet.
_MOST_LANES_LISTED = 50_000

Rows = list[list[Cell]]


def to_rows(case: Case) -> dict[str, Rows]:
    """Each sheet's data rows, in the order of its fields. A matrix comes with its header row."""
    sizes = [vars(size) | {"scenario": None} for size in case.sizes]
    sizes += [
        vars(size) | {"scenario": scenario.name} for scenario in case.scenarios for size in scenario.sizes
    ]
    names = {field.attribute: field.name for field in schema.PARAMETER_FIELDS + schema.WAREHOUSES.fields}
    sheets: dict[str, Rows] = {
        "Parameters": [
            [f.name, _cell(case.parameters.as_given()[f.attribute])] for f in schema.PARAMETER_FIELDS
        ],
        "MSAs": _rows(schema.MSAS, map(vars, case.markets)),
        "Warehouses": _rows(schema.WAREHOUSES, map(vars, case.sites)),
        "Costs": _rows(schema.COSTS, sizes),
        "Stores": _rows(schema.STORES, map(vars, case.stores)),
        "Rates": _rows(schema.RATES, map(vars, case.rates)),
        "Lanes": [],
        "Suppliers": _rows(schema.SUPPLIERS, map(vars, case.suppliers)),
        "Scenarios": [
            [scenario.name, names[change.setting], change.warehouse, _cell(change.value)]
            for scenario in case.scenarios
            for change in scenario.changes
        ],
    }
    return sheets | _lanes(case, case.lanes) if case.lanes else sheets


def _cell(value: Any) -> Cell:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if value == UNLIMITED:
        return "unlimited"
    cell: Cell = None if value != value else value
    return cell


def _rows(sheet: schema.Sheet, records: Any) -> Rows:
    return [[_cell(record.get(field.attribute)) for field in sheet.fields] for record in records]


def _lanes(case: Case, lanes: Lanes) -> dict[str, Rows]:
    miles = np.full(lanes.days.shape, np.nan) if lanes.miles is None else lanes.miles
    figures = np.stack([lanes.days, lanes.parcel_cost, lanes.pallet_cost, miles], axis=-1)
    sheets: dict[str, Rows] = {}
    if (~np.isnan(figures)).any(axis=-1).sum() > _MOST_LANES_LISTED:
        for n, sheet in enumerate(schema.MATRIX_SHEETS):
            if not np.isnan(figures[..., n]).all():
                rows = zip(case.markets, figures[..., n].tolist(), strict=True)
                sheets[sheet.name] = [["MSA", *(site.name for site in case.sites)]]
                sheets[sheet.name] += [[market.name, *map(_cell, row)] for market, row in rows]
        figures = np.full(figures.shape, np.nan)
    sheets["Lanes"] = [
        [
            case.sites[j].name,
            case.markets[i].name,
            *map(_cell, figures[i, j, :3].tolist()),
            None if lanes.allowed[i, j] else "no",
            _cell(float(figures[i, j, 3])),
        ]
        for j, i in np.argwhere((~np.isnan(figures).all(axis=-1) | ~lanes.allowed).T)
    ]
    return sheets
