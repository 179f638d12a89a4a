"""Turns capacity prices into whole assignments."""

import numpy as np

from omniloc.model.case import Floats, Ints
from omniloc.solver.job import Job
from omniloc.solver.packing.prices import Loading, Priced, price

UNPLACED = -1


def dive(job: Job, loading: Loading, prices: Floats, choice: Ints) -> Ints:
    """Place the unplaced markets in batches, largest first, pricing the room that is left before each.

    Small markets then make up for the rounding of large ones. The result may overfill a warehouse.
    """
    choice, sizes = choice.copy(), loading.sizes
    waiting = np.flatnonzero(choice == UNPLACED)
    waiting = waiting[np.argsort(-sizes[waiting], kind="stable")]
    ceiling = prices.max() + 3 * loading.spread
    while len(waiting):
        job.tick()
        _, prices, split = price_rest(loading, np.minimum(prices, ceiling), choice, waiting)
        batch = len(waiting)
        if batch >= 8:
            weight = sizes[waiting].cumsum()
            batch = max(int(weight.searchsorted(0.6 * weight[-1])) + 1, batch // 8)
        choice[waiting[:batch]] = _round(split[:, :batch], loading.orders[:, waiting[:batch]])
        waiting = waiting[batch:]
    return choice


def price_rest(loading: Loading, prices: Floats, choice: Ints, waiting: Ints) -> Priced:
    """Prices for the `waiting` markets alone, in the room that the others leave."""
    placed = choice.copy()
    placed[waiting] = UNPLACED
    room = np.maximum(loading.slack(placed), 0)
    value, orders = loading.value[:, waiting], loading.orders[:, waiting]
    fits = np.isfinite(value) & (orders <= room[:, None])
    rest = Loading(np.where(fits | ~fits.any(axis=0), value, -np.inf), orders, room)
    # Where the rest cannot fit, prices climb for ever. This stops them.
    floor = float(np.where(np.isfinite(value), value, np.inf).min(axis=0).sum()) - 1e-6
    return price(rest, floor, prices, blurs=(1e-2, 1e-3))


def _round(split: Floats, orders: Floats) -> Ints:
    """Send each split market where it best cancels the rounding so far."""
    picks: Ints = split.argmax(axis=0)
    excess = np.zeros(len(split))
    for i in np.flatnonzero(split.max(axis=0) < 0.98):
        excess -= split[:, i] * orders[:, i]
        picks[i] = np.where(split[:, i] > 0.01, orders[:, i] * (2 * excess + orders[:, i]), np.inf).argmin()
        excess[picks[i]] += orders[picks[i], i]
    return picks
