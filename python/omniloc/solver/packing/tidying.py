"""Settles ties the way a person would."""

import numpy as np

from omniloc.model.case import Floats
from omniloc.model.coefficients import Coefficients
from omniloc.solver.job import Solution


def tidy(model: Coefficients, solution: Solution, miles: Floats, store_markets: list[int]) -> Solution:
    """Move each market to its best warehouse with room, and among equals the nearest. No value is lost.

    Rates come in bands, so ties are common, and a solver breaks them at random.
    """
    options = list(solution.options)
    sites = model.site[options]
    miles = np.nan_to_num(miles[:, sites], nan=0.0)
    value, orders = model.market_value[:, sites], model.orders[:, sites]
    preference = np.lexsort((miles, -value), axis=1)
    home, markets = np.searchsorted(sites, solution.served_by), np.arange(len(value))
    has_moved = True
    while has_moved:
        has_moved = False
        slack = model.room[options] - np.bincount(home, orders[markets, home], len(sites))
        for i in np.flatnonzero(preference[:, 0] != home):
            fits = (orders[i] <= slack) | (np.arange(len(sites)) == home[i])
            better = preference[i, fits[preference[i]].argmax()]
            if better != home[i]:
                slack[home[i]] += orders[i, home[i]]
                slack[better] -= orders[i, better]
                home[i], has_moved = better, True
    supply = np.where(model.supplies_stores[options], model.store_value[:, sites], -np.inf)
    nearest_best = np.lexsort((miles[store_markets], -supply), axis=1)[:, 0]
    return Solution(solution.options, sites[home], sites[nearest_best])
