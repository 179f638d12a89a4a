"""Lanes as a matrix of markets and warehouses, either way round."""

import re
from collections import Counter
from itertools import islice
from typing import NamedTuple

import numpy as np

from omniloc.inputs.cells.grid import Cell, Grid, address
from omniloc.inputs.log import Log
from omniloc.inputs.schema import LANES, Field
from omniloc.inputs.sheets.names import Directory
from omniloc.inputs.tables.columns import BAD, Converter
from omniloc.inputs.tables.labels import match, split_unit
from omniloc.inputs.tables.table import ROWS_SEARCHED_FOR_HEADER, is_prose, is_total, refuse_scale_in_text
from omniloc.inputs.tables.units import is_unit
from omniloc.inputs.tables.values import Refusal, shown, to_name
from omniloc.messages.phrases import suggestion
from omniloc.model.case import Floats


class _Layout(NamedTuple):
    score: int
    header: int
    labels: int  # the column of row names
    across: Directory
    down: Directory


def read_matrix(grid: Grid, field: Field, markets: Directory, sites: Directory, convert: Converter) -> Floats:
    """Markets by sites, with NaN where a cell is blank."""
    blank = np.full((len(markets.names), len(sites.names)), np.nan)
    if not grid.rows:
        return blank
    usual, turned = _layout(grid, sites, markets), _layout(grid, markets, sites)
    layout = max(usual, turned, key=lambda candidate: candidate.score)
    if not layout.score:
        convert.log.refuse(
            "No matrix was found. Put warehouses along one edge and MSAs along the other.", grid.name, "A1"
        )
        return blank
    values = _values(grid, field, layout, convert)
    if usual.score == turned.score:
        corner = grid.get(layout.header, layout.labels)
        named = match(corner, (LANES["msa"], LANES["warehouse"])) if isinstance(corner, str) else None
        other = _values(grid, field, turned, Converter(Log())).T
        if named:
            return values if named.field.name == "MSA" else other
        if not np.array_equal(values, other, equal_nan=True):
            message = (
                "Warehouses and MSAs have the same names, so the rows could be either. "
                'Type "MSA" or "Warehouse" here, to say what the rows are.'
            )
            convert.log.refuse(message, grid.name, address(layout.header, layout.labels))
    return values if layout is usual else values.T


def _fit(cell: Cell, directory: Directory) -> int:
    """An exact name counts for more than a short one: a warehouse is often named after its city."""
    try:
        name = "" if cell is None else to_name(cell)
    except Refusal:
        return 0
    return 2 if directory.is_exact(name) else len(directory.fits(name)) == 1


def _layout(grid: Grid, across: Directory, down: Directory) -> _Layout:
    best = _Layout(0, 0, 0, across, down)
    top = list(islice(grid.rows.items(), ROWS_SEARCHED_FOR_HEADER + 200))
    fits = {row: [_fit(cell, down) for cell in cells[:12]] for row, cells in top}
    for header, cells in top[:ROWS_SEARCHED_FOR_HEADER]:
        names = [_fit(cell, across) for cell in cells[:212]]
        below: Counter[int] = Counter()
        for row in (row for row in fits if row > header) if any(names) else ():
            below.update(dict(enumerate(fits[row])))
        for labels, score in below.items():
            if score and (beside := sum(names[labels + 1 :])) and score + beside > best.score:
                best = _Layout(score + beside, header, labels, across, down)
    return best


def _values(grid: Grid, field: Field, layout: _Layout, convert: Converter) -> Floats:
    """Rows by columns, as the layout has them."""
    log, (_, header, labels, across, down) = convert.log, layout
    heads = {n: cell for n, cell in enumerate(grid.rows[header]) if n > labels and cell is not None}
    is_complete = len(
        {fit for cell in heads.values() if _fit(cell, across) for fit in across.fits(to_name(cell))}
    ) == len(across.names)
    for n, cell in list(heads.items()):
        if not _fit(cell, across) and isinstance(cell, str):
            has_numbers = any(
                re.search(r"\d", str(grid.get(row, n) or "")) for row in grid.rows if row > header
            )
            if is_total(cell) or is_complete or not (has_numbers or suggestion(cell, across.names)):
                log.warn(
                    f"The column {shown(cell)} is not on the {across.sheet} sheet, and was skipped.",
                    grid.name,
                    address(header, n),
                )
                del heads[n]
    sides, notes = {}, [row for row in grid.rows if row < header]
    for row in (row for row in grid.rows if row > header):
        label = grid.get(row, labels)
        if is_total(label):
            log.warn(f"The row {shown(label)} was skipped as a total.", grid.name, address(row, labels))
        elif any(grid.get(row, n) is not None and not is_prose(grid.get(row, n)) for n in heads):
            sides[row] = label
        else:
            notes.append(row)
    refuse_scale_in_text(grid, notes, log)
    columns = _positions({(header, n): cell for n, cell in heads.items()}, across, grid, convert)
    rows = _positions({(row, labels): cell for row, cell in sides.items()}, down, grid, convert)

    corner = grid.get(header, labels)
    unit = split_unit(grid.name)[1] or (split_unit(corner)[1] if isinstance(corner, str) else "")
    cells = [grid.get(row, n) for row, _ in rows for _, n in columns]
    convert.learn(grid, cells)
    row_numbers, column_numbers = [row for row, _ in rows], [n for _, n in columns]

    def place(n: int) -> tuple[str, str]:
        return grid.name, address(row_numbers[n // len(columns)], column_numbers[n % len(columns)])

    unit = unit if split_unit(grid.name)[1] or is_unit(unit) else ""
    read = convert.convert(cells, field, grid, place, unit, (grid.name, address(header, labels)), False)
    values = np.full((len(down.names), len(across.names)), np.nan)
    block = np.array([None if value is BAD else value for value in read], dtype=float)
    if block.size:
        values[np.ix_(list(rows.values()), list(columns.values()))] = block.reshape(len(rows), len(columns))
    return values


def _positions(
    labels: dict[tuple[int, int], Cell], directory: Directory, grid: Grid, convert: Converter
) -> dict[tuple[int, int], int]:
    found: dict[int, tuple[int, int]] = {}
    field = LANES["msa" if directory.sheet == "MSAs" else "warehouse"]
    for at, cell in labels.items():
        place = grid.name, address(*at)
        name = convert.one(cell, field, grid, place)
        if name is BAD or (position := directory.find(name, convert.log, place)) is None:
            continue
        if found.setdefault(position, at) != at:
            convert.log.refuse(f'"{name}" is also in {address(*found[position])}. Remove one.', *place)
    return {at: position for position, at in found.items()}
