"""How long a case takes to read: python tests/benchmark/benchmark_reading.py"""

import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

import xlsxwriter
from sheets import formatted_to_the_foot, save_csv, save_xlsx, tiny_sheets

import omniloc


def with_lanes(markets, sites=100):
    sheets = tiny_sheets()
    sheets["MSAs"] += [[f"M{i}", 100 + i, 0] for i in range(markets)]
    sheets["Warehouses"] += [[f"S{j}"] for j in range(sites)]
    sheets["Lanes"] += [
        [f"S{j}", f"M{i}", 1 + (i + j) % 4, round(9 + i * j % 700 / 100, 2)]
        for i in range(markets)
        for j in range(sites)
    ]
    return sheets


def save_as_excel_does(path, sheets):
    """With its texts in a shared table."""
    with xlsxwriter.Workbook(path) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for n, row in enumerate(rows):
                sheet.write_row(n, 0, row)
    return path


def timed(path):
    clock, cpu = time.perf_counter(), time.process_time()
    omniloc.read(path)
    return time.perf_counter() - clock, time.process_time() - cpu


def files(folder):
    for markets in (100, 1000):
        sheets, lanes = with_lanes(markets), f"{markets * 100:,} lanes"
        yield f"{lanes}, CSV", save_csv(folder / "case", sheets)
        yield f"{lanes}, workbook", save_as_excel_does(folder / "shared.xlsx", sheets)
        yield f"{lanes}, workbook from openpyxl", save_xlsx(folder / "case.xlsx", sheets)
    tiny = save_xlsx(folder / "plain.xlsx", tiny_sheets())
    yield "A sheet formatted to row 1,048,576", formatted_to_the_foot(tiny, folder / "long.xlsx")


def main():
    print("| Reading, best of three | Seconds | CPU seconds |\n| --- | --- | --- |")
    with tempfile.TemporaryDirectory() as folder:
        for name, path in files(Path(folder)):
            clock, cpu = min(timed(path) for _ in range(3))
            print(f"| {name} | {clock:.2f} | {cpu:.2f} |", flush=True)


if __name__ == "__main__":
    main()
