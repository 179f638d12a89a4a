"""The smallest change that gives a plan to a case with none."""

import math
from dataclasses import dataclass, replace

import numpy as np

from omniloc.solver.job import Job
from omniloc.solver.packing.prices import Loading
from omniloc.solver.packing.trading import trade
from omniloc.solver.programs.limits import Limits
from omniloc.solver.programs.program import minimize, total
from omniloc.solver.whole import literal


@dataclass(frozen=True)
class Cure:
    """Open this many warehouses, with this many more orders of capacity at some options.

    `is_smallest` holds to within 1%.
    """

    warehouses: int
    extra_capacity: dict[int, float]
    is_smallest: bool


def smallest_cure(job: Job, spare_capacity: bool) -> Cure | None:
    """Let capacity and Max warehouses stretch. `spare_capacity` says which to stretch only if it must."""
    model = job.model
    sites = len(model.must_open)
    program = literal.build(replace(job, model=replace(model, max_open=sites)))
    problem = program.problem
    beyond = problem.add_variable("warehouses_beyond_the_limit", 0)
    problem += total((x, 1) for x in program.x) - beyond <= model.max_open
    extra = [problem.add_variable(f"extra_capacity_{j}", 0) for j in range(sites)]
    for j, orders in enumerate(extra):
        program.capacity_rows[j].expr.addterm(orders, -1)
    all_orders = float(model.orders.max(axis=1).sum()) + 1
    warehouse_weight = 1e-3 / sites if spare_capacity else all_orders
    problem.setObjective(total([(beyond, warehouse_weight), *((orders, 1) for orders in extra)]))
    answer = minimize(problem, job, Limits(relative_gap=0.01, absolute_gap=1e-4 / sites, nodes=1000))
    if not answer.found:
        return None
    solution = program.solution()
    # Within CBC's gap, a few small markets may sit in a full warehouse for no reason.
    options = list(solution.options)
    open_sites = model.site[options]
    usable = np.where(np.isfinite(model.market_value[:, open_sites].T), 0.0, -np.inf)
    loading = Loading(usable, model.orders[:, open_sites].T, model.room[options])
    choice, free = np.searchsorted(open_sites, solution.served_by), np.zeros(len(options))
    choice = trade(job, loading, free, choice, 1500)
    short = {k: -slack for k, slack in zip(options, loading.slack(choice).tolist(), strict=True) if slack < 0}
    is_smallest = math.isclose(answer.bound, problem.objective.value(), rel_tol=0.011, abs_tol=1e-3)
    return Cure(len(solution.options), short, is_smallest)
