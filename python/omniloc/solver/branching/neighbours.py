"""Networks one step from a good one: open, close, resize or move a single warehouse."""

import numpy as np

from omniloc.model.case import Floats, Ints
from omniloc.solver.bounding.menu import Menu
from omniloc.solver.bounding.relaxation import Region, Relaxation
from omniloc.solver.job import Job


def neighbours(job: Job, menu: Menu, columns: Ints, prices: Floats) -> list[Ints]:
    """The most promising first. `prices` are those of capacity at the network's open sites.

    With the warehouses that stay setting the fees, one relaxation rates every site that could join.
    """
    relaxation = Relaxation(menu, Region(menu.allowed, 0, len(columns)))
    sites = np.flatnonzero(columns)
    net = menu.lane_value[sites] - prices[:, None] * menu.lane_orders[sites]
    net[~menu.supplies_stores[sites, columns[sites]], menu.markets :] = -np.inf
    own = menu.value[sites, columns[sites]] + prices * menu.room[sites, columns[sites]]
    fallback = menu.first_fees() - 0.01 * menu.scale
    found: list[tuple[float, int, Ints]] = []
    for leaving in (-1, *sites):
        job.tick()
        stay = sites != leaving
        fees = np.maximum(net[stay].max(axis=0, initial=-np.inf), fallback)
        bound = np.full(menu.value.shape, -np.inf)
        bound[relaxation.live] = relaxation.evaluate(fees).worth + fees.sum() + own[stay].sum()
        bound[sites[stay]] = -np.inf
        bound[np.arange(len(columns)) != leaving, 0] = -np.inf
        # A few for each warehouse that leaves, so that no one kind of step crowds out the rest.
        for place in np.argsort(-bound, axis=None, kind="stable")[:4]:
            site, column = divmod(int(place), len(bound[0]))
            if bound[site, column] > job.cutoff and (column or menu.allowed[site, 0]):
                step = np.where(np.arange(len(columns)) == leaving, 0, columns)
                step[site] = column
                found.append((-bound[site, column], len(found), step))
    return [step for _, _, step in sorted(found)[:30]]
