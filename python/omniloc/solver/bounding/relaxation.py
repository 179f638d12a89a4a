"""An upper bound for a whole set of networks, by Lagrangian relaxation.

Drop "each market and store is served once", and charge a site a fee for each one that it takes.
What is left is a continuous knapsack for each site and size. Any fees give a true bound.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from omniloc.model.case import Flags, Floats, Ints
from omniloc.solver.bounding.menu import Menu
from omniloc.solver.job import Job


@dataclass(frozen=True, eq=False)
class Region:
    """A set of networks: the columns of the menu left to each site, and limits on how many open."""

    allowed: Flags
    min_open: int
    max_open: int

    @property
    def is_one_network(self) -> bool:
        return bool((self.allowed.sum(axis=1) == 1).all())


class Estimate(NamedTuple):
    """`penalty` is how far the bound falls if a site must take a column. `share` is how often it did."""

    bound: float
    fees: Floats
    penalty: Floats
    share: Floats


class Evaluation(NamedTuple):
    """The bound at some fees and its slope, with each live site's best column and every column's worth."""

    bound: float
    slope: Floats
    columns: Ints
    worth: Floats


class Relaxation:
    """The relaxed problem of one region, over the lanes that it can still use."""

    def __init__(self, menu: Menu, region: Region) -> None:
        self.menu, self.region = menu, region
        self.live = np.flatnonzero(region.allowed[:, 1:].any(axis=1))
        allowed = region.allowed[self.live]
        self.room = menu.room[self.live]
        self.option_value = np.where(allowed, menu.value[self.live], -np.inf)
        self.supplies_stores = menu.supplies_stores[self.live] & allowed
        largest = (self.room * allowed).max(axis=1)
        orders, self.value = menu.lane_orders[self.live], menu.lane_value[self.live]
        self.value[orders > largest[:, None]] = -np.inf
        self.value[~self.supplies_stores.any(axis=1), menu.markets :] = -np.inf
        # Ignoring a weight only loosens the bound, and one this small would drown in the running sum.
        self.orders = np.where(orders < 1e-7 * largest[:, None], 0.0, orders)
        least_orders = np.where(np.isfinite(self.value), orders, np.inf).min(axis=0, initial=np.inf)
        forced = int(np.count_nonzero(~region.allowed[:, 0]))
        self.is_empty = bool(
            max(forced, region.min_open) > min(len(self.live), region.max_open)
            or not region.allowed.any(axis=1).all()
            or least_orders.sum() > np.sort(largest)[::-1][: region.max_open].sum()
        )
        self._rows = np.arange(len(self.live))
        self._edges = np.arange(len(self.live) + 1)
        self._rank = -1 / np.where(self.orders > 0, self.orders, 1.0).ravel()
        kind = np.where(np.arange(orders.shape[1]) >= menu.markets, 2, self.orders == 0)
        # NumPy sorts small integers by radix, in linear time.
        small = np.min_scalar_type(3 * len(self.live))
        self._group = (self._rows[:, None] + len(self.live) * kind).astype(small).ravel()

    def tighten(self, job: Job, fees: Floats, steps: int, is_root: bool) -> Estimate:
        """Lower the bound by the volume algorithm, until it passes the cutoff."""
        stride, cutoff = self.menu.stride, job.cutoff
        reach = 0.05 * self.menu.scale  # the most that one step tries to take off
        bound, direction, columns, worth = self.evaluate(fees)
        share = np.zeros(self.room.shape)
        share[self._rows, columns] = 1
        pace, misses, mark = 0.5, 0, bound
        for step in range(1, steps + 1):
            if is_root:
                job.bound = min(job.bound, max(bound, job.value))
            job.tick()
            move = stride * direction
            length = float(move @ direction)
            if bound <= cutoff or length < 1e-18:
                break
            if step % 15 == 0:
                # Branching gains more than further steps, once they slow down.
                if step > 15 and mark - bound < 90 / steps**2 * min(bound - cutoff, reach):
                    break
                mark = bound
            aim = min(1.1 * (bound - cutoff) + 0.004 * reach, reach)
            trial_fees = fees - pace * aim / length * move
            trial = self.evaluate(trial_fees)
            # The direction is a running average of slopes, mixed to be as short as it can.
            change = trial.slope - direction
            shortest = -float(move @ change) / (float((stride * change) @ change) or 1.0)
            weight = max(min(shortest, 0.1), 0.025, 1 / (step + 1))
            direction = direction + weight * change
            share *= 1 - weight
            share[self._rows, trial.columns] += weight
            if trial.bound < bound:
                bound, fees, worth, misses = trial.bound, trial_fees, trial.worth, 0
                if move @ trial.slope >= 0:
                    pace = min(2.0, pace * 1.15)
            elif (misses := misses + 1) == 5:
                pace, misses = pace * 0.66, 0
        penalty = np.where(self.region.allowed, 0.0, np.inf)
        penalty[self.live] = worth.max(axis=1, keepdims=True) - worth
        shares = np.zeros(penalty.shape)
        shares[:, 0] = 1
        shares[self.live] = share
        return Estimate(bound, fees, penalty, shares)

    def evaluate(self, fees: Floats) -> Evaluation:
        sites = len(self.live)
        lanes = (self.value > fees).ravel().nonzero()[0]
        customer = lanes % len(fees)
        profit = self.value.ravel()[lanes] - fees[customer]
        # One sort serves every size of every site: by site, then by profit per order.
        order = (profit * self._rank[lanes]).argsort()
        order = order[self._group[lanes[order]].argsort(kind="stable")]
        lanes, customer, profit = lanes[order], customer[order], profit[order]
        group, orders = self._group[lanes], self.orders.ravel()[lanes]
        # Groups are each site's lanes with orders, then those with none, then its stores.
        weighed = int(group.searchsorted(sites))
        filled, earned = np.zeros(weighed + 1), np.zeros(weighed + 1)
        orders[:weighed].cumsum(out=filled[1:])
        profit[:weighed].cumsum(out=earned[1:])
        first = group.searchsorted(self._edges)
        start = filled[first]
        limit = np.minimum(start[:-1, None] + self.room, start[1:, None])
        extra = np.bincount(group[weighed:], profit[weighed:], 3 * sites)
        worth = np.interp(limit, filled, earned) + (extra[sites : 2 * sites] - earned[first[:-1]])[:, None]
        worth += self.supplies_stores * extra[2 * sites :, None]
        worth[:, 0] = 0
        worth += self.option_value

        columns = worth.argmax(axis=1)
        count, charge = int(np.count_nonzero(columns)), 0.0
        wanted = min(max(count, self.region.min_open), self.region.max_open)
        if wanted != count:
            # A charge for each open site, set where just the wanted number still gain by opening.
            gain = worth[:, 1:].max(axis=1) - worth[:, 0]
            ranking = (-gain).argsort(kind="stable")
            charge = float(gain[ranking[wanted if count > wanted else wanted - 1]])
            worth[:, 1:] -= charge
            columns = worth[:, 1:].argmax(axis=1) + 1
            columns[ranking[wanted:]] = 0
        bound = float(fees.sum() + worth[self._rows, columns].sum() + charge * wanted)

        chosen = self._rows, columns
        taken = np.concatenate([limit[chosen], columns > 0, self.supplies_stores[chosen]])[group]
        taken[:weighed] = np.minimum(np.maximum((taken[:weighed] - filled[:-1]) / orders[:weighed], 0), 1)
        served = np.asarray(np.bincount(customer, taken, len(fees)), dtype=float)
        return Evaluation(bound, 1 - served, columns, worth)
