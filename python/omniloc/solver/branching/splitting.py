"""What the relaxation's shares suggest: a network to try, and where to split a region."""

from dataclasses import replace

import numpy as np

from omniloc.model.case import Floats, Ints
from omniloc.solver import tuning
from omniloc.solver.bounding.menu import Menu
from omniloc.solver.bounding.region import Region
from omniloc.solver.bounding.relaxation import Estimate


def likeliest(region: Region, share: Floats, more: int = 0) -> Ints:
    """Open the sites that opened most often, each at its most frequent size. None closes or shrinks later."""
    columns = np.zeros(share.shape[:2], dtype=np.intp)
    for t, allowed in enumerate(region.allowed):
        opened, before = 1 - share[t, :, 0], columns[t - 1].copy()
        count = np.clip(round(opened.sum()) + more, max(region.min_open[t, 0], 1), region.max_open[t, 0])
        sites = np.argsort(-(opened + ~allowed[:, 0] + (before > 0)), kind="stable")[:count]
        sites = sites[allowed[sites, 1:].any(axis=1)]
        columns[t, sites] = np.where(allowed[sites, 1:], share[t, sites, 1:], -1).argmax(axis=1) + 1
        columns[t] = np.maximum(columns[t], before)
    return columns


def split(menu: Menu, region: Region, estimate: Estimate, headroom: float) -> list[Region]:
    """Two regions that cover this one. `headroom` is how far its bound is above the cutoff."""
    allowed = region.allowed
    if region.is_one_network:
        return [region]
    value, room = np.abs(menu.by_stage(menu.value)), menu.by_stage(menu.room)
    stake = value + room * (value.sum() / room.sum() or 1)
    # A cut on a count cannot be dodged by moving to a like site next door.
    count, staked = (
        np.einsum("tjk,cjk->tc", table, menu.classes) for table in (estimate.share, estimate.share * stake)
    )
    doubt = np.where((region.min_open < count) & (count < region.max_open), 0.5 - abs(count % 1 - 0.5), 0)
    if menu.lane_missed is not None:
        doubt[:, 1:] = 0  # a Service target turns on where warehouses are, and not on their sizes
    score = np.where(doubt > tuning.DOUBT_FOR_A_CUT_ON_COUNT, doubt * staked / (count + 1e-9), 0)
    score[:, 0] *= 100  # how many open comes before how many are large
    if score.any():
        is_cut = (np.arange(count.size) == score.argmax()).reshape(count.shape)
        fewer = np.where(is_cut, count.astype(np.intp), region.max_open)
        more = np.where(is_cut, fewer + 1, region.min_open)
        return [replace(region, max_open=fewer).narrowed(), replace(region, min_open=more).narrowed()]

    # Cut one site's columns in two where the most money hangs on which side it takes.
    share = allowed * (estimate.share + 1e-3 / (1 + estimate.penalty / headroom))
    share /= share.sum(axis=2, keepdims=True)
    share_below, stake_below = share.cumsum(axis=2), (share * stake).cumsum(axis=2)
    score = np.abs(share_below * (stake_below[:, :, -1:] - stake_below) - (1 - share_below) * stake_below)
    seen = allowed.cumsum(axis=2)
    score[~allowed | (seen == seen[:, :, -1:])] = -np.inf
    stage, site, column = np.unravel_index(score.argmax(), score.shape)
    smaller, larger = allowed.copy(), allowed.copy()
    smaller[stage, site, column + 1 :] = larger[stage, site, : column + 1] = False
    return [replace(region, allowed=side).narrowed() for side in (larger, smaller)]
