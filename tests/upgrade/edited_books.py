"""Workbooks as a user leaves them: edited, with every formula's value saved."""

import io
import re
import zipfile
from pathlib import Path
from xml.sax.saxutils import escape

import openpyxl

FORMAT_1 = Path(__file__).parents[1] / "formats" / "format-1.xlsm"


def edited(source, path, edit, saved=None):
    """openpyxl drops the values of formulas, so `saved` puts them back, by "Sheet!A1", as Excel would."""
    book = openpyxl.load_workbook(source, keep_vba=source.suffix == ".xlsm")
    edit(book)
    book.calculation.fullCalcOnLoad = False
    book.save(path)
    for place, value in (saved or {}).items():
        sheet, cell = place.rsplit("!", 1)
        kind = "b" if isinstance(value, bool) else "str" if isinstance(value, str) else "n"
        text = escape(str(int(value) if kind == "b" else value))
        kind = "e" if text.startswith("#") else kind
        pattern = rf'(<c r="{cell}"[^>]*)>(<f[^>]*/>|<f.*?</f>)<v ?/?>(</v>)?'
        patch(path, book.sheetnames.index(sheet), pattern, rf'\1 t="{kind}">\2<v>{text}</v>')
    return path


def patch(path, position, pattern, replacement):
    """Changes the XML of the sheet at that position."""
    with zipfile.ZipFile(io.BytesIO(path.read_bytes())) as old, zipfile.ZipFile(path, "w") as new:
        for name in old.namelist():
            data = old.read(name)
            if name == f"xl/worksheets/sheet{position + 1}.xml":
                text, found = re.subn(pattern, replacement, data.decode(), count=1)
                assert found, pattern
                data = text.encode()
            new.writestr(name, data)


class Opened:
    """A saved workbook's formulas and values, by "Sheet!A1"."""

    def __init__(self, path):
        self.book = openpyxl.load_workbook(path, rich_text=True)
        self.values = openpyxl.load_workbook(path, data_only=True)

    def __getitem__(self, place):
        sheet, cell = place.rsplit("!", 1)
        return self.book[sheet.strip("'")][cell]

    def saved(self, place):
        sheet, cell = place.rsplit("!", 1)
        return self.values[sheet.strip("'")][cell].value

    def header(self, sheet):
        return [cell.value for cell in self.book[sheet][4]]

    def column(self, sheet, header):
        cells = self.values[sheet].iter_rows(min_row=5, values_only=True)
        return [row[self.header(sheet).index(header)] for row in cells if any(v is not None for v in row)]
