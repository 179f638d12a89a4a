"""The Charts sheet: the parts of the NPV, how full each warehouse is, and the service given."""

import math

import numpy as np

from omniloc.checker.statement import Statement
from omniloc.messages.terms import Either
from omniloc.model.case import Case
from omniloc.report.bridges import bridge_chart, parts_bridge
from omniloc.report.layout import (
    FIRST_ROW,
    Block,
    Chart,
    Contents,
    Page,
    Rows,
    Series,
    band,
    chart_block,
    drawn,
)
from omniloc.report.palette import BLUE, NAVY, SKY
from omniloc.report.service import average_miles

MOST_WAREHOUSES, MOST_DAYS = 40, 7
_SIZE, _ROWS = (965, 340), 18

_PARTS = bridge_chart(
    "parts bridge",
    Either("From gross profit to NPV, in present value", "What the cost is made of, in present value"),
    FIRST_ROW,
    _SIZE,
)
_UTILIZATION = Chart(
    "bar",
    "Utilization by warehouse",
    chart_block("utilization", MOST_WAREHOUSES, "Warehouse", "Utilization", hides_unused=True),
    (Series("Utilization", 0, 1, BLUE),),
    (FIRST_ROW + _ROWS, 0),
    _SIZE,
    y_style="share",
    has_values=True,
    collapses=True,
)
_VOLUMES = Chart(
    "bar",
    "{Orders} a year by warehouse",
    chart_block("volumes", MOST_WAREHOUSES, "Warehouse", "Orders", hides_unused=True),
    (Series("{Orders}", 0, 1, BLUE),),
    (FIRST_ROW + 2 * _ROWS, 0),
    _SIZE,
    y_style="count",
    has_values=True,
    collapses=True,
)
_SERVICE = Chart(
    "column",
    "Share of the market and of {orders}, by delivery time",
    chart_block("service", MOST_DAYS, "Days", "Players", "Orders", hides_unused=True),
    (Series("Market size", 0, 1, SKY), Series("{Orders}", 0, 2, NAVY)),
    (FIRST_ROW + 3 * _ROWS, 0),
    _SIZE,
    y_style="share",
    has_legend=True,
    has_values=True,
    collapses=True,
)
_REACH = Chart(
    "column",
    "Share of {orders} by delivery time",
    chart_block("reach", MOST_DAYS, "Band", "Orders", hides_unused=True),
    (Series("{Orders}", 0, 1, NAVY),),
    (FIRST_ROW + 4 * _ROWS, 0),
    _SIZE,
    y_style="share",
    has_values=True,
    collapses=True,
)
_BANDS = {chart: band("Charts", chart) for chart in (_PARTS, _UTILIZATION, _VOLUMES, _SERVICE, _REACH)}
CHARTS = Page(
    "Charts",
    "Money, capacity and service",
    Either(
        "The figures behind these are on NPV, Locations and Assignments.",
        "The figures behind these are on Total cost, Locations and Assignments.",
    ),
    tuple(_BANDS.values()),
    tuple(_BANDS),
    is_upright=True,
    widths=(27.0,) * 5,
)


def chart_contents(case: Case, statement: Statement) -> Contents:
    contents: dict[Block, Rows] = {}

    def fill(chart: Chart, rows: Rows, title: str | None = None, ending: str = "") -> None:
        when = f", in year {len(statement.years)}" * (case.is_staged and chart is not _PARTS)
        contents.update({chart.block: rows, _BANDS[chart]: drawn(_BANDS[chart])})
        contents[chart.captions] = [[case.terms.say(title or chart.title) + when + ending]]

    fill(_PARTS, parts_bridge(statement.breakdown, case.terms))
    places, ending = list(statement.locations), ""
    if len(places) > MOST_WAREHOUSES:
        places = sorted(places, key=lambda place: -place.orders)[:MOST_WAREHOUSES]
        ending = f" (the largest {MOST_WAREHOUSES})"
    if all(place.utilization is not None for place in places):
        fill(_UTILIZATION, [[place.warehouse, place.utilization] for place in places], ending=ending)
    else:
        fill(_VOLUMES, [[place.warehouse, place.orders] for place in places], ending=ending)
    if statement.average_days is None:
        if average_miles(statement):
            fill(_REACH, _by_distance(case, statement), "Share of {orders} by distance, in {miles}")
    elif case.parameters.demand_model != "service":
        fill(_REACH, [[name, orders] for name, _, orders in by_days(case, statement)])
    else:
        fill(_SERVICE, by_days(case, statement))
        if _has_players(case):
            title = str(contents[_SERVICE.captions][0][0]).replace("the market", "players", 1)
            contents[_SERVICE.captions] = [[title, None, None, "Players"]]
    return contents


def _has_players(case: Case) -> bool:
    return all(market.players is not None for market in case.markets)


def by_days(case: Case, statement: Statement) -> Rows:
    players = {market.name: market.players or 0 for market in case.markets} if _has_players(case) else {}
    totals = np.zeros((MOST_DAYS, 2))
    for row in statement.assignments:
        weight = players.get(row.msa, row.market_size) * row.portion
        totals[min(max(math.ceil(row.days or 1), 1), MOST_DAYS) - 1] += weight, row.orders
    shares = totals / np.maximum(totals.sum(axis=0), 1e-300)
    names = ["1 day", *(f"{day} days" for day in range(2, MOST_DAYS)), f"{MOST_DAYS} or more"]
    return [[names[day], *shares[day].tolist()] for day in range(np.flatnonzero(totals.any(axis=1))[-1] + 1)]


def _by_distance(case: Case, statement: Statement) -> Rows:
    """In bands of a round width. Like a band of Rates, each includes its upper limit."""
    rows = [row for row in statement.assignments if row.orders]
    lengths = np.array([case.terms.distance(row.miles or 0) for row in rows]).round(6)
    least = max(lengths.max(), 1e-6) / MOST_DAYS
    width = next(w for n in (1, 2, 2.5, 5, 10) if (w := n * 10 ** math.floor(math.log10(least))) >= least)
    bands = np.clip(np.ceil(lengths / width) - 1, 0, MOST_DAYS - 1).astype(int)
    shares = np.bincount(bands, [row.orders for row in rows]) / statement.orders
    return [[f"{n * width:,g} to {(n + 1) * width:,g}", share] for n, share in enumerate(shares.tolist())]


_by_days = by_days
