"""The small program that CBC gets: which markets to move away from a first assignment."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pulp

from omniloc.model.case import Flags, Floats, Ints
from omniloc.solver.job import Job
from omniloc.solver.packing.prices import Loading
from omniloc.solver.programs.limits import Limits
from omniloc.solver.programs.program import minimize, total

# On programs this small, cuts, heuristics and strong branching cost CBC more time than they save.
PLAIN_BRANCHING = "-cuts off -heuristics off -strong 0"

# A warehouse, and markets that cannot all be in it.
Overload = tuple[int, Ints]


class Reassigned(NamedTuple):
    """A bound, the best shares of each market that were found, and the solver's effort."""

    bound: float
    split: Floats | None = None
    nodes: int = 0


def reassign(
    job: Job,
    loading: Loading,
    home: Ints,
    usable: Flags,
    whole: Flags,
    floor: float,
    limits: Limits,
    overloads: list[Overload],
) -> Reassigned:
    """Look for an assignment worth more than `floor`, on the `usable` lanes.

    Markets that are not `whole` may be split.
    """
    markets = np.arange(len(home))
    home_value, home_orders = loading.value[home, markets], loading.orders[home, markets]
    base, slack = loading.worth(home), loading.slack(home)
    away = usable.copy()
    away[home, markets] = False
    who, to = np.nonzero(away.T)
    split = np.zeros(usable.shape)
    if not len(who):
        split[home, markets] = 1
        return Reassigned(base, split) if loading.fits(home) else Reassigned(-math.inf)

    problem = pulp.LpProblem("reassign")
    moves = np.empty(len(who), dtype=object)
    for n, i in enumerate(who):
        moves[n] = problem.add_variable(f"move_{n}", 0, 1, "Integer" if whole[i] else "Continuous")

    def weighted(weights: Floats) -> Any:
        return total(zip(moves[weights != 0], weights[weights != 0].tolist(), strict=True))

    problem += total(zip(moves, (home_value[who] - loading.value[to, who]).tolist(), strict=True))
    for group in np.split(moves, np.flatnonzero(np.diff(who)) + 1):
        problem += total((move, 1) for move in group) <= 1
    rows = [
        ((to == j) * loading.orders[to, who] - (home[who] == j) * home_orders[who], slack[j])
        for j in range(len(slack))
    ] + [
        (np.isin(who, group) * ((to == j) - 1.0 * (home[who] == j)), (home[group] != j).sum() - 1)
        for j, group in overloads
    ]
    for weights, limit in rows:
        if weights.any():
            problem += weighted(weights) <= float(limit)
        elif limit < 0:
            return Reassigned(-math.inf)

    answer = minimize(problem, job, replace(limits, cutoff=base - floor))
    if not answer.found:
        return Reassigned(base - answer.bound, None, answer.nodes)
    split[to, who] = [move.varValue for move in moves]
    split[home, markets] = 1 - split.sum(axis=0)
    return Reassigned(base - answer.bound, split, answer.nodes)
