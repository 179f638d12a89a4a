"""What the relaxation's averages suggest: a network to try, and where to split a region."""

from dataclasses import replace

import numpy as np

from omniloc.model.case import Floats, Ints
from omniloc.solver.bounding.menu import Menu
from omniloc.solver.bounding.relaxation import Estimate, Region


def likeliest(region: Region, share: Floats) -> Ints:
    """Open the sites that opened most often, each at its most frequent size."""
    opened = 1 - share[:, 0] + ~region.allowed[:, 0]
    count = np.clip(round((1 - share[:, 0]).sum()), max(region.min_open, 1), region.max_open)
    sites = np.argsort(-opened, kind="stable")[:count]
    columns = np.zeros(len(share), dtype=np.intp)
    columns[sites] = np.where(region.allowed[sites, 1:], share[sites, 1:], -1).argmax(axis=1) + 1
    return np.where(region.allowed[np.arange(len(columns)), columns], columns, 0)


def split(menu: Menu, region: Region, estimate: Estimate, headroom: float) -> list[Region]:
    """Two regions that cover this one. `headroom` is how far its bound is above the cutoff."""
    allowed = region.allowed
    if region.is_one_network:
        return [region]
    count = float((1 - estimate.share[:, 0]).sum())
    if 0.25 < count % 1 < 0.75 and region.min_open < count < region.max_open:
        return [replace(region, max_open=int(count)), replace(region, min_open=int(count) + 1)]

    # Cut one site's columns in two where the most money hangs on which side it takes.
    share = allowed * (estimate.share + 1e-3 / (1 + estimate.penalty / headroom))
    share /= share.sum(axis=1, keepdims=True)
    stake = np.abs(menu.value) + menu.room * (np.abs(menu.value).sum() / menu.room.sum() or 1)
    share_below, stake_below = share.cumsum(axis=1), (share * stake).cumsum(axis=1)
    score = share_below * (stake_below[:, -1:] - stake_below) - (1 - share_below) * stake_below
    score[:, 0] *= 2  # open or closed settles more than which size
    seen = allowed.cumsum(axis=1)
    score[~allowed | (seen == seen[:, -1:])] = -np.inf
    site, column = divmod(int(score.argmax()), score.shape[1])
    smaller, larger = allowed.copy(), allowed.copy()
    smaller[site, column + 1 :] = larger[site, : column + 1] = False
    return [replace(region, allowed=larger), replace(region, allowed=smaller)]
