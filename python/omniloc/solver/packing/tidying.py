"""Settles ties the way a person would."""

import numpy as np

from omniloc.model.case import Floats, Ints
from omniloc.model.coefficients import Coefficients
from omniloc.solver.solution import Solution


def tidy(
    model: Coefficients,
    solution: Solution,
    miles: Floats,
    store_markets: list[int],
    last_year: Solution | None = None,
) -> Solution:
    """Move each whole market to its best warehouse with room. No value is lost, and no rule is broken.

    Rates come in bands, so ties are common, and a solver breaks them at random. Among equals, a market
    keeps last year's warehouse, or else takes the nearest.
    """
    options = list(solution.options)
    sites = model.site[options]
    miles = np.nan_to_num(miles[:, sites], nan=0.0)
    value, orders = model.market_value[:, sites], model.orders[:, sites]
    covered = model.service.covered[:, sites] if model.service else np.zeros(value.shape)
    spare = (
        solution.by_site(model, model.service.covered).sum() - model.service.need if model.service else 0.0
    )
    preference = _preference(value, miles, sites, last_year.served_by if last_year else None)
    home, slack = (
        np.searchsorted(sites, solution.served_by),
        model.room[options] - solution.by_site(model, model.orders),
    )
    portions = None if solution.portions is None else solution.portions.copy()
    is_whole = np.ones(len(home), dtype=bool) if portions is None else np.count_nonzero(portions, axis=1) == 1
    has_moved = True
    while has_moved:
        has_moved = False
        for i in np.flatnonzero(is_whole & (preference[:, 0] != home)):
            fits = (orders[i] <= slack) & (covered[i, home[i]] - covered[i] <= max(spare, 0.0))
            fits[home[i]] = True
            better = preference[i, fits[preference[i]].argmax()]
            if better != home[i]:
                slack[home[i]] += orders[i, home[i]]
                slack[better] -= orders[i, better]
                spare += covered[i, better] - covered[i, home[i]]
                home[i], has_moved = better, True
    if portions is not None:
        portions[is_whole] = np.eye(len(sites))[home[is_whole]]
    supply = np.where(model.supplies_stores[options], model.store_value[:, sites], -np.inf)
    supplier = _preference(supply, miles[store_markets], sites, last_year.supplied_by if last_year else None)[
        :, 0
    ]
    return Solution(solution.options, sites[home], sites[supplier], portions)


def _preference(value: Floats, miles: Floats, sites: Ints, last_year: Ints | None) -> Ints:
    is_a_move = np.zeros(value.shape) if last_year is None else sites != last_year[:, None]
    return np.lexsort((miles, is_a_move, -value), axis=1)
