"""An xlwings engine with no Excel behind it, so that the real xlwings API and converters can be driven.

It offers only the calls listed in docs/excel.md, and behaves as xlwings' Windows or macOS code would:
the shapes and types of what is read, what is refused, and Excel's habit of reinterpreting text.
"""

import re
from datetime import datetime
from decimal import Decimal

import openpyxl
import xlwings
from openpyxl.utils.cell import range_boundaries

WINDOWS_ERRORS = {"#DIV/0!": -2146826281, "#N/A": -2146826246, "#REF!": -2146826265, "#SPILL!": -2146826243}
MISSING_VALUE = object()


class Error(str):
    """A cell that shows an error."""


class Formula(str):
    """A cell that Excel took for a formula."""


class MemoryStore:
    """A saved workbook's values. Cells are keyed by row and column, from 1. Nothing is calculated."""

    def __init__(self, path):
        self.name, book = path.name, openpyxl.load_workbook(path, data_only=True)
        self.cells, self.currency, self.hidden = {}, set(), set()
        for sheet in book:
            filled = [cell for cell in sheet._cells.values() if cell.value is not None]
            self.cells[sheet.title] = {
                (c.row, c.column): float(c.value) if c.data_type == "n" else c.value for c in filled
            }
            self.currency |= {
                (sheet.title, c.row, c.column) for c in filled if c.number_format.startswith("$")
            }
            self.hidden |= {(sheet.title, row) for row, style in sheet.row_dimensions.items() if style.hidden}
        self.protected, self.merged, self.formatted_to, self.active = set(), {}, {}, None

    def sheet_names(self):
        return list(self.cells)

    def extent(self, sheet):
        cells = [(1, 1), self.formatted_to.get(sheet, (1, 1)), *self.cells[sheet]]
        return max(row for row, _ in cells), max(column for _, column in cells)

    def get(self, sheet, top, left, bottom, right):
        return [
            [self.cells[sheet].get((r, c)) for c in range(left, right + 1)] for r in range(top, bottom + 1)
        ]

    def put(self, sheet, top, left, rows):
        for r, row in enumerate(rows, top):
            for c, value in enumerate(row, left):
                if isinstance(value, Formula) and (
                    found := re.fullmatch(r"=COUNTA\('(.*)'!(\d+):\d+\)", value)
                ):
                    value = float(sum(row >= int(found[2]) for row, _ in self.cells[found[1]]))
                self.cells[sheet].pop((r, c), None)
                if value is not None:
                    self.cells[sheet][r, c] = value

    def merged_areas(self, sheet):
        return self.merged.get(sheet, [])

    def hide_rows(self, sheet, top, bottom, is_hidden):
        rows = {(sheet, row) for row in range(top, bottom + 1)}
        self.hidden = self.hidden | rows if is_hidden else self.hidden - rows

    def activate(self, sheet):
        self.active = sheet

    def calculate(self):
        pass

    def find(self, sheet, value):
        return next(place for place, cell in sorted(self.cells[sheet].items()) if cell == value)


def as_typed(value):
    """What Excel makes of a value that is put in a General cell."""
    if not isinstance(value, str):
        return value if isinstance(value, bool | datetime) else float(value)
    if value == "" or value.startswith("'"):
        return value[1:] or None
    if value.startswith(("=", "+", "-", "@")):
        return Formula(value)
    if found := re.fullmatch(r"(\d{1,4})-(\d{1,2})", value):
        return datetime(2026, int(found[2]), 1)
    return float(value) if re.fullmatch(r"[\d.]+", value) else value


class Strict:
    """Setting anything that the real engines lack, or that is not portable, is an error."""

    def __init__(self, **attributes):
        vars(self).update(attributes)

    def __setattr__(self, name, value):
        if not hasattr(self, name):
            raise xlwings.XlwingsError(f"{name} is not one of the calls checked on both systems")
        super().__setattr__(name, value)


class Engine(Strict):
    name, type, apps = "test", "desktop", ()

    @staticmethod
    def prepare_xl_data_element(value, options):
        return "" if value is None else value

    @staticmethod
    def clean_value_data(data, datetime_builder, empty_as, number_builder, err_to_str):
        def is_blank(value):
            return value in ("", None, MISSING_VALUE) or (type(value) is int and not err_to_str)

        return [[empty_as if is_blank(value) else value for value in row] for row in data]


class App(Strict):
    engine, pid = Engine(), 1

    def calculate(self):
        self.store.calculate()

    def activate(self, steal_focus=False):
        pass

    def __setattr__(self, name, value):
        super().__setattr__(name, value)
        self.history.append((name, value))


class Book(Strict):
    @property
    def sheets(self):
        return [Sheet(book=self, name=name) for name in self.app.store.sheet_names()]

    def activate(self):
        pass


class Sheet(Strict):
    def range(self, first, second=None):
        if isinstance(first, str):
            left, top, right, bottom = range_boundaries(first)
        else:
            top, left, bottom, right = *first.box[:2], *second.box[2:]
        assert 1 <= top <= bottom <= 1_048_576 and 1 <= left <= right <= 16_384
        return Range(sheet=self, box=(top, left, bottom, right), options={})

    @property
    def used_range(self):
        return Range(sheet=self, box=(1, 1, *self.book.app.store.extent(self.name)), options={})

    def activate(self):
        self.book.app.store.activate(self.name)

    @property
    def api(self):
        return self.book, self.name


class _Native:
    def __init__(self, cells):
        self.cells = cells

    @property
    def Value2(self):
        rows = self.cells.store.get(self.cells.sheet.name, *self.cells.box)
        return rows[0][0] if self.cells.shape == (1, 1) else tuple(map(tuple, rows))


class Range(Strict):
    max_cells_per_read = max_cells_per_write = None
    row = property(lambda self: self.box[0])
    column = property(lambda self: self.box[1])
    shape = property(lambda self: (self.box[2] - self.box[0] + 1, self.box[3] - self.box[1] + 1))
    store = property(lambda self: self.sheet.book.app.store)
    is_mac = property(lambda self: self.sheet.book.app.system == "macOS")

    def __call__(self, row, column):
        return Range(sheet=self.sheet, box=(self.row + row - 1, self.column + column - 1) * 2, options={})

    def __setattr__(self, name, value):
        if name in ("raw_value", "formula"):
            self._put(
                [
                    [as_typed(cell) for cell in row]
                    for row in (value if isinstance(value, list) else [[value]])
                ]
            )
        elif name == "row_height":
            self.store.hide_rows(self.sheet.name, self.box[0], self.box[2], value == 0)
        else:
            super().__setattr__(name, value)

    @property
    def raw_value(self):
        self._refuse_large()
        rows = [
            [self._native(value, r, c) for c, value in enumerate(row, self.column)]
            for r, row in enumerate(self.store.get(self.sheet.name, *self.box), self.row)
        ]
        if self.shape == (1, 1):
            return rows[0][0]
        if self.is_mac and self.options.get("err_to_str") and len(rows) > 1:
            raise TypeError("'NoneType' object is not iterable")  # ensure_2d in xlwings 0.37.8
        if self.is_mac:
            return rows[0] if len(rows) == 1 else rows
        return tuple(map(tuple, rows))

    @property
    def api(self):
        """Of the native object, only Windows' Value2."""
        return object() if self.is_mac else _Native(self)

    def _native(self, value, row, column):
        if isinstance(value, Error):
            return MISSING_VALUE if self.is_mac else WINDOWS_ERRORS[value]
        if value is None and self.is_mac:
            return ""
        if (
            isinstance(value, float)
            and not self.is_mac
            and (self.sheet.name, row, column) in self.store.currency
        ):
            return round(Decimal(value), 4)
        return value

    def _refuse_large(self):
        if self.shape[0] * self.shape[1] > 100_000:
            raise TimeoutError("a transfer this large can time out on macOS")

    def _put(self, rows):
        self._refuse_large()
        assert (len(rows), len(rows[0])) == self.shape
        if self.sheet.name not in self.store.protected:
            self.store.put(self.sheet.name, self.row, self.column, rows)
        elif not self.is_mac:
            raise OSError("The cell or chart you're trying to change is on a protected sheet.")

    def clear_contents(self):
        self._put([[None] * self.shape[1]] * self.shape[0])

    def _overlapping(self):
        top, left, bottom, right = self.box
        areas = self.store.merged_areas(self.sheet.name)
        return [a for a in areas if a[0] <= bottom and a[2] >= top and a[1] <= right and a[3] >= left]

    @property
    def merge_cells(self):
        mixed = MISSING_VALUE if self.is_mac else None
        return bool(self._overlapping()) and (self.shape == (1, 1) or mixed)

    @property
    def merge_area(self):
        return Range(sheet=self.sheet, box=tuple(self._overlapping()[0]), options={})


def attach(store, system="Windows"):
    """Make `store` the workbook that `xlwings.Book.caller()` finds. Returns its application."""
    if "test" not in [engine.name for engine in xlwings.engines]:
        xlwings.engines.add(xlwings.Engine(impl=App.engine))
    app = App(store=store, system=system, screen_updating=True, status_bar=False, history=[])
    App.engine.apps = [app]
    xlwings.engines["test"].activate()
    xlwings.Book(impl=Book(app=app, name=store.name)).set_mock_caller()
    return app
