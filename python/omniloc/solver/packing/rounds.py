"""The best assignment for one network, worked on in rounds of growing effort.

Each round leaves a true bound. CBC gets only the lanes that could be in a better plan, and at first
only the largest markets must stay whole: that is where nearly all of the gap comes from.
"""

import math

import numpy as np

from omniloc.model.case import Ints
from omniloc.solver.job import Job
from omniloc.solver.packing.assigning import LARGE_MARKETS, Assigner
from omniloc.solver.packing.core import PLAIN_BRANCHING, Overload, reassign
from omniloc.solver.packing.prices import Loading, price
from omniloc.solver.packing.rounding import UNPLACED
from omniloc.solver.programs.limits import Limits
from omniloc.solver.solution import Solution


class Packing:
    """One network. `bound` limits its NPV, and `prices` are those of capacity at its sites."""

    def __init__(self, job: Job, options: tuple[int, ...]) -> None:
        self.job, self.options = job, options
        model, chosen = job.model, list(options)
        self.bound, self.rounds, self.prices = -math.inf, 0, np.zeros(len(options))
        self._sites = model.site[chosen]
        self._best: Ints | None = None
        self._cbc_nodes = 0
        self._overloads: list[Overload] = []
        self._were_split: Ints = np.zeros(0, dtype=np.intp)
        if not options:
            return
        # Stores take no capacity, so each simply takes its cheapest lane.
        supply = np.where(model.supplies_stores[chosen], model.store_value[:, self._sites], -np.inf)
        self._supplied_by = self._sites[supply.argmax(axis=1)]
        self._fixed = float(model.option_value[chosen].sum() + supply.max(axis=1).sum())
        loading = self._loading()
        if math.isfinite(self._fixed + loading.value.max(axis=0).sum()):
            bound, self.prices, _ = price(loading, job.cutoff - self._fixed)
            self.bound = self._fixed + bound

    @property
    def is_settled(self) -> bool:
        return self.bound <= self.job.cutoff

    def work(self) -> None:
        """One more round: first rounding alone, then CBC, then a random search for plans beside CBC."""
        assigner = Assigner(self.job, self._loading(), self.prices, self._best)
        random = np.random.default_rng([self.rounds, *self.options])
        if self.rounds == 0:
            self._complete(assigner, np.full(len(self.job.model.orders), UNPLACED))
        # The search for plans gets about as long as CBC took last time. Its nodes are slower with cuts.
        attempts = 4 * (self.rounds - 1) + self._cbc_nodes // (250 if self.rounds == 2 else 40)
        for attempt in range(attempts if self._best is not None else 0):
            if self.is_settled:
                break
            (assigner.rearrange if attempt % 4 == 3 else assigner.shake)(random)
            self._offer(assigner)
        if self.rounds > 0 and not self.is_settled:
            self._branch(assigner)
        self.rounds += 1

    def _loading(self) -> Loading:
        """Built on demand, because thousands of networks may be waiting."""
        model = self.job.model
        room = model.room[list(self.options)]
        orders = model.orders[:, self._sites].T.copy()
        value = np.where(orders <= room[:, None], model.market_value[:, self._sites].T.copy(), -np.inf)
        return Loading(value, orders, room)

    def _complete(self, assigner: Assigner, start: Ints) -> None:
        if not self.is_settled:
            assigner.complete(start, self.bound - self._fixed - self.job.tolerance, self.rounds)
            self._offer(assigner)

    def _offer(self, assigner: Assigner) -> None:
        self._best = assigner.best
        if self._best is not None:
            self.job.offer(Solution(self.options, self._sites[self._best], self._supplied_by))

    def _branch(self, assigner: Assigner) -> None:
        """Lower the bound with CBC, and make a plan from its answer."""
        job, loading, cutoff = self.job, assigner.loading, self.job.cutoff
        losses, floor = loading.losses(self.prices), cutoff - self._fixed
        usable = losses <= loading.bound(self.prices) - floor
        undecided = np.flatnonzero(usable.sum(axis=0) > 1)
        effort = 2 ** min(self.rounds - 1, 18)
        whole = np.ones(len(loading.sizes), dtype=bool)
        if len(undecided) > 1.5 * LARGE_MARKETS * effort:
            # Splitting a market matters as much as the capacity that it takes is worth.
            stake = ((self.prices + 0.1 * self.prices.max() + 1e-9)[:, None] * loading.orders * usable).max(
                axis=0
            )
            whole[undecided[np.argsort(-stake[undecided], kind="stable")[LARGE_MARKETS * effort :]]] = False
            whole[self._were_split] = True
        limits = Limits(
            absolute_gap=0.3 * job.tolerance,
            nodes=1000 * effort,
            cbc_options=PLAIN_BRANCHING if self.rounds == 1 else "-cuts root",
        )
        home = losses.argmin(axis=0)
        bound, split, self._cbc_nodes = reassign(
            job, loading, home, usable, whole, floor, limits, self._overloads
        )
        if split is not None:
            choice, is_split = split.argmax(axis=0), split.max(axis=0) < 1 - 1e-6
            self._were_split = np.union1d(self._were_split, np.flatnonzero(is_split))
            if not is_split.any():
                # CBC's tolerance can let a sliver too much in. The next round forbids that load.
                overfull = np.flatnonzero(loading.slack(choice) < 0)
                self._overloads += [(int(j), np.flatnonzero(choice == j)) for j in overfull]
        # The lanes left out could only be in plans below the cutoff.
        self.bound = min(self.bound, cutoff if bound <= floor + 0.1 * job.noise else self._fixed + bound)
        if split is not None:
            self._complete(assigner, np.where(is_split, UNPLACED, choice))
            if not whole.all():
                self._complete(assigner, np.where(whole, choice, UNPLACED))
