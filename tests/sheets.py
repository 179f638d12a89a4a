"""The tiny case as rows of cells, to spoil and save in different ways."""

import csv
import zipfile

import openpyxl


def tiny_sheets():
    return {
        "Parameters": [
            ["Parameter", "Value"],
            ["Gross profit per order", 50],
            ["Hurdle rate", 0.25],
            ["Years", 1],
            ["Market share factor", 2],
            ["Holding rate", 0.2],
            ["Labor savings per store", 500],
            ["Store support capacity", 1000],
        ],
        "MSAs": [
            ["MSA", "Annual orders", "Competitor chains"],
            ["West", 1000, 0],
            ["Middle", 400, 0],
            ["East", 2000, 2],
        ],
        "Warehouses": [["Warehouse", "MSA"], ["W", "West"], ["E", "East"]],
        "Costs": [
            ["Capacity", "Opening cost", "Operating cost", "Inventory investment"],
            [600, 1000, 3000, 20000],
            [1000, 2000, 5000, 30000],
        ],
        "Stores": [["MSA", "Stores", "Pallets per year", "Store inventory"], ["West", 2, 10, 25000]],
        "Lanes": [
            ["Warehouse", "MSA", "Days", "Parcel cost", "Pallet cost"],
            ["W", "West", 1, 10, 50],
            ["W", "Middle", 2, 12, None],
            ["W", "East", 4, 16, None],
            ["E", "West", 4, 16, 200],
            ["E", "Middle", 1, 10, None],
            ["E", "East", 1, 10, None],
        ],
    }


def renamed(sheets, names):
    return {
        sheet: [[names.get(cell, cell) for cell in row] for row in rows] for sheet, rows in sheets.items()
    }


def save_csv(folder, sheets, encoding="utf-8", delimiter=","):
    folder.mkdir(exist_ok=True)
    for name, rows in sheets.items():
        with (folder / f"{name}.csv").open("w", newline="", encoding=encoding) as file:
            csv.writer(file, delimiter=delimiter).writerows(rows)
    return folder


def save_xlsx(path, sheets, adjust=None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if adjust:
        adjust(book)
    book.save(path)
    return path


def saved_rows(path, sheet):
    return list(openpyxl.load_workbook(path, data_only=True)[sheet].values)


def formatted_to_the_foot(tiny, path):
    """The saved tiny case, with a million formatted, empty rows before its last market."""
    empty = "".join(f'<row r="{n}"><c r="A{n}" s="0"/><c r="B{n}" s="0"/></row>' for n in range(4, 1_048_576))
    with (
        zipfile.ZipFile(tiny) as old,
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new,
    ):
        for name in old.namelist():
            text = old.read(name).decode()
            if name.endswith("sheet2.xml"):
                text = text.replace('4"', '1048576"').replace('<row r="1048576"', empty + '<row r="1048576"')
            new.writestr(name, text)
    return path


AWKWARD_NAMES = {"West": "=1+1", "Middle": "+A1", "East": "007", "W": "3-4", "E": "<r>it's; $(x)</r>"}
