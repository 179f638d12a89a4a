"""The two ways to solve a job. Each leaves the best plan and a true bound in it, even when time runs out."""

from contextlib import suppress
from typing import Literal

from omniloc.solver.branching import search
from omniloc.solver.job import AnyJob, OutOfTime
from omniloc.solver.whole import literal

Method = Literal["fast", "literal"]


def run(job: AnyJob, method: Method = "fast") -> None:
    with suppress(OutOfTime):
        if method == "fast":
            search.solve(job)
        else:
            literal.solve(job)
