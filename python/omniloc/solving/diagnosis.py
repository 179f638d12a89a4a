"""Why a case has no plan, and what would cure it."""

import math
from collections.abc import Iterator

import numpy as np

from omniloc.messages.phrases import count, listing, number, quoted
from omniloc.model.case import Case, Floats
from omniloc.model.coefficients import Coefficients
from omniloc.model.lanes import resolve_lanes
from omniloc.solver.job import Job, OutOfTime
from omniloc.solver.whole.elastic import Cure, smallest_cure


def plain_causes(case: Case, model: Coefficients) -> list[str]:
    """Causes that show without solving. Each one alone rules out every plan."""
    largest = np.zeros(len(case.sites))
    np.maximum.at(largest, model.site, model.room)
    return [*_conflicts(case, model, largest)] or [
        *_market_causes(case, model, largest),
        *_store_causes(case, model),
    ]


def hidden_cause(case: Case, job: Job) -> str:
    """For a case that the solver proved to have no plan: the smallest change that gives it one."""
    cures: list[str] = []
    try:
        for spare_capacity in (False, True) if job.model.max_open < len(case.sites) else (False,):
            if cure := smallest_cure(job, spare_capacity):
                cures.append(_describe(case, job.model, cure))
    except OutOfTime:
        pass
    reason = "The markets cannot all be fitted into the warehouses and lanes allowed."
    if not (cures := [cure for cure in dict.fromkeys(cures) if cure]):
        return f"{reason} Allow more or larger warehouses, or more lanes."
    return f"{reason} " + " ".join(cures)


def _describe(case: Case, model: Coefficients, cure: Cure) -> str:
    steps = [
        f"add {count(math.ceil(orders), 'order')} a year to the size {number(model.capacity[k])} "
        f'at "{case.sites[model.site[k]].name}"'
        for k, orders in cure.extra_capacity.items()
    ]
    if cure.warehouses > model.max_open:
        steps.append(f"raise Max warehouses from {model.max_open} to {cure.warehouses}")
    opening = "A smallest cure" if cure.is_smallest else "One cure, perhaps not the smallest"
    return f"{opening}: {listing(steps)}." if steps else ""


def _conflicts(case: Case, model: Coefficients, largest: Floats) -> Iterator[str]:
    forced = [site.name for site in case.sites if site.status == "open"]
    available = int(np.count_nonzero(largest))
    if not available:
        yield "Every site is closed. Set the Status of at least one to optional or open."
    elif model.min_open > available:
        yield (
            f"Min warehouses is {model.min_open}, but only {count(available, 'site')} may open. "
            "Lower it, or add sites."
        )
    elif model.min_open > model.max_open:
        yield (
            f"Min warehouses ({model.min_open}) is above Max warehouses ({model.max_open}). "
            "Change one of them."
        )
    elif model.max_open < 1:
        yield "Max warehouses is 0. Raise it, or leave it blank for no limit."
    elif len(forced) > model.max_open:
        yield (
            f"{len(forced)} sites have the Status open "
            f"({quoted(forced)}), but Max warehouses is {model.max_open}. "
            f"Raise it to {len(forced)}, or make some of them optional."
        )


def _market_causes(case: Case, model: Coefficients, largest: Floats) -> Iterator[str]:
    usable = np.isfinite(model.market_value) & (largest > 0)
    lanes = resolve_lanes(case)
    priced = lanes.allowed & ~np.isnan(lanes.parcel_cost) & (largest > 0)
    if len(cut_off := np.flatnonzero(~priced.any(axis=1))):
        yield (
            f"No site that may open has a usable lane to {quoted(case.markets[i].name for i in cut_off)}. "
            "Give one a Parcel cost on Lanes or Rates, allow it, or remove the market."
        )
    if len(too_far := np.flatnonzero(priced.any(axis=1) & ~usable.any(axis=1))):
        days = np.where(priced, lanes.days, np.inf)[too_far].min(axis=1).max()
        yield (
            "No site that may open reaches "
            f"{quoted(case.markets[i].name for i in too_far)} within Max delivery "
            f"days ({number(case.parameters.max_delivery_days or 0)}). "
            f"Raise it to {number(days)}, or add a nearer site."
        )
    excess = np.where(usable, model.orders - largest, np.inf)
    too_large = np.flatnonzero(usable.any(axis=1) & (excess.min(axis=1) > 0))
    for i in too_large[:5]:
        j = excess[i].argmin()
        yield (
            f'"{case.markets[i].name}" fits no warehouse: '
            f"it brings {count(math.ceil(model.orders[i, j]), 'order')} "
            f'a year to "{case.sites[j].name}", whose largest allowed size is {largest[j]:,.0f}. '
            "Allow a larger size, or split the market in two."
        )
    if len(too_large) > 5:
        yield f"So it is for {count(len(too_large) - 5, 'more market')}."

    least = np.where(usable, model.orders, np.inf).min(axis=1)
    demand = least[np.isfinite(least)].sum()
    optional = np.sort(largest[~model.must_open])[::-1][: model.max_open - model.must_open.sum()]
    capacity = largest[model.must_open].sum() + optional.sum()
    if demand > capacity:
        more = "Raise Max warehouses" if model.max_open < np.count_nonzero(largest) else "Add a site"
        yield (
            f"Capacity falls short by {count(math.ceil(demand - capacity), 'order')} a year: "
            "the markets bring at "
            f"least {demand:,.0f}, and the warehouses allowed hold at most {capacity:,.0f}. "
            f"{more}, or allow larger sizes."
        )


def _store_causes(case: Case, model: Coefficients) -> Iterator[str]:
    suppliers = model.site[model.supplies_stores]
    if case.stores and not len(suppliers):
        yield (
            f"No size is large enough to supply stores: Store support capacity is "
            f"{number(case.parameters.store_support_capacity)}, and the largest allowed size is "
            f"{number(model.capacity.max())}. Lower the first, or allow a larger size."
        )
    elif len(cut_off := np.flatnonzero(~np.isfinite(model.store_value[:, suppliers]).any(axis=1))):
        yield (
            "No site large enough to supply stores has a usable "
            f"lane to {quoted(case.stores[s].msa for s in cut_off)}. "
            "Give one a Pallet cost on Lanes or Rates, or lower Store support capacity."
        )
