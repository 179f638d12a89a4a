"""The pictures of a plan: the map, the bridge to NPV, utilization and the service profile."""

import math
from dataclasses import asdict
from itertools import zip_longest

import numpy as np

from omniloc.checker.statement import Breakdown, Statement
from omniloc.model.case import Case
from omniloc.model.lanes import site_coordinates
from omniloc.report import geography
from omniloc.report.layout import Chart, Contents, Rows, Series, Value, chart_block
from omniloc.report.palette import BLUE, GREEN, NAVY, RED, SKY, WAREHOUSES
from omniloc.report.parts import COMPONENTS

MOST_WAREHOUSES, MOST_DAYS = 40, 7
_MOST_DOTS, _MOST_LARGE_DOTS = 1500, 60

_BRIDGE = chart_block(1, 8, "Step", "Base", "Adds", "Adds below 0", "Takes", "Takes below 0", "Total")
_UTILIZATION = chart_block(11, MOST_WAREHOUSES, "Warehouse", "Utilization", hides_unused=True)
_SERVICE = chart_block(53, MOST_DAYS, "Days", "Players", "Orders", hides_unused=True)
_OUTLINE = chart_block(1001, 1500, "Outline x", "Outline y")
_MARKS = chart_block(1001, MOST_WAREHOUSES, "Warehouse", "x", "y", column=2)
_XY = [axis for _ in WAREHOUSES for axis in "xy"]
_LARGE = chart_block(1001, _MOST_LARGE_DOTS, *_XY, column=5)
_SMALL = chart_block(1001, _MOST_DOTS, *_XY, column=25)

MAP = Chart(
    "map",
    "",
    _OUTLINE,
    (
        Series("States", 0, 1, "#B8C0CC", "line"),
        *(
            Series("Markets", 2 * n, 2 * n + 1, color, "dots", size, block=block)
            for block, size in ((_SMALL, 4), (_LARGE, 8))
            for n, color in enumerate(WAREHOUSES)
        ),
        *(
            Series(
                "", 1, 2, WAREHOUSES[n % len(WAREHOUSES)], "mark", 15, range(n, n + 1), label=0, block=_MARKS
            )
            for n in range(MOST_WAREHOUSES)
        ),
    ),
    at=(4, 0),
    size=(1000, 620),
)
BRIDGE = Chart(
    "stacked",
    "From gross profit to NPV, in present value",
    _BRIDGE,
    tuple(
        Series(_BRIDGE.columns[n].name, 0, n, color)
        for n, color in enumerate((None, GREEN, GREEN, RED, RED, NAVY), 1)
    ),
    at=(3, 0),
    size=(1000, 330),
)
UTILIZATION = Chart(
    "bar",
    "Utilization by warehouse",
    _UTILIZATION,
    (Series("Utilization", 0, 1, BLUE),),
    at=(20, 0),
    size=(495, 310),
    y_style="share",
    has_values=True,
)
SERVICE = Chart(
    "column",
    "Share of players and of orders, by delivery time",
    _SERVICE,
    (Series("Players (or market size)", 0, 1, SKY), Series("Orders", 0, 2, NAVY)),
    at=(20, 0),
    offset=505,
    size=(495, 310),
    y_style="share",
    has_legend=True,
    has_values=True,
)


def chart_contents(case: Case, statement: Statement) -> Contents:
    shown = statement.locations[:MOST_WAREHOUSES]
    return {
        _BRIDGE: _bridge(statement.breakdown),
        _UTILIZATION: [[place.warehouse, place.utilization] for place in shown],
        _SERVICE: _service(case, statement),
    }


def _bridge(parts: Breakdown) -> Rows:
    """Floating columns, stacked on an invisible base. A step that crosses zero has a piece on each side."""

    def label(name: str, amount: float) -> str:
        size = (
            f"{abs(amount) / 1e6:,.2f}M"
            if max(parts.cost, parts.gross_profit) >= 5e6
            else f"{abs(amount):,.0f}"
        )
        return f"{name}\n{'−' * (amount < 0)}${size}"

    rows: list[list[Value]] = []
    level, amounts = 0.0, asdict(parts)
    for part, (name, sign) in COMPONENTS.items():
        step = sign * amounts[part]
        low, high = sorted((level, level + step))
        pieces = [max(high, 0) - max(low, 0), min(low, 0) - min(high, 0)]
        bars = [*pieces, 0, 0] if step > 0 else [0, 0, *pieces]
        rows.append([label(name, step), max(low, 0) + min(high, 0), *bars, 0])
        level += step
    return [*rows, [label("NPV", parts.net), 0, 0, 0, 0, 0, parts.net]]


def _service(case: Case, statement: Statement) -> Rows:
    if statement.average_days is None:
        return []
    has_players = all(market.players is not None for market in case.markets)
    totals = np.zeros((MOST_DAYS, 2))
    for market, row in zip(case.markets, statement.assignments, strict=True):
        weight = (market.players or 0) if has_players else row.market_size
        totals[min(max(math.ceil(row.days or 1), 1), MOST_DAYS) - 1] += weight, row.orders
    shares = totals / np.maximum(totals.sum(axis=0), 1e-300)
    names = ["1 day", *(f"{day} days" for day in range(2, MOST_DAYS)), f"{MOST_DAYS} or more"]
    return [[names[day], *shares[day].tolist()] for day in range(np.flatnonzero(totals.any(axis=1))[-1] + 1)]


def map_contents(case: Case, statement: Statement) -> Contents:
    """Nothing if no market has coordinates."""
    markets = np.array([(market.latitude, market.longitude) for market in case.markets], dtype=float)
    if np.isnan(markets).all():
        return {}
    position = {site.name: j for j, site in enumerate(case.sites)}
    names = [place.warehouse for place in statement.locations]
    sites = site_coordinates(case)[[position[name] for name in names]]
    points, outline = geography.project(np.vstack([markets, sites]))

    def cells(point: list[float]) -> list[Value]:
        return [None if math.isnan(value) else round(value, 2) for value in point]

    small, large = ([list[list[Value]]() for _ in WAREHOUSES] for _ in range(2))
    by_size = sorted(enumerate(statement.assignments), key=lambda pair: -pair[1].market_size)
    for rank, (i, row) in enumerate(by_size):
        dots = (large if rank < _MOST_LARGE_DOTS / 2 else small)[names.index(row.warehouse) % len(WAREHOUSES)]
        if len(dots) < _MOST_DOTS and not np.isnan(points[i]).any():
            dots.append(cells(points[i].tolist()))

    def side_by_side(groups: list[list[list[Value]]]) -> Rows:
        return [[cell for dot in row for cell in dot or (None, None)] for row in zip_longest(*groups)]

    marks = zip(names[:MOST_WAREHOUSES], points[len(markets) :].tolist(), strict=False)
    return {
        _OUTLINE: [cells(point) for point in outline.tolist()],
        _MARKS: [[name, *cells(point)] for name, point in marks],
        _LARGE: side_by_side(large),
        _SMALL: side_by_side(small),
    }
