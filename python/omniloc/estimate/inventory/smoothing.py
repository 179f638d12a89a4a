"""Five exponential smoothing methods, run on every SKU at once.

statsmodels fits one series at a time, which takes far too long for 32,000, and has no method for
erratic demand. The tests hold these recursions to its own where it has them.
"""

import itertools
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from omniloc.model.case import Floats, Ints

HOLDOUT = 12
_ALPHAS = (0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 0.9)


class Forecasts(NamedTuple):
    """By SKU: the method's position in METHODS, the mean forecast for the next 12 months, and its error."""

    method: Ints
    monthly: Floats
    error: Floats


# Each takes months by SKUs, and returns the one-month-ahead forecasts and the mean of the next twelve.
_Run = tuple[Floats, Floats]


def trended(demand: Floats, alpha: float, beta: float = 0.0, damping: float = 1.0) -> _Run:
    """Simple smoothing, or with `beta` Holt's trend, or with `damping` a damped one."""
    level, trend, forecasts = demand[:12].mean(axis=0), np.zeros(demand.shape[1]), np.empty(demand.shape)
    for month, actual in enumerate(demand):
        forecasts[month] = level + damping * trend
        step = alpha * (actual - forecasts[month])
        level, trend = forecasts[month] + step, damping * trend + beta * step
    return forecasts, level + trend * np.cumsum(damping ** np.arange(1, 13)).mean()


def seasonal(demand: Floats, alpha: float, gamma: float) -> _Run:
    """Additive Holt-Winters with no trend. The first year sets the season."""
    level = demand[:12].mean(axis=0)
    season, forecasts = demand[:12] - level, np.empty(demand.shape)
    for month, actual in enumerate(demand):
        forecasts[month] = level + season[month % 12]
        error = actual - forecasts[month]
        level = level + alpha * error
        season[month % 12] += gamma * error
    return forecasts, level + season.mean(axis=0)


def erratic(demand: Floats, alpha: float, beta: float) -> _Run:
    """Teunter, Syntetos and Babai's form of Croston: the size of a sale, times the chance of one."""
    chance = (demand[:12] > 0).mean(axis=0)
    size, forecasts = demand[:12].mean(axis=0) / np.maximum(chance, 1e-9), np.empty(demand.shape)
    for month, actual in enumerate(demand):
        forecasts[month] = size * chance
        size = np.where(actual > 0, np.where(size > 0, size + alpha * (actual - size), actual), size)
        chance = chance + beta * ((actual > 0) - chance)
    return forecasts, size * chance


METHODS: dict[str, tuple[Callable[..., _Run], tuple[tuple[float, ...], ...]]] = {
    "Simple": (trended, (_ALPHAS,)),
    "Holt": (trended, (_ALPHAS, (0.05, 0.15, 0.4))),
    "Damped": (trended, (_ALPHAS, (0.05, 0.15, 0.4), (0.8, 0.9))),
    "Seasonal": (seasonal, (_ALPHAS[:-1], (0.05, 0.15, 0.3))),
    "Croston (TSB)": (erratic, (_ALPHAS[1:6], _ALPHAS[:5])),
}


def best_forecasts(demand: Floats, tell: Callable[[str], None]) -> Forecasts:
    """Fit each method before the last 12 months, and keep the one that errs least in them."""
    series = demand.T.copy()
    fitting = slice(0, len(series) - HOLDOUT)
    errors, monthly = np.full((2, len(METHODS), len(demand)), np.inf)
    for n, (name, (method, grid)) in enumerate(METHODS.items()):
        tell(name)
        least = np.full(len(demand), np.inf)
        for coefficients in itertools.product(*grid):
            forecasts, ahead = method(series, *coefficients)
            squares = (series - np.maximum(forecasts, 0)) ** 2
            fit = squares[fitting].sum(axis=0)
            better = fit < least - 1e-9
            least[better], monthly[n, better] = fit[better], ahead[better]
            errors[n, better] = np.sqrt(squares[-HOLDOUT:].mean(axis=0))[better]
    best, skus = errors.argmin(axis=0), np.arange(len(demand))
    return Forecasts(best, np.maximum(monthly[best, skus], 0), errors[best, skus])
