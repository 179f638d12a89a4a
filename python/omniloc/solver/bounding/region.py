"""A set of networks, or under phased building a set of schedules."""

from dataclasses import dataclass

import numpy as np

from omniloc.model.case import Flags, Ints


@dataclass(frozen=True, eq=False)
class Region:
    """By stage: the columns of the menu that are left to each site, and how many of each class open."""

    allowed: Flags
    min_open: Ints
    max_open: Ints

    @property
    def is_one_network(self) -> bool:
        return bool((self.allowed.sum(axis=2) == 1).all())

    def narrowed(self) -> "Region":
        """With what follows from no site ever closing or shrinking."""
        if len(self.allowed) == 1:
            return self
        at_least = np.logical_and.accumulate(np.logical_or.accumulate(self.allowed, axis=2))
        at_most = np.logical_and.accumulate(np.logical_or.accumulate(self.allowed[::-1, :, ::-1], axis=2))
        return Region(
            self.allowed & at_least & at_most[::-1, :, ::-1],
            np.maximum.accumulate(self.min_open),
            np.minimum.accumulate(self.max_open[::-1])[::-1],
        )

    def holds(self, columns: Ints) -> bool:
        """Of the limits, only that on all sizes together is tested."""
        count = np.count_nonzero(columns, axis=1)
        return bool(
            np.take_along_axis(self.allowed, columns[:, :, None], axis=2).all()
            and ((self.min_open[:, 0] <= count) & (count <= self.max_open[:, 0])).all()
            and (columns[1:] >= columns[:-1]).all()
        )
