"""The binary program as the paper's Appendix A prints it: the reference for the fast method."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pulp

from omniloc.model.case import Floats
from omniloc.solver.job import Job, OutOfTime, Solution
from omniloc.solver.programs.limits import Limits
from omniloc.solver.programs.program import minimize, total


@dataclass(frozen=True)
class Program:
    """X[k] opens option k. Y[i][j] serves market i, and Z[s][j] store market s, from site j."""

    problem: Any
    x: list[Any]
    y: list[dict[int, Any]]
    z: list[dict[int, Any]]
    capacity_rows: list[Any]

    def solution(self) -> Solution:
        served_by, supplied_by = (
            np.array([max(lanes, key=lambda j: lanes[j].varValue) for lanes in rows], dtype=np.intp)
            for rows in (self.y, self.z)
        )
        return Solution(tuple(k for k, x in enumerate(self.x) if x.varValue > 0.5), served_by, supplied_by)


def build(job: Job) -> Program:
    model, problem, seconds_at_start = job.model, pulp.LpProblem("omniloc"), job.seconds_left

    def lanes(letter: str, value: Floats) -> list[dict[int, Any]]:
        rows = []
        for i, usable in enumerate(np.isfinite(value)):
            job.tick()
            sites = np.flatnonzero(usable).tolist()
            rows.append({j: problem.add_variable(f"{letter}_{i}_{j}", cat="Binary") for j in sites})
        return rows

    x = [problem.add_variable(f"X_{k}", cat="Binary") for k in range(len(model.site))]
    y, z = lanes("Y", model.market_value), lanes("Z", model.store_value)

    # Maximize NPV, by minimizing its negative.
    problem += total(
        [(x[k], -value) for k, value in enumerate(model.option_value)]
        + [(y[i][j], -model.market_value[i, j]) for i in range(len(y)) for j in y[i]]
        + [(z[s][j], -model.store_value[s, j]) for s in range(len(z)) for j in z[s]]
    )
    for i, row in enumerate(y):
        problem += pulp.lpSum(row.values()) == 1, f"market_served_once_{i}"
    for s, row in enumerate(z):
        problem += pulp.lpSum(row.values()) == 1, f"stores_supplied_once_{s}"
    capacity_rows = []
    for j, must_open in enumerate(model.must_open):
        job.tick()
        sizes = np.flatnonzero(model.site == j)
        is_open = total((x[k], 1) for k in sizes)
        is_large = total((x[k], 1) for k in sizes if model.supplies_stores[k])
        orders = total((row[j], model.orders[i, j]) for i, row in enumerate(y) if j in row)
        problem += (is_open == 1 if must_open else is_open <= 1), f"one_size_at_most_{j}"
        capacity_rows.append(orders <= total((x[k], model.capacity[k]) for k in sizes))
        problem += capacity_rows[j], f"orders_fit_capacity_{j}"
        for i, row in enumerate(y):
            if j in row:
                problem += row[j] <= is_open, f"served_from_open_site_{i}_{j}"
        for s, row in enumerate(z):
            if j in row:
                problem += row[j] <= is_large, f"supplied_from_large_site_{s}_{j}"

    # Not in the paper: limits on the count, and networks that a search for alternatives has ruled out.
    problem += pulp.lpSum(x) >= model.min_open, "min_warehouses"
    problem += pulp.lpSum(x) <= model.max_open, "max_warehouses"
    for network in sorted(job.excluded):
        problem += total((x[k], 1 if k in network else -1) for k in range(len(x))) <= len(network) - 1
    if job.seconds_left < seconds_at_start / 2:
        raise OutOfTime  # writing it out takes as long again, and cannot be interrupted
    return Program(problem, x, y, z, capacity_rows)


def solve(job: Job) -> None:
    # CBC's gap is a share of the larger of the plan and the bound. Ours is a share of the plan.
    job.bound = min(job.bound, _run(job, build(job), Limits(relative_gap=0.999 * job.gap / (1 + job.gap))))


def attempt(job: Job, nodes: int) -> None:
    """Look for a plan above the job's cutoff, with limited effort, and keep the bound that this proves."""
    limits = Limits(absolute_gap=0.5 * job.tolerance if job.best else 0.0, cutoff=-job.cutoff, nodes=nodes)
    job.bound = min(job.bound, _run(job, build(job), limits))


def find_any(job: Job) -> None:
    """Find some plan, however poor, or prove that there is none."""
    program = build(job)
    program.problem.setObjective(total((x, 0) for x in program.x))
    if _run(job, program, Limits()) == -math.inf:
        job.bound = -math.inf


def _run(job: Job, program: Program, limits: Limits) -> float:
    """Offer the job the best plan found, and return the bound."""
    model = job.model
    if not program.x or not all(program.y + program.z):
        return -math.inf  # a row with no variables, which a solver file cannot hold
    while True:
        answer = minimize(program.problem, job, limits)
        if not answer.found:
            return -answer.bound
        solution = program.solution()
        served = {k: np.flatnonzero(solution.served_by == model.site[k]) for k in solution.options}
        overfull = [k for k in served if model.orders[served[k], model.site[k]].sum() > model.room[k]]
        if not overfull:
            job.offer(solution)
            return -answer.bound
        # The solver's tolerance let a sliver too much in. Forbid that load, and solve again.
        for k in overfull:
            together = [program.x[k], *(program.y[i][model.site[k]] for i in served[k])]
            program.problem.addConstraint(pulp.lpSum(together) <= len(together) - 1)
