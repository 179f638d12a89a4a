"""The Lanes sheet and the matrix sheets, as one set of arrays."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from omniloc.inputs.cells.grid import Grid
from omniloc.inputs.schema import MATRIX_SHEETS, MAX_PAIRS
from omniloc.inputs.sheets.names import Directory
from omniloc.inputs.sheets.records import read_columns, refuse_repeat
from omniloc.inputs.tables.columns import BAD, Converter
from omniloc.inputs.tables.matrix import read_matrix
from omniloc.inputs.tables.table import Table
from omniloc.model.case import Lanes


def read_lanes(
    table: Table | None, grids: Mapping[str, Grid], directories: Mapping[str, Directory], convert: Converter
) -> Lanes | None:
    """None if no lane is given."""
    if len(directories) < 2:
        return None
    markets, sites = directories["MSAs"], directories["Warehouses"]
    if len(markets.names) * len(sites.names) > MAX_PAIRS:
        size = f"{len(markets.names):,} markets by {len(sites.names):,} sites"
        convert.log.refuse(
            f"{size} is over the limit of {MAX_PAIRS:,} pairs. Combine markets, or drop sites.", "MSAs"
        )
        return None
    matrices = [sheet for sheet in MATRIX_SHEETS if sheet.name in grids]
    if not matrices and not (table and table.rows):
        return None
    lanes = Lanes.blank(len(markets.names), len(sites.names))
    lanes = replace(lanes, miles=lanes.days.copy())
    for sheet in matrices:
        field = sheet.fields[0]
        getattr(lanes, field.attribute)[:] = read_matrix(grids[sheet.name], field, markets, sites, convert)
    if table and table.rows:
        _add_rows(lanes, table, directories, convert)
    assert lanes.miles is not None
    return replace(lanes, miles=None) if np.isnan(lanes.miles).all() else lanes


def _add_rows(lanes: Lanes, table: Table, directories: Mapping[str, Directory], convert: Converter) -> None:
    columns = {
        attribute: np.array([None if value is BAD else value for value in values], dtype=float)
        for attribute, values in read_columns(table, directories, convert).items()
    }
    rows = np.flatnonzero(~np.isnan(columns["msa"] + columns["warehouse"]))
    i, j = columns["msa"][rows].astype(np.intp), columns["warehouse"][rows].astype(np.intp)
    _, first, pair = np.unique(
        np.ravel_multi_index((i, j), lanes.days.shape), return_index=True, return_inverse=True
    )
    for n in np.flatnonzero(first[pair] != np.arange(len(rows))):
        what = (
            f'The lane from "{directories["Warehouses"].names[j[n]]}" to "{directories["MSAs"].names[i[n]]}"'
        )
        refuse_repeat(table, rows[n], rows[first[pair[n]]], "warehouse", what, convert)
    lanes.allowed[i, j] = columns["allowed"][rows] != 0
    for sheet in MATRIX_SHEETS:
        attribute = sheet.fields[0].attribute
        values, figures = columns[attribute][rows], getattr(lanes, attribute)
        for n in np.flatnonzero(np.abs(values - figures[i, j]) > 1e-9):
            message = (
                f"{sheet.name} is {values[n]:g} here, but "
                f"{figures[i[n], j[n]]:g} on the {sheet.name} sheet. Clear one."
            )
            convert.log.refuse(message, *table.place(rows[n], attribute))
        figures[i, j] = np.where(np.isnan(values), figures[i, j], values)
