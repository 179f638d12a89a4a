"""What an order of capacity is worth at each warehouse of one network.

At any prices, letting each market pick its best warehouse net of price bounds the network's value.
Newton's method on a smoothed version of that choice finds the lowest such bound in milliseconds.
"""

from typing import NamedTuple

import numpy as np

from omniloc.model.case import Floats, Ints


class Loading(NamedTuple):
    """Markets to be packed into warehouses. The tables are warehouses by markets."""

    value: Floats
    orders: Floats
    room: Floats

    def net(self, prices: Floats) -> Floats:
        return self.value - prices[:, None] * self.orders

    def losses(self, prices: Floats) -> Floats:
        """How far the bound at these prices falls if a market must take a lane."""
        net = self.net(prices)
        losses: Floats = net.max(axis=0) - net
        return losses

    def bound(self, prices: Floats) -> float:
        return float(self.net(prices).max(axis=0).sum() + prices @ self.room)

    def worth(self, choice: Ints) -> float:
        return float(self.value[choice, np.arange(len(choice))].sum())

    def slack(self, choice: Ints) -> Floats:
        """The room left at each warehouse. A negative choice is a market not yet placed."""
        placed = (choice >= 0).nonzero()[0]
        return self.room - np.bincount(choice[placed], self.orders[choice[placed], placed], len(self.room))

    def fits(self, choice: Ints) -> bool:
        return bool((self.slack(choice) >= 0).all())

    @property
    def sizes(self) -> Floats:
        sizes: Floats = self.orders.max(axis=0)
        return sizes

    @property
    def spread(self) -> float:
        """A typical difference in value between a market's lanes, per order."""
        lowest = np.where(np.isfinite(self.value), self.value, np.inf).min(axis=0)
        return float((self.value.max(axis=0) - lowest).sum() / (self.sizes.sum() or 1)) or 1.0


class Priced(NamedTuple):
    """`split` is the share of each market that goes to each warehouse."""

    bound: float
    prices: Floats
    split: Floats


def price(
    loading: Loading, cutoff: float, start: Floats | None = None, blurs: tuple[float, ...] | None = None
) -> Priced:
    """Lower the bound until it settles or passes `cutoff`. Each blur is a share of the spread."""
    sizes, spread = loading.sizes, loading.spread
    sizes = sizes + 1e-6 * (sizes.mean() or 1)
    prices = np.zeros(len(loading.room)) if start is None else start
    best, best_prices = loading.bound(prices), prices
    for blur in blurs or (1e-1, 2e-2, 4e-3, 8e-4, 1.5e-4, 3e-5):
        softness = blur * spread * sizes
        smooth, bound, split = _smoothed(loading, prices, softness)
        radius = 10 * blur * spread
        for _ in range(25):
            if bound < best:
                best, best_prices = bound, prices
            if best <= cutoff:
                return Priced(best, best_prices, split)
            flow = split * loading.orders
            slope = loading.room - flow.sum(axis=1)
            free = ((prices > 0) | (slope < 0)).nonzero()[0]
            if not slope[free].any():
                break
            scaled = flow[free] / softness
            curvature = -scaled @ flow[free].T
            # Damping keeps the step within the radius where the function is flat.
            damping = np.abs(slope[free]).max() / radius
            curvature += np.diag((1 + 1e-9) * (scaled * loading.orders[free]).sum(axis=1) + damping)
            step = np.zeros(len(prices))
            step[free] = -np.linalg.solve(curvature, slope[free])
            if -slope @ step < 1e-4 * softness.sum() and np.abs(step).max() < 0.5 * radius:
                break
            for _ in range(8):
                trial = np.maximum(prices + step, 0)
                outcome = _smoothed(loading, trial, softness)
                if outcome[0] < smooth:
                    break
                step /= 4
            else:
                break
            radius = max(4 * float(np.abs(step).max()), 4 * blur * spread)
            prices, (smooth, bound, split) = trial, outcome
    return Priced(best, best_prices, split)


def _smoothed(loading: Loading, prices: Floats, softness: Floats) -> tuple[float, float, Floats]:
    """The bound with each maximum softened, the true bound, and the soft choices."""
    net = loading.net(prices)
    top = net.max(axis=0)
    net -= top
    net /= softness
    weight = np.exp(np.maximum(net, -60, out=net), out=net)
    total = weight.sum(axis=0)
    bound = float(top.sum() + prices @ loading.room)
    return bound + float(softness @ np.log(total)), bound, weight / total
