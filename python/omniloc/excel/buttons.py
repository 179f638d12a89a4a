"""One click, from reading the live sheets to the sentence on Start."""

import tempfile
import time
import traceback
import warnings
from collections.abc import Iterable
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any

from omniloc.excel import cells
from omniloc.excel.live_book import LiveBook
from omniloc.excel.lock import only_run
from omniloc.excel.result_sheets import SheetError, require_usable, show
from omniloc.inputs import schema
from omniloc.inputs.cells.grid import Cell
from omniloc.inputs.log import Log
from omniloc.inputs.sheets.parse import parse
from omniloc.inputs.sheets.settings import read_button_settings
from omniloc.inputs.tables.finding import find_grids, read_stamp
from omniloc.install.selftest import self_test
from omniloc.messages.phrases import count
from omniloc.messages.problems import InputError, Problem, SolverError
from omniloc.messages.progress import Progress
from omniloc.report.catalogue import ESTIMATES, PROBLEMS, PROBLEMS_PAGE, REPORTS, problem_rows
from omniloc.report.layout import Report
from omniloc.report.plan import SOLVE
from omniloc.solving.checking import check
from omniloc.studies import tasks
from omniloc.workbook import stamp
from omniloc.workbook.start import START, STATUS

_SECONDS_BETWEEN_UPDATES = 0.5
_UPDATE = 'Get the latest omniloc, and double-click its "Set up".'


def click(book: Any, action: str) -> None:
    """Every ending leaves a sentence on Start, Excel as it was, and nothing on standard error."""
    live = LiveBook(book)
    with only_run(book.name) as is_ours, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # macOS shows anything on standard error as a failure
        run = _Run(live)
        if not is_ours:
            run.say("The last run is still going. Wait for it to finish.")
            return
        try:
            run.mark("running")
            run.say(f"{run.perform(action)} ({time.strftime('%H:%M')})")
        except (SheetError, SolverError) as error:
            run.say(str(error))
        except Exception as error:
            log = Path(tempfile.gettempdir(), "omniloc error.txt")
            log.write_text(traceback.format_exc(), encoding="utf-8")
            run.say(
                f"omniloc stopped on an unexpected error ({type(error).__name__}). "
                "Your inputs are unchanged. "
                f'Finish editing any cell and click again. If it repeats, report it with the file "{log}".'
            )
        finally:
            book.app.status_bar = False
            run.mark("done")


class _Run:
    def __init__(self, live: LiveBook) -> None:
        self.live, self.app = live, live.book.app
        self._updated = 0.0

    def say(self, sentence: str) -> None:
        self.live.sheets[START].range(STATUS).value = f"'{sentence}"

    def mark(self, state: str) -> None:
        self.live.sheets[schema.STAMP_SHEET].range(stamp.RUN_STATE).value = state

    def progress(self, progress: Progress) -> None:
        if time.monotonic() - self._updated >= _SECONDS_BETWEEN_UPDATES:
            with suppress(Exception):  # Excel refuses calls while a cell is being edited
                self.app.status_bar = f"omniloc: {progress.text}"
                self.say(f"{progress.text} …")
            self._updated = time.monotonic()

    def perform(self, action: str) -> str:
        try:
            made_with = read_stamp(self.live).get("xlwings")
        except InputError as error:
            return str(error)
        if action == "setup":
            mismatch = (
                f" But the workbook has xlwings {made_with} and Python has {version('xlwings')}. {_UPDATE}"
            )
            return self_test() + mismatch * (made_with != version("xlwings"))
        report = next((report for report in REPORTS if report.action == action), None)
        if report is None and action != "check":
            return f"This button is newer than the omniloc that is installed. {_UPDATE}"
        require_usable(self.live, [PROBLEMS_PAGE], [PROBLEMS])
        self.progress(Progress("Reading the inputs", 0, 1))
        self.app.calculate()  # calculation may be set to manual
        try:
            return self._report(report) if report else self._check()
        except InputError as error:
            self._list(error.problems, (), show_sheet=True)
            return (
                f"{count(len(error.problems), 'problem')} to correct: "
                "see the Problems sheet. The results were not changed."
            )

    def _check(self) -> str:
        sentence, cautions, _ = check(parse(self.live))
        read_button_settings(self.live)
        self._list((), cautions, show_sheet=bool(cautions))
        return sentence

    def _report(self, report: Report) -> str:
        require_usable(self.live, report.pages, report.blocks)
        checksums = self._checksums(report)
        options = {} if report is SOLVE else read_button_settings(self.live)
        if report in ESTIMATES:
            outcome = tasks.run_estimate(report.action, self.live, options, self.progress)
            cautions: Iterable[Problem] = map(Problem, outcome.warnings)
        else:
            case = parse(self.live)
            cautions = case.warnings
            if report is SOLVE:
                outcome = tasks.run_solve(case, self.progress)
            else:
                if report.action == "calibrate":
                    options = {}  # the range on Button settings is the sweep's
                outcome = tasks.run_study(report.action, case, options, self.progress)
        if outcome.contents is None:
            self._list(map(Problem, outcome.sentences), cautions, show_sheet=True)
            return "No plan was found: see the Problems sheet. The results were not changed."

        was_updating = self.app.screen_updating
        self.app.screen_updating = False
        try:
            show(self.live, report.blocks, outcome.contents)
            cells.write(
                self.live.sheets[schema.STAMP_SHEET], stamp.report_row(report), 1, [["written", *checksums]]
            )
            self._list((), cautions, show_sheet=False)
            self.app.calculate()
        finally:
            self.app.screen_updating = was_updating
        self._go_to(report.pages[0].name)
        return f"{report.button} is done. " + (
            outcome.sentences[-1] if report is SOLVE else f"See the {report.pages[0].name} sheet."
        )

    def _checksums(self, report: Report) -> list[Cell]:
        """Point the checksum formulas at the input sheets as they now are, and read them."""
        grids = find_grids(self.live, stamp.watched_by(report), Log())
        sheet, row = self.live.sheets[schema.STAMP_SHEET], stamp.NOW_ROW
        for column, watched in enumerate(stamp.WATCHED, stamp.FIRST_COLUMN):
            if watched in stamp.watched_by(report):
                formula = stamp.checksum_formula(grids[watched.name]) if watched.name in grids else "=0"
                cells.area(sheet, row, column, row, column).formula = formula
        return cells.read(sheet, row, stamp.FIRST_COLUMN, row, stamp.FIRST_COLUMN + len(stamp.WATCHED) - 1)[0]

    def _list(self, problems: Iterable[Problem], cautions: Iterable[Problem], show_sheet: bool) -> None:
        show(self.live, [PROBLEMS], {PROBLEMS: problem_rows(problems, cautions, self.live.sheets)})
        if show_sheet:
            self._go_to(PROBLEMS.sheet)

    def _go_to(self, name: str) -> None:
        with suppress(Exception):  # the user may have hidden it
            self.live.sheets[name].activate()
