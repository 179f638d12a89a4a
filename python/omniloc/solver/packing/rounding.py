"""Turns capacity prices into whole assignments."""

from collections.abc import Iterator

import numpy as np

from omniloc.model.case import Flags, Floats, Ints
from omniloc.solver import tuning
from omniloc.solver.job import Clock
from omniloc.solver.packing.prices import Loading, Priced, price
from omniloc.solver.packing.trading import top_up, trade

UNPLACED = -1


def attempts(clock: Clock, loading: Loading, prices: Floats, start: Ints, effort: int) -> Iterator[Ints]:
    """Assignments that place the markets left unplaced by `start`, each from more work. They may not fit."""
    choice = _dive(clock, loading, prices, start)
    local = _local_prices(loading, prices, choice)
    yield (choice := trade(clock, loading, local, choice))
    excess, fitted = -float(loading.slack(choice).min()), loading.fits(choice)
    if loading.missed is None:
        yield (
            choice := trade(
                clock,
                loading,
                local,
                top_up(clock, loading, local, choice, 11 if fitted else min(13 + 2 * effort, 19)),
            )
        )
    for margin in (2 * excess, 8 * excess, 32 * excess):
        if fitted or loading.fits(choice):
            return
        # Aim short of capacity, so that rounding fits. Trading then takes the room back.
        smaller = loading._replace(room=np.maximum(loading.room - margin, 0))
        yield (choice := trade(clock, loading, local, _dive(clock, smaller, prices, start)))


def cheap_moves(loading: Loading, prices: Floats, home: Ints, random: np.random.Generator) -> Flags:
    """An assignment's own lanes, and some of the moves that lose least, between a random few warehouses."""
    markets, losses = np.arange(len(home)), loading.losses(_local_prices(loading, prices, home))
    cost = np.maximum(losses - losses[home, markets], 0) + 0.003 * losses[losses < np.inf].mean()
    cost *= random.lognormal(0, 1.5, len(home))
    cost[home, markets] = np.inf
    if len(cost) > 3:
        left_out = random.permutation(len(cost))[random.integers(3, len(cost) + 1) :]
        cost[left_out] = cost[:, np.isin(home, left_out)] = np.inf
    usable = np.zeros(cost.shape, dtype=bool)
    usable.flat[np.argsort(cost, axis=None, kind="stable")[: tuning.MOVES_TO_REARRANGE]] = True
    usable &= np.isfinite(cost)
    usable[home, markets] = True
    return usable


def _dive(job: Clock, loading: Loading, prices: Floats, choice: Ints) -> Ints:
    """Place the unplaced markets in batches, largest first, pricing the room that is left before each.

    Small markets then make up for the rounding of large ones. The result may overfill a warehouse.
    """
    choice, sizes = choice.copy(), loading.sizes
    waiting = np.flatnonzero(choice == UNPLACED)
    waiting = waiting[np.argsort(-sizes[waiting], kind="stable")]
    ceiling = prices.max() + 3 * loading.spread
    while len(waiting):
        job.tick()
        _, prices, split = _price_rest(loading, np.minimum(prices, ceiling), choice, waiting)
        batch = len(waiting)
        if batch >= 8:
            weight = sizes[waiting].cumsum()
            batch = max(int(weight.searchsorted(0.6 * weight[-1])) + 1, batch // 8)
        choice[waiting[:batch]] = _round(split[:, :batch], loading.orders[:, waiting[:batch]])
        waiting = waiting[batch:]
    return choice


def _price_rest(loading: Loading, prices: Floats, choice: Ints, waiting: Ints) -> Priced:
    """Prices for the `waiting` markets alone, in the room that the others leave."""
    placed = choice.copy()
    placed[waiting] = UNPLACED
    room = np.maximum(loading.slack(placed), 0)
    rest = loading.of(waiting, room)
    value, floor = rest.value, rest.worst - 1e-6
    fits = np.isfinite(value) & (rest.orders <= room[: len(value), None])
    rest = rest._replace(value=np.where(fits | ~fits.any(axis=0), value, -np.inf))
    # Where the rest cannot fit, prices climb for ever. This stops them.
    return price(rest, floor, prices, blurs=(1e-2, 1e-3))


def _local_prices(loading: Loading, prices: Floats, choice: Ints) -> Floats:
    """What room is worth to the small markets, once the large ones are where `choice` has them."""
    small = np.argsort(-loading.sizes, kind="stable")[min(tuning.WHOLE_MARKETS_FOR_CBC, len(choice) // 8) :]
    capped: Floats = np.minimum(
        _price_rest(loading, prices, choice, small).prices, prices.max() + loading.spread
    )
    return capped


def _round(split: Floats, orders: Floats) -> Ints:
    """Send each split market where it best cancels the rounding so far."""
    picks: Ints = split.argmax(axis=0)
    excess = np.zeros(len(split))
    for i in np.flatnonzero(split.max(axis=0) < 0.98):
        excess -= split[:, i] * orders[:, i]
        picks[i] = np.where(split[:, i] > 0.01, orders[:, i] * (2 * excess + orders[:, i]), np.inf).argmin()
        excess[picks[i]] += orders[picks[i], i]
    return picks
