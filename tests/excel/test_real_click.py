"""The button, clicked with the mouse in LibreOffice."""

import os
import time

import libreoffice
import pytest
from build_workbook import shipped_template

import omniloc
from omniloc.install.resources import SAMPLE_FOLDER


@pytest.fixture
def twin(tmp_path):
    if lacking := libreoffice.missing():
        (pytest.fail if os.environ.get("OMNILOC_NEEDS_LIBREOFFICE") else pytest.skip)(
            f"{lacking} is not installed"
        )
    path = tmp_path / "twin.xlsm"
    template = shipped_template(omniloc.solve(omniloc.read(SAMPLE_FOLDER)))
    path.write_bytes(template.build(libreoffice.twin_modules(tmp_path)))
    with libreoffice.opened(path) as store:
        yield store


def cell(store, sheet, row, column):
    return store.get(sheet, row, column, row, column)[0][0]


def row_of(store, sheet, label):
    return store.get(sheet, 1, 1, 30, 1).index([label]) + 1


def click(store, caption):
    store.put("omniloc", 4, 2, [[None]])
    store.click(caption)
    for _ in range(600):
        if cell(store, "omniloc", 4, 2) == "done":
            time.sleep(1)  # the macro is still waiting for Python to end
            return cell(store, "Start", 5, 2)
        time.sleep(0.2)
    raise AssertionError(f"the click did not finish: {cell(store, 'Start', 5, 2)}")


def test_an_edit_and_a_click_bring_new_results(twin):
    npv, factor = row_of(twin, "Summary", "NPV"), row_of(twin, "Parameters", "Market share factor")
    twin.calculate()
    assert cell(twin, "Start", 3, 1) is None, "the build's checksums differ from the formulas'"
    before = cell(twin, "Summary", npv, 2)

    twin.put("Parameters", factor, 2, [[3]])
    assert "inputs have changed" in cell(twin, "Start", 3, 1)
    assert click(twin, "Solve").startswith("Solve is done")
    expected = omniloc.solve(omniloc.read(SAMPLE_FOLDER, {"Market share factor": 3}))
    assert cell(twin, "Summary", npv, 2) == pytest.approx(expected.npv) != before
    assert f"${expected.npv / 1e6:.2f} million" in cell(twin, "Start", 7, 2)
    assert cell(twin, "Start", 3, 1) is None

    twin.put("Warehouses", 6, 5, [["maybe"]])
    assert "inputs have changed" in cell(twin, "Summary", 3, 1)
    assert click(twin, "Solve").startswith("1 problem")
    assert twin.get("Problems", 5, 1, 5, 5)[0][1::3] == ["Warehouses", "Go to cell"]
