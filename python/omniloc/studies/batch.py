"""Independent solves, on all cores."""

from collections.abc import Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, wait
from contextlib import suppress
from dataclasses import replace

from omniloc.messages.problems import InputError
from omniloc.messages.progress import OnProgress, Progress
from omniloc.model.case import Case
from omniloc.solver.programs import highs
from omniloc.solving.optimize import optimize
from omniloc.solving.result import Result
from omniloc.studies import workers

# With fewer lanes than this in all, starting the workers takes longer than solving.
_LANES_WORTH_A_POOL = 20_000


def solve_all(
    cases: Sequence[Case],
    executor: Executor | None,
    progress: OnProgress | None,
    label: str,
    explain: bool = True,
) -> list[Result | None]:
    """A result for each case, in order. After Ctrl-C, those that had not finished are None."""
    if any(case.parameters.solver == "HiGHS" for case in cases):
        highs.require()
    results: list[Result | None] = [None] * len(cases)

    def tell(_: Progress | None = None) -> None:
        done = len(cases) - results.count(None)
        if progress:
            progress(Progress(f"{label}: {done} of {len(cases)} solved", done, len(cases)))

    def gather(pool: Executor) -> None:
        waiting = {
            pool.submit(_solve, case, explain, workers.stop_if_told): n for n, case in enumerate(cases)
        }
        try:
            while waiting:
                for future in wait(waiting, timeout=0.5, return_when=FIRST_COMPLETED).done:
                    n = waiting.pop(future)
                    results[n] = replace(future.result(), case=cases[n])
                tell()
        finally:
            for future in waiting:
                future.cancel()

    size = min(len(cases), workers.cores())
    with suppress(KeyboardInterrupt):
        if executor:
            gather(executor)
        elif size > 1 and sum(len(case.markets) * len(case.sites) for case in cases) >= _LANES_WORTH_A_POOL:
            # Where workers cannot start or die, the loop below does their share.
            with suppress(BrokenExecutor, OSError), workers.pool(size) as pool:
                gather(pool)
        for n, case in enumerate(cases):
            if results[n] is None:
                results[n] = _solve(case, explain, tell)
                tell()
    return results


def _solve(case: Case, explain: bool, progress: OnProgress) -> Result:
    """One scenario's trouble must not cost the others their answers."""
    try:
        return optimize(case, progress=progress, explain=explain)
    except InputError as error:
        return Result("no_plan", 0.0, case, message=str(error))
