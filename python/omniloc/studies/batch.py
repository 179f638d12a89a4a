"""Independent solves, on all cores."""

import multiprocessing
import os
import signal
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, ProcessPoolExecutor, wait
from contextlib import contextmanager, suppress
from dataclasses import replace
from multiprocessing.synchronize import Event

from omniloc.messages.problems import InputError
from omniloc.messages.progress import OnProgress, Progress
from omniloc.model.case import Case
from omniloc.solver.programs import highs
from omniloc.solving.optimize import optimize
from omniloc.solving.result import Result

# With fewer lanes than this in all, starting the workers takes longer than solving.
_LANES_WORTH_A_POOL = 20_000

_stop: Event | None = None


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
        waiting = {pool.submit(_solve_in_worker, case, explain): n for n, case in enumerate(cases)}
        try:
            while waiting:
                for future in wait(waiting, timeout=0.5, return_when=FIRST_COMPLETED).done:
                    n = waiting.pop(future)
                    results[n] = replace(future.result(), case=cases[n])
                tell()
        finally:
            for future in waiting:
                future.cancel()

    workers = min(len(cases), _cores())
    with suppress(KeyboardInterrupt):
        if executor:
            gather(executor)
        elif (
            workers > 1 and sum(len(case.markets) * len(case.sites) for case in cases) >= _LANES_WORTH_A_POOL
        ):
            # Where workers cannot start or die, the loop below does their share.
            with suppress(BrokenExecutor, OSError), _pool(workers) as pool:
                gather(pool)
        for n, case in enumerate(cases):
            if results[n] is None:
                results[n] = _solve(case, explain, tell)
                tell()
    return results


def _cores() -> int:
    # Windows allows a pool 61 workers.
    return min(61, len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1)


@contextmanager
def _pool(workers: int) -> Iterator[Executor]:
    """Spawned on every system, because Windows has nothing else and forking a threaded process is unsafe."""
    context = multiprocessing.get_context("spawn")
    stop = context.Event()
    pool = ProcessPoolExecutor(workers, context, initializer=_start_worker, initargs=(stop,))
    try:
        yield pool
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)


def _start_worker(stop: Event) -> None:
    global _stop
    _stop = stop
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent says when to stop


def _solve_in_worker(case: Case, explain: bool) -> Result:
    def stop_if_told(_: Progress) -> None:
        if _stop and _stop.is_set():
            raise KeyboardInterrupt

    return _solve(case, explain, stop_if_told)


def _solve(case: Case, explain: bool, progress: OnProgress) -> Result:
    """One scenario's trouble must not cost the others their answers."""
    try:
        return optimize(case, progress=progress, explain=explain)
    except InputError as error:
        return Result("no_plan", 0.0, case, message=str(error))
