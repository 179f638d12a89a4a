"""What long jobs report while they run."""

from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Progress:
    """`text` is one line for a person. `done` of `total` sizes a bar. A solve adds its figures."""

    text: str
    done: float
    total: float
    npv: float | None = None
    gap: float | None = None


OnProgress = Callable[[Progress], None]


class Stopped(KeyboardInterrupt):
    """A progress callback raises this to end the work early and keep what has been found."""
