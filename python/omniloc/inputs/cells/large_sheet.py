"""A large sheet through calamine, which is many times as fast as openpyxl.

calamine gives an error cell, and a formula with no saved value, as blank. It also sets aside memory for
the whole rectangle that a sheet's cells span. So the XML is searched first, and a sheet with any of those
is left to openpyxl. So is every sheet on a computer for which calamine has no wheel.
"""

import re
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from openpyxl.utils.cell import column_index_from_string

from omniloc.inputs.cells.grid import MAX_CELLS, Area, Cell

# Below this openpyxl is as quick, and above it the XML is too large to hold.
LEAST_BYTES, MOST_BYTES = 500_000, 400_000_000
_NOT_PLAIN = re.compile(rb'<c(?! r="[A-Z]{1,3}\d{1,7}")[ >]')
_ERROR = re.compile(rb"""t=["']e["']""")
_UNSAVED = re.compile(rb"<f(?: [^>]*)?(?:/>|>[^<]*</f>)(?!<v>[^<])")
_ZERO = re.compile(rb"<f(?: [^>]*)?(?:/>|>[^<]*</f>)<v>0<")
_FILLED = re.compile(rb'<c r="([A-Z]+)\d+"([^>]*)(?<!/)>')
_ROW = re.compile(rb'<c r="[A-Z]+(\d+)')


class Cells(NamedTuple):
    rows: Iterator[tuple[int, list[Cell]]]
    merged: list[Area]
    styles: set[tuple[int, int]]  # the columns and styles of its numbers


def read(path: Path, sheet: str, archive: zipfile.ZipFile, part: str, uncalculated: bool) -> Cells | None:
    """None if the sheet is not for calamine. In an `uncalculated` workbook, a formula's 0 is no value."""
    if not LEAST_BYTES <= archive.getinfo(part).file_size <= MOST_BYTES:
        return None
    try:
        from python_calamine import CalamineError, CalamineWorkbook
    except ImportError:
        return None
    if (styles := _survey(archive.read(part), uncalculated)) is None:
        return None
    try:
        with path.open("rb") as file, CalamineWorkbook.from_filelike(file) as book:
            found = book.get_sheet_by_name(sheet)
            rows = found.to_python(skip_empty_area=False)
            merged = [(*first, *last) for first, last in found.merged_cell_ranges or ()]
    except CalamineError:
        return None
    return Cells(((n, _trimmed(row)) for n, row in enumerate(rows)), merged, styles)


def _survey(xml: bytes, uncalculated: bool) -> set[tuple[int, int]] | None:
    """The columns and styles of the sheet's numbers, or None if calamine would misread it."""
    last_value = max(xml.rfind(b"</v>"), xml.rfind(b"</is>"))
    if last_value < 0 or len(xml) - last_value > last_value or b"<!DOCTYPE" in xml:
        return None
    doubts = (_NOT_PLAIN, _ERROR, *((_UNSAVED, *(_ZERO,) * uncalculated) if b"<f" in xml else ()))
    if any(pattern.search(xml) for pattern in doubts):
        return None
    kinds = {(column_index_from_string(name.decode()), rest) for name, rest in set(_FILLED.findall(xml))}
    last = _ROW.match(xml, xml.rfind(b"<c ", 0, last_value))
    # Neither over the limit, nor mostly empty.
    if not (last and kinds) or int(last[1]) * max(kinds)[0] > min(MAX_CELLS, 20 * xml.count(b"</c>")):
        return None
    return {
        (column - 1, int(style[1]))
        for column, rest in kinds
        if (style := re.search(rb's="(\d+)"', rest)) and not re.search(rb't="[^n]', rest)
    }


def _trimmed(row: list[Any]) -> list[Cell]:
    while row and row[-1] == "":
        row.pop()
    return row
