"""The shipped file: its structure, its VBA, and that it is up to date."""

import io
import re
import subprocess
import sys
import zipfile
from dataclasses import replace

import numpy as np
import openpyxl
import pytest
import pyvbaanalysis as analysis
from build_workbook import SHIPPED, shipped_template
from pyopenvba import ExcelFile, check_file
from sheets import saved_rows

import omniloc
from omniloc.checker.rules import check
from omniloc.install.resources import SAMPLE_FOLDER
from omniloc.model.plan import Plan
from omniloc.report import geography
from omniloc.report.catalogue import REPORTS
from omniloc.solving.optimize import _plan_warnings
from omniloc.solving.result import Result
from omniloc.workbook import macros


def saved_result():
    """The shipped plan, priced again. Another processor may find another plan within the gap."""
    case, book = omniloc.read(SAMPLE_FOLDER), openpyxl.load_workbook(SHIPPED, data_only=True)
    sites, markets, stores = (
        [row[:2] for row in list(book[name].values)[4:]]
        for name in ("Locations", "Assignments", "Store assignments")
    )
    plan = Plan(tuple(sites[:-1]), tuple(name for _, name in markets), tuple(name for _, name in stores))
    summary, statement = dict(row[:2] for row in book["Summary"].values), check(case, plan)
    figures = statement.breakdown.net, summary["Bound on any plan's NPV"], summary["Gap"]
    return Result("optimal", 0, case, *figures, None, tuple(_plan_warnings(case, statement)), plan, statement)


def parts(data):
    """The file's parts, with numbers cut to what every processor agrees on."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {
            name: re.sub(rb"\d+\.\d{6,}", lambda m: b"%.9g" % float(m[0]), archive.read(name))
            for name in archive.namelist()
        }


def test_the_committed_workbook_matches_its_source():
    template = shipped_template(saved_result())
    built = template.build()
    assert built == template.build()
    ours, committed = parts(built), parts(SHIPPED.read_bytes())
    stale = [name for name in ours | committed if ours.get(name) != committed.get(name)]
    assert not stale, "run python python/scripts/build_workbook.py"


def test_the_shipped_workbook_solves_headless_to_its_saved_results():
    case, saved = omniloc.read(SHIPPED), saved_result()
    assert (len(case.markets), len(case.sites), len(case.sizes), len(case.stores), case.warnings) == (
        359,
        23,
        5,
        20,
        (),
    )
    assert sum(row.stores for row in case.stores) == 86
    result = omniloc.solve(case)
    assert (result.status, result.network) == ("optimal", saved.network)
    assert result.npv == pytest.approx(22_722_000, rel=1.5e-4)
    assert result.npv <= saved.bound
    assert saved.npv <= result.bound


def test_the_structure():
    assert not check_file(SHIPPED).issues
    book, files = openpyxl.load_workbook(SHIPPED), parts(SHIPPED.read_bytes())
    assert b"macroEnabled" in files["[Content_Types].xml"]
    with ExcelFile(SHIPPED) as file:
        names = {sheet.sheet_properties.codeName for sheet in book} | {"ThisWorkbook", *macros.modules()}
        assert set(file.module_names()) == names
        assert "BSD 3-clause" in file.get_module("xlwings")
    clicked = re.findall(r"FmlaMacro>\[0\]!(\w+)<", files["xl/drawings/vmlDrawing1.vml"].decode())
    actions = dict(re.findall(r'Public Sub (\w+)\(\)\s+Launch "(\w+)"', macros.modules()["Launcher"]))
    assert sorted(actions[macro] for macro in clicked) == sorted(
        ["check", "setup", *(report.action for report in REPORTS)]
    )
    assert sum(name.startswith("xl/charts/") for name in files) == sum(
        len(page.charts) for report in REPORTS for page in report.pages
    )
    for name in ("Parameters", "MSAs", "Warehouses", "Costs", "Stores", "Rates", "Lanes", "Scenarios"):
        assert book[name].freeze_panes and book[name].data_validations.dataValidation
    assert all(
        sheet.sheet_properties.pageSetUpPr.fitToPage for sheet in book if sheet.sheet_state == "visible"
    )
    assert dict(saved_rows(SHIPPED, "xlwings.conf"))["ADD_WORKBOOK_TO_PYTHONPATH"] == "false"
    assert saved_rows(SHIPPED, "omniloc")[0][:2] == ("Format version", 1)


def diagnostics(sources, is_mac):
    kinds = {"Dictionary": analysis.ModuleSymbolKind.CLASS}
    modules = [
        analysis.ModuleInput(name, kinds.get(name, analysis.ModuleSymbolKind.STANDARD), text)
        for name, text in sources.items()
    ]
    system = {"Mac": 1, "Win32": 0, "Win64": 0, "MAC_OFFICE_VERSION": 16} if is_mac else {}
    constants = analysis.ConditionalCompilationEnvironment(dict(analysis.DEFAULT_COMPILER_CONSTANTS) | system)
    found = analysis.analyze_project(modules, conditional_compilation=constants, host="excel")
    # Style warnings in xlwings' own modules are not ours to mend.
    return [
        (name, d.message)
        for name, each in found.items()
        for d in each
        if name == "Launcher" or d.severity.value == "error"
    ]


@pytest.mark.parametrize("is_mac", [False, True])
def test_the_vba_passes_static_checks(is_mac):
    with ExcelFile(SHIPPED) as file:
        sources = {name: file.get_module(name) for name in macros.modules()}
    assert diagnostics(sources, is_mac) == []
    sources["Launcher"] = sources["Launcher"].replace('RunPython "', 'RunPyhton "')
    assert diagnostics(sources, is_mac)


@pytest.mark.skipif(sys.platform == "win32", reason="it needs a POSIX shell")
def test_a_mac_interpreter_path_survives_xlwings_unquoted_shell():
    path = "/Users/Zoë O'Neil/my env/bin/python"
    setting = macros.settings(path, "darwin")["INTERPRETER_MAC"]
    assert setting.startswith("/")
    assert subprocess.check_output(["sh", "-c", f"printf %s {setting}"], text=True) == path
    assert macros.settings(r"C:\my env\python.exe", "win32")["INTERPRETER_WIN"] == r"C:\my env\python.exe"


def test_the_map_keeps_alaska_and_hawaii_in_frame_and_outlines_only_the_us():
    points, outline = geography.project(
        np.array([(61.2, -149.9), (21.3, -157.8), (47.6, -122.3), (42.4, -71.1)])
    )
    assert len(outline) <= 1500
    assert not np.isnan(points).any()
    assert points[3, 0] - points[2, 0] > 0.75 * geography.WIDTH
    for abroad in ([(52.5, 13.4), (48.1, 11.6)], [(43.7, -79.4), (45.5, -73.6), (49.3, -123.1)]):
        points, outline = geography.project(np.array(abroad))
        assert not len(outline)
        assert ((points > 0) & (points < (geography.WIDTH, geography.HEIGHT))).all()


def test_the_bridge_ends_at_the_npv_even_below_zero():
    from omniloc.report.plan_charts import _bridge

    parts = replace(saved_result().statement.breakdown, holding=5e7)
    *steps, total = _bridge(parts)
    assert total[-1] == parts.net < 0
    assert sum(row[2] - row[3] - row[4] + row[5] for row in steps) == pytest.approx(parts.net)
