"""One solve in progress: its limits, the best plan so far, and the best bound."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from omniloc.model.case import Ints
from omniloc.model.coefficients import Coefficients

_SECONDS_BETWEEN_REPORTS = 0.2


class OutOfTime(Exception):
    """The time limit has passed. The job keeps what was found."""


@dataclass(frozen=True, eq=False)
class Solution:
    """The options that open, and a site for each market and each store market."""

    options: tuple[int, ...]
    served_by: Ints
    supplied_by: Ints

    def value(self, model: Coefficients) -> float:
        return float(
            model.option_value[list(self.options)].sum()
            + model.market_value[np.arange(len(self.served_by)), self.served_by].sum()
            + model.store_value[np.arange(len(self.supplied_by)), self.supplied_by].sum()
        )


@dataclass(kw_only=True)
class Clock:
    """The time limit, the solver to use, and who wants to hear of progress."""

    deadline: float  # on time.monotonic()
    solver: str = "CBC"
    report: Callable[[], None] | None = None
    _reported: float = field(default=0.0, repr=False)

    @property
    def seconds_left(self) -> float:
        return self.deadline - time.monotonic()

    def tell(self) -> None:
        now = time.monotonic()
        if self.report and now - self._reported >= _SECONDS_BETWEEN_REPORTS:
            self._reported = now
            self.report()

    def tick(self) -> None:
        """Report progress, and stop if time is up. The clock steers nothing else, so runs repeat."""
        self.tell()
        if self.seconds_left <= 0:
            raise OutOfTime


@dataclass
class Job(Clock):
    """A bound of minus infinity is a proof that no plan exists."""

    model: Coefficients
    gap: float
    excluded: frozenset[tuple[int, ...]] = frozenset()  # networks, as their options
    best: Solution | None = None
    value: float = -math.inf
    bound: float = math.inf
    floor: float = -math.inf  # below every plan's value
    noise: float = 0.0  # differences in value this small are rounding error

    @property
    def tolerance(self) -> float:
        """How far above the best plan a bound may lie, and still prove it."""
        value = self.value if self.best else self.bound if math.isfinite(self.bound) else 0.0
        return max(0.999 * self.gap * max(abs(value), 1), self.noise)

    @property
    def cutoff(self) -> float:
        """Anything bounded by this needs no more work."""
        return self.value + self.tolerance if self.best else self.floor

    def offer(self, solution: Solution) -> None:
        """Keep a feasible solution if it is the best so far."""
        value = solution.value(self.model)
        if value > self.value:
            self.best, self.value = solution, value
