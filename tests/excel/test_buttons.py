"""The buttons' Python, through the real xlwings API on the test engine."""

import copy
from pathlib import Path

import pytest
from build_workbook import SHIPPED
from excel_engine import Error, Formula, MemoryStore, attach
from sheets import AWKWARD_NAMES, renamed, save_csv, tiny_sheets

import omniloc.excel
from omniloc.cli import main
from omniloc.excel import cells
from omniloc.excel.lock import only_run
from omniloc.report.catalogue import ESTIMATES, REPORTS
from omniloc.report.plan import SOLVE

FORMATS = Path(__file__).parents[1] / "formats"


@pytest.fixture(scope="module")
def tiny_book(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tiny")
    main(["new", str(folder / "tiny.xlsm"), "--from", str(save_csv(folder / "tiny", tiny_sheets()))])
    return MemoryStore(folder / "tiny.xlsm")


@pytest.fixture
def store(tiny_book):
    return copy.deepcopy(tiny_book)


@pytest.fixture(params=["Windows", "macOS"])
def click(request, capfd, tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))

    def click(store, action="solve"):
        click.app = app = attach(store, request.param)
        capfd.readouterr()
        omniloc.excel.run(action)
        assert (app.screen_updating, app.status_bar, capfd.readouterr().err) == (True, False, "")
        return store.cells["Start"][5, 2]

    return click


def value_beside(store, sheet, label):
    return store.cells[sheet].get((store.find(sheet, label)[0], 2))


def set_beside(store, sheet, label, value):
    store.cells[sheet][store.find(sheet, label)[0], 2] = value


def below_titles(store, sheet):
    return {place: value for place, value in store.cells[sheet].items() if place[0] > 3}


def results(store, report=SOLVE):
    return {page.name: below_titles(store, page.name) for page in report.pages if page.name in store.cells}


@pytest.mark.parametrize("report", REPORTS, ids=lambda report: report.action)
def test_each_button_writes_the_same_cells_as_its_command(click, tmp_path, report):
    store, flags = MemoryStore(SHIPPED), []
    if report.action in ("sweep", "regret"):
        flags = ["--from", "3", "--step", "0.5"]
        set_beside(store, "Button settings", "Sweep from", 3.0)
        set_beside(store, "Button settings", "Sweep step", 0.5)
    before = copy.deepcopy(store.cells)
    if report is SOLVE:  # so that the shipped results cannot pass for new ones
        flags = ["--set", "Market share factor=3"]
        set_beside(store, "Parameters", "Market share factor", 3.0)
        before["Parameters"] = copy.deepcopy(store.cells["Parameters"])
    assert click(store, report.action).startswith(f"{report.button} is done")
    assert store.active == report.pages[0].name

    command = ["estimate"] * (report in ESTIMATES) + [report.action, str(SHIPPED), *flags]
    assert main([*command, "-o", str(tmp_path / "out.xlsx")]) == 0
    headless = MemoryStore(tmp_path / "out.xlsx")
    for block in report.blocks:
        box = (
            block.row + 1,
            block.column + 1,
            block.row + (block.height or 400),
            block.column + len(block.columns) + 9 * bool(block.spare),
        )
        ours, theirs = (
            [cell for row in book.get(block.sheet, *box) for cell in row] for book in (store, headless)
        )
        assert ours == [pytest.approx(c, rel=1e-12) if isinstance(c, float) else c for c in theirs], (
            block.sheet
        )
        if block.hides_unused:
            rows = {(block.sheet, row) for row in range(box[0], box[2] + 1)}
            assert store.hidden & rows == headless.hidden & rows != set()
    changed = {sheet for sheet in before if before[sheet] != store.cells[sheet]}
    assert {page.name for page in report.pages} - {"Map", "Charts"} <= changed
    assert changed <= {page.name for page in report.pages} | {"Start", "Problems", "Chart data", "omniloc"}


@pytest.mark.parametrize("path", sorted(FORMATS.glob("*.xlsm")), ids=lambda path: path.name)
def test_a_workbook_of_each_released_format_still_works(click, path):
    assert omniloc.solve(omniloc.read(path)).npv == 30440
    store = MemoryStore(path)
    for report in REPORTS:
        assert click(store, report.action).startswith(f"{report.button} is done")
    assert value_beside(store, "Summary", "NPV") == 30440


def test_progress_shows_and_the_run_is_stamped(click, store):
    click(store)
    assert ("status_bar", "omniloc: Reading the inputs") in click.app.history
    assert value_beside(store, "omniloc", "Run state") == "done"
    assert "There is no map" in store.cells["Map"][4, 1]


def test_a_shorter_result_leaves_no_old_rows_and_spares_the_users_cells(click, store, tiny_book):
    fresh = copy.deepcopy(tiny_book)
    store.cells["Mine"] = {(1, 1): Formula("=Locations!B5")}
    click(store)
    click(store, "sweep")
    store.cells["Locations"][6, 20] = fresh.cells["Locations"][6, 20] = "my remark"
    for book in (store, fresh):
        set_beside(book, "Parameters", "Max warehouses", 1.0)
        set_beside(book, "Button settings", "Sweep from", 3.5)
        click(book)
        click(book, "sweep")
    assert value_beside(store, "Summary", "NPV") == 15840
    of_the_run = {name: store.cells[name] for name in ("Start", "omniloc")}
    assert store.cells == fresh.cells | of_the_run | {"Mine": {(1, 1): "=Locations!B5"}}


def test_users_text_stays_text(click, tmp_path):
    main(
        [
            "new",
            str(tmp_path / "a.xlsm"),
            "--from",
            str(save_csv(tmp_path / "a", renamed(tiny_sheets(), AWKWARD_NAMES))),
        ]
    )
    store = MemoryStore(tmp_path / "a.xlsm")
    click(store)
    written = [cell for row in store.get("Assignments", 5, 1, 7, 2) for cell in row]
    assert set(written) == set(AWKWARD_NAMES.values())
    assert {type(cell) for cell in written} == {str}


@pytest.mark.parametrize("error", ["#DIV/0!", "#SPILL!"])
def test_problems_are_listed_and_results_kept(click, store, error):
    click(store)
    before = results(store)
    store.cells["MSAs"][7, 7] = Error(error)
    set_beside(store, "Parameters", "Hurdle rate", 15.0)
    assert click(store).startswith("2 problems to correct")
    assert store.get("Problems", 5, 1, 6, 3) == [["Problem", "Parameters", "B6"], ["Problem", "MSAs", "G7"]]
    assert "is the error #" in store.cells["Problems"][6, 4]
    assert (results(store), store.active) == (before, "Problems")


def test_money_keeps_all_of_its_digits(click, store):
    set_beside(store, "Parameters", "Gross profit per order", 50.00004)
    click(store)
    assert value_beside(store, "Summary", "NPV") == pytest.approx(29800 + 0.00004 * 1120, abs=1e-6)


def test_no_plan_gives_its_reason(click, store):
    set_beside(store, "Parameters", "Store support capacity", 5000.0)
    assert click(store).startswith("No plan was found")
    assert "No size is large enough" in store.cells["Problems"][5, 4]
    assert "no plan is possible" in click(store, "check")


def test_merged_cells_and_a_sheet_formatted_to_its_foot(click, store):
    del store.cells["Lanes"][6, 1], store.cells["Lanes"][7, 1]
    store.merged["Lanes"] = [(5, 1, 7, 1)]
    store.formatted_to["MSAs"] = 1_048_576, 10
    store.put("MSAs", 20_000, 1, store.get("MSAs", 7, 1, 7, 10))
    store.put("MSAs", 7, 1, [[None] * 10])
    click(store)
    assert value_beside(store, "Summary", "NPV") == 29800


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda store: store.protected.add("Locations"), '"Locations" is protected. Choose Review'),
        (lambda store: store.cells.pop("NPV"), '"NPV" was deleted or renamed. Put it back'),
        (lambda store: store.cells.update(Summary={(1, 1): "My own summary"}), '"Summary" were changed'),
        (
            lambda store: store.cells["Assignments"].update({(4, 2): "My column"}),
            '"Assignments" were changed',
        ),
        (
            lambda store: set_beside(store, "omniloc", "Format version", 2.0),
            "Run the set-up of a newer omniloc",
        ),
    ],
)
def test_a_workbook_that_cannot_take_results_says_what_to_do(click, store, spoil, words):
    spoil(store)
    before = results(store)
    assert words in click(store)
    assert results(store) == before


def test_a_crash_while_writing_puts_the_old_results_back(click, store, monkeypatch):
    click(store)
    before, write, failed = results(store), cells.write, []

    def flaky(sheet, *rest):
        if sheet.name == "NPV" and not failed:
            failed.append(True)
            raise OSError("Call was rejected by callee")
        write(sheet, *rest)

    monkeypatch.setattr(cells, "write", flaky)
    set_beside(store, "Parameters", "Years", 3.0)
    assert "unexpected error (OSError). Your inputs are unchanged" in click(store)
    assert results(store) == before
    assert value_beside(store, "omniloc", "Run state") == "done"


def test_a_second_click_waits(click, store):
    with only_run(store.name):
        assert click(store) == "The last run is still going. Wait for it to finish."
    assert value_beside(store, "Summary", "NPV") is None


def test_check_buttons_and_version_mismatches(click, store):
    assert click(store, "check").startswith("No problems were found")
    assert click(store, "setup").startswith("Set-up is fine")
    assert "newer than the omniloc" in click(store, "a later action")
    set_beside(store, "omniloc", "xlwings", "0.1")
    assert "the workbook has xlwings 0.1" in click(store, "setup")
