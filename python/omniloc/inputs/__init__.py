"""Cells to a case."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path

from omniloc.inputs.cells.csv_files import SUFFIXES
from omniloc.inputs.sheets.parse import parse
from omniloc.inputs.tables.finding import open_source
from omniloc.messages.problems import InputError
from omniloc.model.case import Case


def read(path: str | PathLike[str], settings: Mapping[str, object] | None = None) -> Case:
    """Read a workbook or a folder of CSV files. `settings` replace parameters, by their names.

    Raises InputError, with every problem that was found.
    """
    path = Path(path)
    if path.suffix.lower() in SUFFIXES and path.is_file():
        raise InputError(f'"{path}" is one sheet. Give the folder that holds all of the CSV files.')
    return parse(open_source(path), settings)
