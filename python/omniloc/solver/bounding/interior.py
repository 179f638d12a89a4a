"""Solves the linear relaxation by Mehrotra's predictor and corrector.

Nothing here has to be exact: it only suggests charges, and the relaxation turns any into a true bound.
"""

from typing import NamedTuple

import numpy as np

from omniloc.model.case import Floats
from omniloc.solver import tuning
from omniloc.solver.bounding.newton import Program, Side, System
from omniloc.solver.job import Proof


class Point(NamedTuple):
    """`fees` are years by customers, and `prices` are by row. `gap` is about how far it is from the best."""

    x: Floats
    fees: Floats
    prices: Floats
    gap: float


def solve(job: Proof, program: Program, weight: Floats, start: Point, aim: float) -> Point:
    """Until the gap is small beside the distance to `aim`. `weight` is each customer's stake, about 1."""
    # An X or a row matters as much as a fifth of the customers.
    heavy = np.array(max(1.0, len(weight) / 5))
    weights, total = (
        (weight, weight, heavy, heavy),
        2 * program.value.size + heavy * (len(start.x) + len(program.limits)),
    )
    primal, dual = _centred(program, start, start.gap / total * weight, float(start.gap / total * heavy))
    fees, lane_error = start.fees, program.charged(start.fees, dual.row) - program.value + dual.spare - dual.y
    # The share of the start's errors that is left. A whole step clears it.
    primal_error = dual_error = 1.0
    for _ in range(80):
        job.tick()
        gap = float(sum(map(np.vdot, primal, dual)))
        bound = float(fees.sum() + dual.row @ program.limits)
        is_close = gap + start.gap * max(primal_error, dual_error) < max(
            0.1 * job.tolerance, tuning.ACCURACY * abs(bound - aim)
        )
        if is_close or (dual_error < 1e-3 and bound + 10 * dual_error * start.gap < job.cutoff):
            break
        try:
            with np.errstate(over="raise", divide="raise", invalid="raise"):
                system = System(program, primal, dual, dual_error * lane_error)
                guess = system.step(Side(*(-z for z in dual)))
                far = _reach(primal, guess.primal, 1), _reach(dual, guess.dual, 1)
                mu, trust = max(0.01, (1 - sum(far) / 2) ** 2) * gap / total, min(1, 2 * min(far))
                pairs = zip(weights, primal, guess.primal, dual, guess.dual, strict=True)
                step = system.step(Side(*((mu * w - trust * dv * dz) / v - z for w, v, dv, z, dz in pairs)))
                forward, backward = _reach(primal, step.primal, 0.97), _reach(dual, step.dual, 0.97)
        except (FloatingPointError, np.linalg.LinAlgError):
            break  # it is as close as the arithmetic allows
        if not np.isfinite(step.fees).all():
            break
        primal = Side(*(v + forward * dv for v, dv in zip(primal, step.primal, strict=True)))
        dual = Side(*(z + backward * dz for z, dz in zip(dual, step.dual, strict=True)))
        fees, primal_error, dual_error = (
            fees + backward * step.fees,
            primal_error * (1 - forward),
            dual_error * (1 - backward),
        )
    return Point(primal.x, fees, dual.row, gap)


def _centred(program: Program, start: Point, lane_mu: Floats, mu: float) -> tuple[Side, Side]:
    """A first point where a lane times its multiplier is `lane_mu`, and an X or a row about `mu`."""
    opened = (program.opens @ start.x)[:, None]
    pull = (program.charged(start.fees, start.prices) - program.value) * opened / (2 * lane_mu)
    little = opened / (1 + np.abs(pull) + np.hypot(1, pull))
    y, spare = np.where(pull > 0, little, opened - little), np.where(pull > 0, opened - little, little)
    slack = program.limits - program.rows @ start.x - program.used(y)
    slack = np.maximum(slack, mu / np.maximum(start.prices, mu / 0.3))
    return Side(y, spare, start.x, slack), Side(
        lane_mu / y, lane_mu / spare, mu / start.x, np.maximum(start.prices, mu / slack)
    )


def _reach(values: Side, changes: Side, part: float) -> float:
    """This part of the way to where the first value would reach 0, and a whole step at most."""
    return part / max(
        part, *(-float((change / value).min()) for value, change in zip(values, changes, strict=True))
    )
