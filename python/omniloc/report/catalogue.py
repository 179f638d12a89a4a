"""Every report, and the Problems sheet that they share."""

from collections.abc import Container, Iterable

from omniloc.estimate import sheets as estimates
from omniloc.messages.problems import Problem
from omniloc.report import plan
from omniloc.report.layout import FIRST_ROW, Block, Column, Page, Rows
from omniloc.report.studies.air import AIR
from omniloc.report.studies.alternatives import ALTERNATIVES
from omniloc.report.studies.calibration import CALIBRATE
from omniloc.report.studies.comparison import COMPARE
from omniloc.report.studies.regret import REGRET
from omniloc.report.studies.sweep import SWEEP

WHAT_IFS = (
    SWEEP,
    COMPARE,
    AIR,
    CALIBRATE,
    ALTERNATIVES,
    REGRET,
)
ESTIMATES = (estimates.DRIVERS, estimates.UPLIFT, estimates.INVENTORY)
REPORTS = (plan.SOLVE, *WHAT_IFS, *ESTIMATES)

MOST_PROBLEMS = 250
PROBLEMS = Block(
    "Problems",
    FIRST_ROW + 1,
    (
        Column("Kind", "text", 11),
        Column("Sheet", "text", 17),
        Column("Cell", "text", 8),
        Column("What is wrong, and the cure", "wrap", 100),
    ),
    MOST_PROBLEMS,
)
PROBLEMS_PAGE = Page(
    "Problems",
    "Problems",
    "From the last button that was clicked. A problem stops the run, and a warning does not.",
    (PROBLEMS,),
)


def problem_rows(
    problems: Iterable[Problem], warnings: Iterable[Problem], sheets: Container[str | None]
) -> Rows:
    """A row with a cell gets a link, so a sheet that is missing gets no cell."""
    kinds = [*(("Problem", p) for p in problems), *(("Warning", p) for p in warnings)]
    rows = [[kind, p.sheet, (p.cell or "A1") if p.sheet in sheets else None, p.message] for kind, p in kinds]
    return rows[:MOST_PROBLEMS] or [["None", None, None, "No problems were found."]]
