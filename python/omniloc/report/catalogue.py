"""Every report, and the Problems sheet that they share."""

from collections.abc import Container, Iterable

from omniloc.messages.problems import Problem
from omniloc.report.layout import FIRST_ROW, Block, Column, Page, Rows
from omniloc.studies.registry import descriptions

_RELEASED = (
    "solve",
    "sweep",
    "compare",
    "air",
    "calibrate",
    "alternatives",
    "regret",
    "drivers",
    "uplift",
    "inventory",
)
REPORTS = tuple(study.report() for study in descriptions() if study.action in _RELEASED)
WHAT_IFS, ESTIMATES = REPORTS[1:7], REPORTS[7:]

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
