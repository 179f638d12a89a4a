"""The smallest change that gives a plan to a case with none."""

import math
from dataclasses import dataclass, replace

import numpy as np

from omniloc.solver import literal
from omniloc.solver.job import Job
from omniloc.solver.limits import Limits
from omniloc.solver.program import minimize, total


@dataclass(frozen=True)
class Cure:
    """Open this many warehouses, with this many more orders of capacity at some options."""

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
    answer = minimize(problem, job, Limits(nodes=20_000))
    if not answer.found:
        return None
    solution = program.solution()
    loads = np.bincount(
        solution.served_by, model.orders[np.arange(len(model.orders)), solution.served_by], sites
    )
    short = {
        k: loads[model.site[k]] - model.capacity[k]
        for k in solution.options
        if loads[model.site[k]] > model.room[k]
    }
    is_smallest = math.isclose(answer.bound, problem.objective.value(), rel_tol=1e-6, abs_tol=1e-6)
    return Cure(len(solution.options), short, is_smallest)
