"""Looks for good assignments within one network. Nothing here affects a bound."""

import math

import numpy as np

from omniloc.model.case import Flags, Floats, Ints
from omniloc.solver.job import Job
from omniloc.solver.packing.core import PLAIN_BRANCHING, reassign
from omniloc.solver.packing.prices import Loading
from omniloc.solver.packing.rounding import dive, price_rest
from omniloc.solver.packing.trading import top_up, trade
from omniloc.solver.programs.limits import Limits

LARGE_MARKETS = 24
# How much a shake cares about filling capacity, stage by stage, before it cares in full.
_WARM_UPS = ((0.03, 0.1, 0.3), (0.02, 0.15), ())


class Assigner:
    """`best` is the best assignment that has fitted. `prices` are those of the network's relaxation."""

    def __init__(self, job: Job, loading: Loading, prices: Floats, best: Ints | None) -> None:
        self.job, self.loading, self.prices, self.best = job, loading, prices, best
        self.worth = -math.inf if best is None else loading.worth(best)

    def complete(self, start: Ints, enough: float, effort: int) -> None:
        """Place the markets that `start` leaves unplaced, and improve until worth `enough`."""
        job, loading = self.job, self.loading
        choice = dive(job, loading, self.prices, start)
        prices = self._local_prices(choice)
        choice = self._trade(prices, choice)
        if self.worth < enough:
            half = 11 if self.best is not None else min(13 + 2 * effort, 19)
            self._trade(prices, top_up(job, loading, prices, choice, half))
        excess = -float(loading.slack(choice).min())
        for margin in (2 * excess, 8 * excess, 32 * excess):
            if self.best is None:
                # Aim short of capacity, so that rounding fits. Trading then takes the room back.
                smaller = loading._replace(room=np.maximum(loading.room - margin, 0))
                self._trade(prices, dive(job, smaller, prices, start))

    def shake(self, random: np.random.Generator) -> None:
        """Force some cheap moves on the best assignment, and trade from there."""
        if self.best is None:
            return
        choice, prices = self.best.copy(), self._local_prices(self.best)
        cost = self.loading.losses(prices) * random.lognormal(0, 2, self.loading.value.shape)
        cost[choice, np.arange(len(choice))] = np.inf
        to, who = np.nonzero(_cheapest(cost, int(random.integers(6, 30))))
        choice[who] = to
        # Care little about filling at first, so that markets can pass through to cheaper lanes.
        for care in _WARM_UPS[random.integers(len(_WARM_UPS))]:
            lenient = self.loading._replace(value=self.loading.net((1 - care) * prices))
            choice = trade(self.job, lenient, care * prices, choice, 200, must_fit=False)
        self._trade(prices, choice, width=200)

    def rearrange(self, random: np.random.Generator) -> None:
        """Let CBC choose among a hundred cheap moves between a random few warehouses."""
        if self.best is None:
            return
        job, loading, home = self.job, self.loading, self.best
        markets, warehouses = np.arange(len(home)), len(loading.room)
        prices = self._local_prices(home)
        losses = loading.losses(prices)
        cost = np.maximum(losses - losses[home, markets], 0) + 0.003 * losses[losses < np.inf].mean()
        cost *= random.lognormal(0, 1.5, len(home))
        cost[home, markets] = np.inf
        if warehouses > 3:
            left_out = random.permutation(warehouses)[random.integers(3, warehouses + 1) :]
            cost[left_out] = cost[:, np.isin(home, left_out)] = np.inf
        limits = Limits(absolute_gap=0.1 * job.tolerance, nodes=1000, cbc_options=PLAIN_BRANCHING)
        whole, floor = np.ones(len(home), dtype=bool), self.worth + 0.02 * job.tolerance
        split = reassign(job, loading, home, _cheapest(cost, 100), whole, floor, limits, []).split
        if split is not None:
            self._trade(prices, split.argmax(axis=0))

    def _trade(self, prices: Floats, choice: Ints, width: int = 120) -> Ints:
        choice = trade(self.job, self.loading, prices, choice, width)
        if self.loading.fits(choice) and (worth := self.loading.worth(choice)) > self.worth:
            self.best, self.worth = choice, worth
        return choice

    def _local_prices(self, choice: Ints) -> Floats:
        """What room is worth to the small markets, once the large ones are where `choice` has them."""
        small = np.argsort(-self.loading.sizes, kind="stable")[min(LARGE_MARKETS, len(choice) // 8) :]
        prices = price_rest(self.loading, self.prices, choice, small).prices
        capped: Floats = np.minimum(prices, self.prices.max() + self.loading.spread)
        return capped


def _cheapest(cost: Floats, count: int) -> Flags:
    picked = np.zeros(cost.shape, dtype=bool)
    picked.flat[np.argsort(cost, axis=None, kind="stable")[:count]] = True
    return picked & np.isfinite(cost)
