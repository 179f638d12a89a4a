"""Case in, checked result out."""

import math
import time
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Literal

from omniloc.checker.rules import PlanError, check
from omniloc.checker.statement import Statement
from omniloc.messages import phrases
from omniloc.messages.problems import InputError, Problem, SolverError
from omniloc.messages.progress import OnProgress, Progress
from omniloc.model.case import Case
from omniloc.model.coefficients import Coefficients, coefficients
from omniloc.model.lanes import miles
from omniloc.model.plan import Network, Plan
from omniloc.model.review import faults
from omniloc.solver.branching import search
from omniloc.solver.job import Job, OutOfTime, Solution
from omniloc.solver.packing.tidying import tidy
from omniloc.solver.programs import highs
from omniloc.solver.whole import literal
from omniloc.solving.diagnosis import hidden_cause, plain_causes
from omniloc.solving.result import Result

Method = Literal["fast", "literal"]

_METHODS = {"fast": search.solve, "literal": literal.solve}
# A case with no more lanes than this is solved exactly, because that takes no longer.
_FEW_LANES = 40
_SECONDS_FOR_DIAGNOSIS = 20.0


def solve(case: Case, *, method: Method = "fast", progress: OnProgress | None = None) -> Result:
    """Find the plan with the highest NPV. A case with no plan gives a result that says why."""
    return optimize(case, method=method, progress=progress)


def optimize(
    case: Case,
    *,
    method: Method = "fast",
    progress: OnProgress | None = None,
    excluded: Collection[Network] = (),
    explain: bool = True,
) -> Result:
    """The best plan on any network not `excluded`. Its bound covers those other networks only.

    With `explain`, a case with no plan and no plain cause is solved again to find a cure.
    """
    started, parameters = time.monotonic(), case.parameters
    if method not in _METHODS:
        raise InputError(f'The method "{method}" is unknown. Use fast or literal.')
    if found := faults(case):
        raise InputError(Problem(finding.message, finding.sheet) for finding in found)
    if parameters.solver == "HiGHS":
        highs.require()
    warnings = tuple(map(str, case.warnings))

    def without_plan(status: Literal["infeasible", "no_plan"], message: str) -> Result:
        return Result(status, time.monotonic() - started, case, message=message, warnings=warnings)

    model = coefficients(case)
    if causes := plain_causes(case, model):
        return without_plan("infeasible", "No plan is possible. " + " ".join(causes))
    option = {pair: k for k, pair in enumerate(_options(case, model))}
    # The checker looks at every market's lane to every open warehouse.
    lanes_to_check = len(case.markets) * min(len(case.sites), 30)
    time_for_checking = min(0.2 * parameters.time_limit, 0.02 + 3e-5 * lanes_to_check)
    job = Job(
        model,
        gap=0.0 if model.orders.size <= _FEW_LANES else parameters.optimality_gap,
        deadline=started + parameters.time_limit - time_for_checking,
        solver=parameters.solver,
        excluded=frozenset(tuple(option[pair] for pair in network) for network in excluded),
    )
    if progress:
        job.report = lambda: progress(_progress(job, time.monotonic() - started, case))
    with suppress(OutOfTime):
        _METHODS[method](job)

    if job.best is None and job.bound == -math.inf:
        if excluded or not explain:
            return without_plan(
                "infeasible", "No other network has a plan." if excluded else "No plan is possible."
            )
        brief = replace(
            job, deadline=min(job.deadline, time.monotonic() + _SECONDS_FOR_DIAGNOSIS), report=None
        )
        return without_plan("infeasible", "No plan is possible. " + hidden_cause(case, brief))
    if job.best is None:
        limit = phrases.number(parameters.time_limit)
        return without_plan(
            "no_plan", f"No plan was found within the Time limit of {limit} seconds. Raise it."
        )

    position = {market.name: i for i, market in enumerate(case.markets)}
    solution = tidy(model, job.best, miles(case), [position[row.msa] for row in case.stores])
    plan = _plan(case, model, solution)
    statement, bound = _verified(case, plan, solution.value(model), job)
    npv = statement.breakdown.net
    gap = (bound - npv) / max(abs(npv), 1)
    is_proved = gap <= parameters.optimality_gap
    warnings += tuple(_plan_warnings(statement, None if is_proved else gap))
    seconds = time.monotonic() - started
    return Result(
        "optimal" if is_proved else "feasible",
        seconds,
        case,
        npv,
        bound,
        gap,
        None,
        warnings,
        plan,
        statement,
    )


def _options(case: Case, model: Coefficients) -> list[tuple[str, float]]:
    return [(case.sites[j].name, size) for j, size in zip(model.site, model.capacity.tolist(), strict=True)]


def _plan(case: Case, model: Coefficients, solution: Solution) -> Plan:
    options = _options(case, model)
    return Plan(
        network=tuple(options[k] for k in solution.options),
        served_by=tuple(case.sites[j].name for j in solution.served_by),
        supplied_by=tuple(case.sites[j].name for j in solution.supplied_by),
    )


def _verified(case: Case, plan: Plan, value: float, job: Job) -> tuple[Statement, float]:
    """The checker's figures and the bound, or an error if the checker and the solver disagree."""
    try:
        statement = check(case, plan)
    except PlanError as error:
        raise SolverError(f"The solver's plan failed the checker, so it is not shown: {error}.") from error
    parts = statement.breakdown
    noise = max(2 * job.noise, 1e-9 * (parts.gross_profit + abs(parts.labor_savings) + parts.cost), 1e-7)
    bound = min(job.bound, job.model.ceiling())
    if abs(parts.net - value) > noise or bound < parts.net - 1000 * noise:
        raise SolverError(
            f"The checker prices the plan at {parts.net:,.2f}, but the solver has {value:,.2f} "
            f"and a bound of {bound:,.2f}. It is not shown."
        )
    return statement, parts.net if bound <= parts.net + noise else float(bound)


def _plan_warnings(statement: Statement, open_gap: float | None) -> Iterator[str]:
    if open_gap is not None:
        yield (
            "The plan is not proved optimal: "
            f"a better one could be worth up to {phrases.percent(open_gap)} more. "
            "Raise the Time limit to find out."
        )
    if slowed := [row for row in statement.assignments if row.faster_warehouse]:
        given_up = sum(row.orders_given_up for row in slowed)
        yield (
            f"To fit capacity, {phrases.count(len(slowed), 'market')} "
            f"{'is' if len(slowed) == 1 else 'are'} served "
            f"more slowly than an open warehouse could, giving up {phrases.count(given_up, 'order')} a year. "
            "See Assignments."
        )
    if statement.breakdown.net < 0 < statement.breakdown.gross_profit:
        yield "The NPV is negative. Every market must be served, and this plan loses the least by it."


def _progress(job: Job, seconds: float, case: Case) -> Progress:
    limit = case.parameters.time_limit
    if job.best is None:
        return Progress(f"Looking for a first plan, {seconds:.0f} s", seconds, limit)
    gap = max(0.0, min(job.bound, job.model.ceiling()) - job.value) / max(abs(job.value), 1)
    text = f"Best NPV {phrases.money(job.value)}, gap {phrases.percent(gap)}, {seconds:.0f} s"
    return Progress(text, seconds, limit, job.value, gap)
