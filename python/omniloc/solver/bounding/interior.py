"""Solves the linear relaxation by Mehrotra's predictor and corrector.

Among so many lanes a few would always cut the step short, so a lane is held back alone, and the next step
makes up for that. Nothing here has to be exact: it only suggests charges, and the relaxation turns any into
a true bound.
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


def solve(job: Proof, program: Program, weight: Floats, start: Point, aim: float) -> tuple[Point, Floats]:
    """Until the gap is small beside the distance to `aim`. `weight` is each customer's stake, about 1.

    It also returns the covariance of X, from the last step whose gap was about as large as that distance.
    """
    # An X or a row matters as much as a fifth of the customers.
    heavy = np.array(max(1.0, len(weight) / 5))
    weights, total = (
        (weight, weight, heavy, heavy),
        2 * program.value.size + heavy * (len(start.x) + len(program.limits)),
    )
    primal, dual = _centred(program, start, start.gap / total * weight, float(start.gap / total * heavy))
    fees = start.fees
    # The share of the start's errors that is left. A whole step clears it.
    primal_error, loose = 1.0, None
    for _ in range(80):
        job.tick()
        gap = float(sum(map(np.vdot, primal, dual)))
        bound = _bound(program, fees, dual)
        enough = max(0.1 * job.tolerance, tuning.ACCURACY * abs(bound - aim))
        doubt = max(gap + start.gap * primal_error, bound - _worth(program, primal, fees, dual))
        if doubt < enough or bound < job.cutoff:
            break
        try:
            with np.errstate(over="raise", divide="raise", invalid="raise"):
                system = System(program, primal, dual)
                guess = system.step(Side(*(-z for z in dual)))
                far = _reach(primal, guess.primal, 1), _reach(dual, guess.dual, 1)
                mu, trust = max(0.01, (1 - sum(far) / 2) ** 2) * gap / total, min(1, 2 * min(far))
                pairs = zip(weights, primal, guess.primal, dual, guess.dual, strict=True)
                step = system.step(Side(*((mu * w - trust * dv * dz) / v - z for w, v, dv, z, dz in pairs)))
                forward, backward = _reach(primal, step.primal, 0.95), _reach(dual, step.dual, 0.95)
        except (FloatingPointError, np.linalg.LinAlgError):
            break  # it is as close as the arithmetic allows
        if not np.isfinite(step.fees).all():
            break
        primal, dual = _forward(program, primal, step.primal, forward), _backward(dual, step.dual, backward)
        fees, primal_error = fees + backward * step.fees, primal_error * (1 - forward)
        if loose is None or gap > tuning.GF * abs(bound - aim):
            loose = system.matrix
    count = len(primal.x)
    covariance = np.eye(count) if loose is None else np.linalg.inv(loose)[:count, :count]
    return Point(primal.x, fees, dual.row, gap), covariance


def _bound(program: Program, fees: Floats, dual: Side) -> float:
    """No solution with each X at most 1 is worth more."""
    earned = np.maximum(dual.spare - dual.y, 0).sum(axis=1)
    gains = program.gain + earned @ program.opens - dual.row @ program.rows
    return float(fees.sum() + dual.row @ program.limits + np.maximum(gains, 0).sum())


def _worth(program: Program, primal: Side, fees: Floats, dual: Side) -> float:
    """With each row that it misses priced."""
    lanes = np.vdot(dual.spare, primal.y) - np.vdot(dual.y, primal.y)
    return float(fees.sum() + dual.row @ (program.limits - program.rows @ primal.x) + program.gain @ primal.x + lanes)


def _centred(program: Program, start: Point, lane_mu: Floats, mu: float) -> tuple[Side, Side]:
    """A first point where a lane times its multiplier is `lane_mu`, and an X or a row about `mu`."""
    opened = (program.opens @ start.x)[:, None]
    pull = (program.charged(start.fees, start.prices) - program.value) * opened / (2 * lane_mu)
    little = opened / (1 + np.abs(pull) + np.hypot(1, pull))
    y, spare = np.where(pull > 0, little, opened - little), np.where(pull > 0, opened - little, little)
    slack = program.limits - program.rows @ start.x - program.used(y)
    slack = np.maximum(slack, mu / np.maximum(start.prices, mu / 0.3))
    prices = np.maximum(start.prices, mu / slack)
    dearer = program.charged(np.zeros(start.fees.shape), prices - start.prices)
    return Side(y, spare, start.x, slack), Side(lane_mu / y + dearer, lane_mu / spare, mu / start.x, prices)


def _forward(program: Program, primal: Side, change: Side, part: float) -> Side:
    """A lane and its spare still add up to their slot's opening."""
    y, spare, x, row = (v + part * dv for v, dv in zip(primal, change, strict=True))
    np.maximum(y, tuning.LEAST_LEFT * primal.y, out=y)
    np.maximum(spare, tuning.LEAST_LEFT * primal.spare, out=spare)
    scale = (program.opens @ x)[:, None] / (y + spare)
    return Side(y * scale, spare * scale, x, row)


def _backward(dual: Side, change: Side, part: float) -> Side:
    """A lane's two multipliers still differ by what it loses."""
    y, spare, x, row = (z + part * dz for z, dz in zip(dual, change, strict=True))
    lift = np.maximum(np.maximum(tuning.LEAST_LEFT * dual.y - y, tuning.LEAST_LEFT * dual.spare - spare), 0)
    return Side(y + lift, spare + lift, x, row)


def _reach(values: Side, changes: Side, part: float) -> float:
    """This part of the way to where the first X or row would reach 0, and a whole step at most."""
    return part / max(part, -float((changes.x / values.x).min()), -float((changes.row / values.row).min()))
