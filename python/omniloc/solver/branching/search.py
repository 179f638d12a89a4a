"""The fast method: best-first branch and bound over networks. See docs/method.md."""

import heapq
import itertools
import math
from dataclasses import dataclass, replace

import numpy as np

from omniloc.model.case import Floats, Ints
from omniloc.solver.bounding.menu import Menu
from omniloc.solver.bounding.relaxation import Region, Relaxation
from omniloc.solver.branching.neighbours import neighbours
from omniloc.solver.branching.splitting import likeliest, split
from omniloc.solver.job import Job
from omniloc.solver.packing.rounds import Packing
from omniloc.solver.whole import literal

# Work is counted in nodes, never in seconds, so that every run takes the same path.
_NODES_BETWEEN_TRIES = 4
_NODES_BEFORE_WALKING = 20
_WORK_BEFORE_ASKING_IF_FEASIBLE = 300
_ROUNDS_BEFORE_STUBBORN = 3
_MOST_LANES_FOR_LITERAL = 10_000


@dataclass(frozen=True, eq=False)
class _Node:
    region: Region
    fees: Floats


def solve(job: Job) -> None:
    """Leaves the best plan and a true bound in the job, even if it raises OutOfTime."""
    if len(job.model.site):
        _Search(job).run()
    else:
        job.bound = -math.inf


class _Search:
    """Every network is in a waiting region, in a waiting packing, or bounded by `set_aside`."""

    def __init__(self, job: Job) -> None:
        self.job, self.menu = job, Menu(job.model)
        job.floor, job.noise = self.menu.floor, 1e-10 * self.menu.scale
        self.waiting: list[tuple[float, int, _Node | Packing]] = []
        # Packings that resist get half of the work, so that a better network can still be found.
        self.stubborn: list[tuple[float, int, _Node | Packing]] = []
        self.order = itertools.count()
        self.packings: dict[tuple[int, ...], Packing] = {}
        self.walked: set[tuple[int, ...]] = set()
        self.set_aside = -math.inf
        self.nodes = 0

    def run(self) -> None:
        job, model = self.job, self.job.model
        root = Region(self.menu.allowed, model.min_open, model.max_open)
        self._push(math.inf, _Node(root, self.menu.first_fees()))
        work, stubborn_turn, asked = 0, 0, False
        lanes = self.menu.lane_value.size
        literal_turn, literal_nodes = 20 + lanes // 8 if lanes <= _MOST_LANES_FOR_LITERAL else math.inf, 300
        while True:
            waiting, stubborn = (-heap[0][0] if heap else -math.inf for heap in (self.waiting, self.stubborn))
            job.bound = min(job.bound, max(waiting, stubborn, self.set_aside, job.value))
            if max(waiting, stubborn) <= job.cutoff or job.bound <= job.cutoff:
                break
            job.tick()
            if job.best is None and work > _WORK_BEFORE_ASKING_IF_FEASIBLE and not asked:
                # Bounds cannot rule out networks while there is no plan to beat.
                asked = True
                literal.find_any(job)
                continue
            if work >= literal_turn and (waiting > job.cutoff or lanes <= 1000):
                # With few markets to a warehouse, splitting them loosens our bound, and CBC's cuts do better.
                literal.attempt(job, literal_nodes)
                literal_turn, literal_nodes = 3 * work, 3 * literal_nodes
                continue
            is_turn = waiting <= job.cutoff or (stubborn > waiting and work >= stubborn_turn)
            negated_bound, _, item = heapq.heappop(self.stubborn if is_turn else self.waiting)
            if isinstance(item, _Node):
                work += 1
                self._explore(item, -negated_bound)
            else:
                effort = 4 * 2**item.rounds
                work += effort
                stubborn_turn = work + effort if is_turn else stubborn_turn
                item.work()
                self._push(item.bound, item)
        if job.best is None:
            job.bound = -math.inf

    def _push(self, bound: float, item: _Node | Packing) -> None:
        if bound <= self.job.cutoff:
            self.set_aside = max(self.set_aside, bound)
            return
        resists = isinstance(item, Packing) and item.rounds >= _ROUNDS_BEFORE_STUBBORN
        heapq.heappush(self.stubborn if resists else self.waiting, (-bound, next(self.order), item))

    def _try(self, columns: Ints) -> None:
        """Bound one network, and give it a first plan if it could be the best."""
        job, network = self.job, self.menu.network(columns)
        if (
            network in self.packings
            or network in job.excluded
            or not job.model.min_open <= len(network) <= job.model.max_open
            or not self.menu.allowed[np.arange(len(columns)), columns].all()
        ):
            return
        job.tick()
        packing = self.packings[network] = Packing(job, network)
        if packing.bound > job.cutoff:
            packing.work()
        self._push(packing.bound, packing)

    def _walk(self) -> None:
        """Step from the best network to a better neighbour, for as long as there is one."""
        job = self.job
        while job.best and job.best.options in self.packings and job.best.options not in self.walked:
            here = self.packings[job.best.options]
            self.walked.add(here.options)
            for columns in neighbours(job, self.menu, self.menu.columns(here.options), here.prices):
                self._try(columns)
                if job.best.options != here.options:
                    break

    def _explore(self, node: _Node, bound: float) -> None:
        job, region, fees = self.job, node.region, node.fees
        if region.is_one_network:
            self._try(region.allowed.argmax(axis=1))
            return
        relaxation = Relaxation(self.menu, region)
        if relaxation.is_empty:
            return
        is_root = self.nodes == 0
        is_large = self.menu.value.size > 500
        # The root pauses to find a first plan, which the later steps aim at.
        for steps in ((20, 100, 300) if is_large else (100, 300)) if is_root else (40,):
            estimate = relaxation.tighten(job, fees, steps, is_root)
            fees, bound = estimate.fees, min(bound, estimate.bound)
            if bound > job.cutoff and (job.best is None or self.nodes % _NODES_BETWEEN_TRIES == 0):
                self._try(likeliest(region, estimate.share))
            if bound - job.cutoff > 0.01 * abs(job.value) and (
                is_large or self.nodes >= _NODES_BEFORE_WALKING
            ):
                self._walk()
        self.nodes += 1
        if bound <= job.cutoff:
            self._push(bound, node)
            return
        # Rule out each site and size that would take the bound below the cutoff.
        limit = estimate.bound - estimate.penalty
        allowed = limit > job.cutoff
        self.set_aside = max(self.set_aside, limit.max(where=~allowed, initial=-math.inf))
        for child in split(
            self.menu, replace(region, allowed=allowed), estimate, estimate.bound - job.cutoff
        ):
            penalty = np.where(child.allowed, estimate.penalty, np.inf).min(axis=1).sum()
            self._push(min(bound, estimate.bound - penalty), _Node(child, fees))
