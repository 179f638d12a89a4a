"""Faults and likely mistakes that only show when the sheets are read together."""

import math
from collections import Counter
from collections.abc import Iterator
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from omniloc.messages.phrases import count, listing, number, quoted
from omniloc.model.case import Case, Flags, Lanes, Market, Site, Size
from omniloc.model.demand import captured_orders
from omniloc.model.lanes import resolve_lanes


class Finding(NamedTuple):
    """`row` is a position in the case's own table and `field` its column, so a reader can name the cell."""

    message: str
    sheet: str
    row: int | None = None
    field: str | None = None


def faults(case: Case) -> list[Finding]:
    """What must be put right before a solve."""
    return row_faults(case) or list(lane_faults(case))


def row_faults(case: Case) -> list[Finding]:
    return [*_missing_parameters(case), *_market_faults(case), *_site_faults(case)]


def cautions(case: Case) -> list[Finding]:
    """What is allowed but probably not meant. The case must have no faults."""
    return [
        *_coordinate_cautions(case),
        *_size_cautions(case),
        *_missing_costs(case),
        *_lane_cautions(case, resolve_lanes(case)),
    ]


def _missing_parameters(case: Case) -> Iterator[Finding]:
    needs = {
        "market_share_factor": (case.parameters.demand_model == "service", "Demand model is service"),
        "total_annual_orders": (
            any(m.annual_orders is None and None not in (m.players, m.median_income) for m in case.markets),
            "some MSAs have no Annual orders",
        ),
        "holding_rate": (
            any(size.inventory_investment for size in case.sizes),
            "Costs has inventory investment",
        ),
    }
    for field, (is_needed, reason) in needs.items():
        if is_needed and getattr(case.parameters, field) is None:
            name = field.replace("_", " ").capitalize()
            yield Finding(f"{name} is needed, because {reason}. Give it a value.", "Parameters", None, field)


def _market_faults(case: Case) -> Iterator[Finding]:
    for i, market in enumerate(case.markets):
        if market.annual_orders is None and None in (market.players, market.median_income):
            field = (
                "annual_orders"
                if market.players is market.median_income
                else "players"
                if market.players is None
                else "median_income"
            )
            message = (
                f'"{market.name}" has no size. Give it Annual orders, or both Players and Median income.'
            )
            yield Finding(message, "MSAs", i, field)
    shared = [i for i, m in enumerate(case.markets) if m.annual_orders is None and m.players is not None]
    if shared and not any(m.players and m.median_income for m in case.markets):
        message = (
            "Players × Median income is 0 in every MSA, so the total cannot be shared out. Fill them in."
        )
        yield Finding(message, "MSAs", shared[0], "players")
    yield from _half_coordinates("MSAs", case.markets)


def _half_coordinates(sheet: str, places: tuple[Market | Site, ...]) -> Iterator[Finding]:
    for row, place in enumerate(places):
        if (place.latitude is None) != (place.longitude is None):
            field = "latitude" if place.latitude is None else "longitude"
            yield Finding(
                f'"{place.name}" has no {field}. Give both coordinates, or neither.', sheet, row, field
            )


def _site_faults(case: Case) -> Iterator[Finding]:
    for j, site in enumerate(case.sites):
        sizes = [size.capacity for size in case.menu(site)]
        if not sizes and site.status != "closed":
            message = (
                f'"{site.name}" has no size on the Costs sheet. '
                "Add a row for it, or set its Status to closed."
            )
            yield Finding(message, "Warehouses", j, "name")
        for field in ("required_capacity", "current_capacity"):
            # A closed site needs no size, and one that must be another size need not offer today's.
            is_used = site.status != "closed" and (
                field == "required_capacity" or site.required_capacity is None
            )
            if sizes and is_used and (capacity := getattr(site, field)) is not None and capacity not in sizes:
                message = (
                    f"{field.replace('_', ' ').capitalize()} {number(capacity)} "
                    f'is not one of the sizes of "{site.name}" '
                    f"({listing(map(number, sizes), 8)}). Use one of those, or add it to the Costs sheet."
                )
                yield Finding(message, "Warehouses", j, field)
    yield from _half_coordinates("Warehouses", case.sites)


def lane_faults(case: Case) -> Iterator[Finding]:
    lanes = resolve_lanes(case)
    priced = ~np.isnan(lanes.parcel_cost)
    if not priced.any():
        yield Finding(
            "No lane has a Parcel cost. Add a Lanes sheet, or a Rates sheet with a Latitude and Longitude "
            "for the MSAs.",
            "Rates" if case.rates or case.lanes is None else "Lanes",
        )
    needs_days = case.parameters.demand_model == "service" or case.parameters.max_delivery_days is not None
    if needs_days and (untimed := priced & lanes.allowed & np.isnan(lanes.days)).any():
        message = f"{_pairs(case, untimed)} a Parcel cost but no Days. Give the days, or set Allowed to no."
        yield Finding(message, "Rates" if case.lanes is None else "Lanes")


def _pairs(case: Case, where: Flags) -> str:
    i, j = divmod(int(where.argmax()), len(case.sites))
    first, many = f'"{case.sites[j].name}" to "{case.markets[i].name}"', int(where.sum())
    return f"The lane from {first} has" if many == 1 else f"{many:,} lanes, such as {first}, have"


def _coordinate_cautions(case: Case) -> Iterator[Finding]:
    """A place far from the rest, that a swap or a minus sign would bring back among them."""
    tables: dict[str, tuple[Market | Site, ...]] = {"MSAs": case.markets, "Warehouses": case.sites}
    places = [
        (sheet, row, place.name, place.latitude, place.longitude)
        for sheet, rows in tables.items()
        for row, place in enumerate(rows)
        if place.latitude is not None and place.longitude is not None
    ]
    if len(places) < 3:
        return
    points = np.array([place[3:] for place in places])
    centre = np.median(points, axis=0)
    usual = max(10.0, 3 * float(np.median(np.hypot(*(points - centre).T))))
    for sheet, row, name, lat, lon in places:
        away = math.dist((lat, lon), centre)
        guesses = {
            (lon, lat): ("latitude", "Are its latitude and longitude swapped?"),
            (lat, -lon): ("longitude", "Is the sign of its longitude wrong? West is negative."),
            (-lat, lon): ("latitude", "Is the sign of its latitude wrong? South is negative."),
        }
        nearest = min(guesses, key=lambda point: math.dist(point, centre))
        if away > usual and math.dist(nearest, centre) < away / 2.5:
            field, question = guesses[nearest]
            yield Finding(
                f'"{name}" at {lat:g}, {lon:g} is far from the other places. {question}', sheet, row, field
            )
    if centre[0] < -66:
        yield Finding(
            "Most places are in Antarctica. Are Latitude and Longitude swapped?", "MSAs", 0, "latitude"
        )


def _menus(case: Case) -> list[list[tuple[int, Size]]]:
    """The common menu and each site's own, as rows and sizes from the smallest up."""
    rows = sorted(enumerate(case.sizes), key=lambda pair: (pair[1].warehouse or "", pair[1].capacity))
    return [list(menu) for _, menu in groupby(rows, key=lambda pair: pair[1].warehouse)]


def _size_cautions(case: Case) -> Iterator[Finding]:
    for (_, smaller), (row, larger) in (step for menu in _menus(case) for step in pairwise(menu)):
        for field in ("opening_cost", "operating_cost", "inventory_investment"):
            if getattr(larger, field) < getattr(smaller, field):
                message = (
                    f"Capacity {number(larger.capacity)} has a lower {field.replace('_', ' ')} "
                    f"({number(getattr(larger, field))}) than capacity {number(smaller.capacity)} "
                    f"({number(getattr(smaller, field))}). Check both."
                )
                yield Finding(message, "Costs", row, field)
    pooled = {row.msa for row in case.stores if case.parameters.pool_store_inventory}
    sharing = Counter(
        s.msa for s in case.sites if s.msa in pooled and not s.congested and s.status != "closed"
    )
    if shared := [str(msa) for msa, sites in sharing.items() if sites > 1]:
        message = (
            f"Several sites are in {quoted(shared)}. Each one that opens is credited with all of that MSA's "
            "store inventory and labor savings. Mark the others Congested if only one can be."
        )
        yield Finding(message, "Warehouses")


def _missing_costs(case: Case) -> Iterator[Finding]:
    """A blank cost, or a column under a name that is not known, counts as 0."""
    if case.parameters.holding_rate and not any(size.inventory_investment for size in case.sizes):
        message = (
            "Holding rate is set, but no size on Costs has an Inventory investment, so inventory costs "
            "nothing. Fill in that column, or clear the rate."
        )
        yield Finding(message, "Parameters", None, "holding_rate")
    # A larger size with no cost is caught as one that costs less.
    for (row, smallest), *larger in _menus(case):
        for field in ("operating_cost", "inventory_investment"):
            if not getattr(smallest, field) and any(getattr(size, field) for _, size in larger):
                message = (
                    f"Capacity {number(smallest.capacity)} has no {field.replace('_', ' ')}, "
                    "though a larger size has. Check that it is really 0."
                )
                yield Finding(message, "Costs", row, field)


def _lane_cautions(case: Case, lanes: Lanes) -> Iterator[Finding]:
    sheet, profit = "Rates" if case.lanes is None else "Lanes", case.parameters.gross_profit_per_order
    if (unpriced := lanes.allowed & np.isnan(lanes.parcel_cost)).any():
        yield Finding(
            f"{_pairs(case, unpriced)} no Parcel cost on Rates or Lanes, and cannot be used.", sheet
        )
    with_stores = {row.msa for row in case.stores}
    has_stores = np.array([market.name in with_stores for market in case.markets])[:, None]
    if (unpriced := has_stores & lanes.allowed & np.isnan(lanes.pallet_cost)).any():
        yield Finding(f"{_pairs(case, unpriced)} no Pallet cost, and cannot supply stores.", sheet)
    # With no profit at all, the case is one of least cost and every lane "loses".
    if profit > 0 and (losing := lanes.allowed & (lanes.parcel_cost > profit)).any():
        message = (
            f"{_pairs(case, losing)} a Parcel cost above the gross profit of {number(profit)}: "
            "each order loses money."
        )
        yield Finding(message, sheet)
    usable = lanes.allowed & ~np.isnan(lanes.parcel_cost)
    empty = np.flatnonzero(
        usable.any(axis=1) & ~(usable & (captured_orders(case, lanes.days) > 0)).any(axis=1)
    )
    if len(empty):
        names = quoted(case.markets[i].name for i in empty)
        message = (
            f"No site would capture any orders in {count(len(empty), 'market')}: "
            f"{names}. Check size and competitors."
        )
        yield Finding(message, "MSAs", int(empty[0]), "name")
