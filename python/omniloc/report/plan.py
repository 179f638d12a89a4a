"""The sheets of one solve."""

from dataclasses import asdict

from omniloc.checker.statement import Breakdown, Statement
from omniloc.messages import phrases
from omniloc.model.changes import todays_network
from omniloc.report import plan_charts
from omniloc.report.layout import FIRST_ROW, Block, Column, Contents, Page, Report, Rows, Value
from omniloc.report.parts import COMPONENTS
from omniloc.solving.result import Result

_MOST_WARNINGS = 60
COMPONENT_COLUMNS = tuple(Column(name, "money") for name, _ in COMPONENTS.values())

_SUMMARY = Block(
    "Summary",
    FIRST_ROW,
    (Column("", "wrap", 104),),
    height=12,
    column=1,
    has_header=False,
    labels=(
        ("Recommendation", "wrap"),
        ("Against today", "wrap"),
        ("Result", "wrap"),
        ("Proof", "wrap"),
        ("NPV", "money"),
        ("Bound on any plan's NPV", "money"),
        ("Gap", "gap"),
        ("Status", "text"),
        ("Warehouses", "count"),
        ("Orders a year", "count"),
        ("Average days, by orders", "decimal"),
        ("Orders in one day", "share"),
    ),
)
_WARNINGS = Block("Summary", FIRST_ROW + 14, (Column("Warnings", "text", 25), Column("", "wrap", 104)))
_MAP_NOTE = Block("Map", FIRST_ROW, (Column("", "line"),), 1, has_header=False)
_LOCATIONS = Block(
    "Locations",
    FIRST_ROW + 1,
    (
        Column("Warehouse", "text", 24),
        Column("Capacity (orders/yr)", "count", 11),
        Column("Orders a year", "count", 10),
        Column("Utilization", "share", 11),
        Column("Markets served", "count", 9),
        Column("Stores supplied", "count", 9),
        Column("Pools store stock", "text", 10),
        *COMPONENT_COLUMNS,
        Column("NPV", "money"),
    ),
)
_ASSIGNMENTS = Block(
    "Assignments",
    FIRST_ROW + 1,
    (
        Column("MSA", "text", 46),
        Column("Warehouse", "text", 20),
        Column("Days", "plain", 7),
        Column("Miles", "count", 8),
        Column("Market size (orders/yr)", "count"),
        Column("Share", "share", 9),
        Column("Orders a year", "count", 11),
        Column("Parcel cost per order", "cents", 11),
        Column("Margin a year", "money"),
        Column("Slowed to fit capacity: faster from", "text", 22),
        Column("Orders given up", "count", 10),
    ),
)
_STORES = Block(
    "Store assignments",
    FIRST_ROW + 1,
    (
        Column("MSA", "text", 46),
        Column("Warehouse", "text", 20),
        Column("Stores", "count", 9),
        Column("Pallets a year", "count"),
        Column("Miles", "count", 9),
        Column("Cost per pallet", "cents"),
        Column("Cost a year", "money"),
    ),
)
_NPV = Block(
    "NPV", FIRST_ROW + 1, (Column("By year", "text", 26), *COMPONENT_COLUMNS, Column("NPV", "money"))
)

MAP_PAGE = Page(
    "Map",
    "Who serves whom",
    "Diamonds are warehouses. "
    "Dots are markets, in the colour of their warehouse, and the largest 30 are drawn larger.",
    (_MAP_NOTE,),
    (plan_charts.MAP,),
)
SOLVE = Report(
    "solve",
    "Solve",
    (
        Page(
            "Summary",
            "Summary",
            "Every figure was priced and tested by a checker that is independent of the solver.",
            (_SUMMARY, _WARNINGS),
        ),
        MAP_PAGE,
        Page(
            "Charts",
            "Money, capacity and service",
            "The figures behind these are on NPV, Locations and Assignments.",
            (),
            (plan_charts.BRIDGE, plan_charts.UTILIZATION, plan_charts.SERVICE),
        ),
        Page(
            "Locations",
            "Warehouses to open",
            "Money is in present value over all years. Costs are negative.",
            (_LOCATIONS,),
        ),
        Page(
            "Assignments",
            "Which warehouse serves each market",
            "Margin is gross profit less parcel cost. "
            "A market is slowed when a faster open warehouse has no room for it.",
            (_ASSIGNMENTS,),
        ),
        Page(
            "Store assignments",
            "Which warehouse supplies each market's stores",
            "Only a warehouse of at least Store support capacity may supply stores.",
            (_STORES,),
        ),
        Page(
            "NPV",
            "Net present value",
            "Each part in present value, by year and by warehouse. "
            "Costs are negative, so every row and column adds up.",
            (_NPV,),
        ),
    ),
)


def signed(parts: Breakdown) -> list[Value]:
    """In the order of COMPONENT_COLUMNS, with costs negative."""
    amounts = asdict(parts)
    return [sign * amounts[part] + 0 for part, (_, sign) in COMPONENTS.items()]


def one_day_share(statement: Statement) -> float | None:
    fast = sum(row.orders for row in statement.assignments if (row.days or 0) <= 1)
    return None if statement.average_days is None else fast / statement.orders


def headline(result: Result) -> str:
    return f"Open {phrases.network(result.network, 12)}."


def plan_contents(result: Result) -> Contents:
    statement = result.statement
    assert statement is not None
    drawn = plan_charts.map_contents(result.case, statement)
    return {
        _SUMMARY: [[value] for value in _summary(result, statement)],
        _WARNINGS: _warnings(result.warnings),
        _MAP_NOTE: [] if drawn else [["There is no map, because the MSAs have no Latitude and Longitude."]],
        _LOCATIONS: _locations(statement),
        _ASSIGNMENTS: [
            [a.msa, a.warehouse, a.days, a.miles, a.market_size, a.share, a.orders, a.parcel_cost, a.margin]
            + ([a.faster_warehouse, a.orders_given_up] if a.faster_warehouse else [None, None])
            for a in statement.assignments
        ],
        _STORES: [
            [s.msa, s.warehouse, s.stores, s.pallets, s.miles, s.pallet_cost, s.annual_cost]
            for s in statement.store_assignments
        ],
        _NPV: _npv(statement),
        **plan_charts.chart_contents(result.case, statement),
        **drawn,
    }


def _summary(result: Result, statement: Statement) -> list[Value]:
    parameters, npv, gap = result.case.parameters, statement.breakdown.net, result.gap or 0
    today, chosen = dict(todays_network(result.case)), dict(result.network)
    steps = {
        "Keep": [name for name in today if chosen.get(name) == today[name]],
        "Resize": [name for name in today if chosen.get(name, today[name]) != today[name]],
        "Close": [name for name in today if name not in chosen],
        "Add": [name for name in chosen if name not in today],
    }
    change = " ".join(f"{verb} {phrases.listing(names, 8)}." for verb, names in steps.items() if names)
    speed = f", delivered in {statement.average_days:.2f} days on average" if statement.average_days else ""
    room = (
        "No plan can be better by more than "
        f"{phrases.money((result.bound or npv) - npv)} ({phrases.percent(gap)})."
    )
    proof = (
        "Proved optimal within the Optimality gap."
        if result.status == "optimal"
        else "Not proved optimal: the Time limit came first."
    )
    return [
        f"{headline(result)}\nSizes are in orders a year.",
        change if today else "No site has a Current capacity, so every warehouse is new.",
        f"The NPV over {phrases.count(parameters.years, 'year')} "
        f"at {phrases.percent(parameters.hurdle_rate)} is "
        f"{phrases.money(npv)}, from {phrases.count(statement.orders, 'order')} a year{speed}.",
        f"{proof} {room}" if gap else "Proved optimal. No plan is better.",
        npv,
        result.bound,
        gap,
        result.status,
        len(chosen),
        statement.orders,
        statement.average_days,
        one_day_share(statement),
    ]


def _warnings(warnings: tuple[str, ...]) -> Rows:
    # Those about the plan come last, and matter most.
    shown = [*warnings[-_MOST_WARNINGS:]]
    if len(warnings) > len(shown):
        shown.append(
            f"There are {len(warnings) - len(shown)} more about the inputs. Check inputs lists them."
        )
    return [[f"Warning {n}", text] for n, text in enumerate(shown, 1)] or [["None", None]]


def _locations(statement: Statement) -> Rows:
    places, parts = statement.locations, statement.breakdown
    capacity = sum(place.capacity for place in places)
    rows: list[list[Value]] = [
        [
            p.warehouse,
            p.capacity,
            p.orders,
            p.utilization,
            p.markets,
            p.stores,
            "yes" if p.pools else "no",
            *signed(p.present_value),
            p.present_value.net,
        ]
        for p in places
    ]
    counts = len(statement.assignments), sum(place.stores for place in places)
    return [
        *rows,
        [
            "Total",
            capacity,
            statement.orders,
            statement.orders / capacity,
            *counts,
            None,
            *signed(parts),
            parts.net,
        ],
    ]


def _npv(statement: Statement) -> Rows:
    def row(name: str, parts: Breakdown) -> list[Value]:
        return [name, *signed(parts), parts.net]

    total = row("Total", statement.breakdown)
    return [
        *(
            row(f"Year {year}" if year else "At opening", parts)
            for year, parts in enumerate(statement.by_year)
        ),
        total,
        [],
        ["By warehouse", *_NPV.header[1:]],
        *(row(place.warehouse, place.present_value) for place in statement.locations),
        total,
    ]
