"""Finds the input sheets in a source, whatever their spelling."""

import re
from collections.abc import Sequence
from pathlib import Path

from omniloc.inputs.cells.csv_files import SUFFIXES, CsvFiles
from omniloc.inputs.cells.grid import Grid, Source
from omniloc.inputs.log import Log
from omniloc.inputs.schema import FORMAT_VERSION, STAMP_SHEET, Sheet
from omniloc.inputs.tables.labels import label_key, near_miss, split_unit
from omniloc.messages.phrases import quoted
from omniloc.messages.problems import InputError


def open_source(path: Path) -> Source:
    try:
        if not path.exists():
            raise InputError(f'"{path}" does not exist. Give a workbook, or a folder of CSV files.')
        if path.is_dir() or path.suffix.lower() in SUFFIXES:
            return CsvFiles(path)
        if not path.is_file():
            raise InputError(f'"{path}" is not a file. Give a workbook, or a folder of CSV files.')
    except OSError as error:
        raise InputError(f'"{path}" cannot be read: {error.strerror}.') from error
    # A CSV folder need not wait for openpyxl to load.
    from omniloc.inputs.cells.workbook_file import WorkbookFile

    return WorkbookFile(path)


def read_stamp(source: Source) -> dict[str, object]:
    """What omniloc wrote about the workbook. A source with no stamp is in format 1."""
    if STAMP_SHEET not in source.sheet_names():
        return {}
    rows = source.grid(STAMP_SHEET, 1000).rows.values()
    stamp: dict[str, object] = {str(row[0]): row[1] for row in rows if len(row) > 1}
    version = stamp.get("Format version")
    if isinstance(version, int | float) and version > FORMAT_VERSION:
        raise InputError(
            f"This workbook is in format {version:g}, and this omniloc reads up to format {FORMAT_VERSION}. "
            "Run the set-up of a newer omniloc."
        )
    return stamp


def find_grids(source: Source, sheets: Sequence[Sheet], log: Log) -> dict[str, Grid]:
    """The grids that are there and can be read, by their names in the schema."""
    read_stamp(source)
    keys = {
        name: label_key(split_unit(re.sub(r"(?i)\.(csv|tsv|txt)$", "", name))[0])
        for name in source.sheet_names()
    }
    others = [name for name, key in keys.items() if key not in {label_key(sheet.name) for sheet in sheets}]
    grids = {}
    for sheet in sheets:
        found = [name for name, key in keys.items() if key == label_key(sheet.name)]
        # "Costs (2)" and "Costs (old)" beside "Costs" are the user's own copies.
        found = [name for name in found if not split_unit(name)[1]] or found
        if not found and (found := [name for name in others if keys[name] in map(label_key, sheet.synonyms)]):
            log.warn(f"This sheet was read as {sheet.name}.", found[0])
        if len(found) > 1:
            log.refuse(f"{quoted(found)} could each be this sheet. Rename or remove all but one.", sheet.name)
        elif found:
            try:
                grids[sheet.name] = grid = source.grid(found[0], sheet.max_rows)
            except InputError as error:
                log.problems += error.problems
                continue
            for remark in grid.remarks:
                log.warn(remark, grid.name)
            if not grid.rows and not sheet.required:
                log.warn("It is empty, with not even a header, so nothing was read from it.", grid.name, "A1")
        elif sheet.required:
            near = near_miss(sheet.name, others, 0.7)
            cure = (
                f'Is it "{near}"? Rename that.'
                if near
                else f"Add a sheet {sheet.name}, or a file {sheet.name}.csv."
            )
            log.refuse(f"This sheet is missing. {cure}", sheet.name)
        elif near := near_miss(sheet.name, others):
            log.warn(f"This sheet was not read. If it is {sheet.name}, rename it.", near)
    return grids
