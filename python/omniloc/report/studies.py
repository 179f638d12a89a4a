"""The sheets of the what-ifs."""

from itertools import pairwise

from omniloc import phrases
from omniloc.checker.statement import COMPONENTS
from omniloc.report.layout import (
    FIRST_ROW,
    Block,
    Chart,
    Column,
    Contents,
    Page,
    Report,
    Rows,
    Series,
    Value,
    chart_block,
)
from omniloc.report.notes import BELOW_CHART, BELOW_NOTES, lines, notes_block
from omniloc.report.palette import BLUE, NAVY, ORANGE, RED
from omniloc.report.plan import COMPONENT_COLUMNS, one_day_share, signed
from omniloc.result import Result
from omniloc.whatif.study import Study

_MOST_BARS, _MOST_POINTS, _MOST_DOTS = 60, 500, 1000
# As in the paper's Figure 3: a smaller market's share is mostly noise.
_LEAST_ORDERS_PLOTTED = 70

_VALUE, _NETWORK, _NOTE = (
    Column("Value", "plain", 14),
    Column("Network (orders/yr)", "wrap", 52),
    Column("Note", "wrap", 40),
)
_FIGURES = (
    Column("NPV", "money"),
    Column("Gap", "gap", 9),
    Column("Orders a year", "count", 10),
    Column("Average days", "decimal", 9),
)
_NOTES = {
    name: notes_block(name)
    for name in ("Sweep", "Compare", "Next-day air", "Calibration", "Alternatives", "Regret")
}
# Keeps 0 on the axis, or Excel would start it near the shortest bar and exaggerate the differences.
_ZERO = Series("Zero", 0, 2, None)
_WIDE, _HALF = (960, 300), (475, 300)


def _figures(result: Result) -> list[Value]:
    return [result.npv, result.gap, result.orders, result.average_days]


def _note(result: Result) -> Value:
    return result.message or ("Not proved optimal: see its gap." if result.status == "feasible" else None)


def _parts(result: Result) -> list[Value]:
    return signed(result.statement.breakdown) if result.statement else [None] * len(COMPONENTS)


_SWEEP = Block(
    "Sweep", BELOW_CHART, (_VALUE, *_FIGURES, Column("Change in NPV", "money")), spare=Column("", "count", 13)
)
_SWEEP_COSTS = Block(
    "Sweep costs",
    FIRST_ROW + 1,
    (
        _VALUE,
        *COMPONENT_COLUMNS,
        Column("NPV", "money"),
        Column("Total cost", "money"),
        Column("Cost per order shipped", "cents", 10),
        Column("Parcels' share of cost", "share", 10),
        Column("Holding's share of cost", "share", 10),
        Column("Note", "wrap", 30),
    ),
)
_SWEEP_POINTS = chart_block(1001, _MOST_POINTS, "Value", "NPV", column=45)
SWEEP = Report(
    "sweep",
    "Sweep",
    (
        Page(
            "Sweep",
            "The best network at each value",
            "Under each site is the size that it opens at, in orders a year. Change in NPV is from the row above.",
            (_NOTES["Sweep"], _SWEEP),
            (
                Chart(
                    "scatter",
                    "NPV of the best plan",
                    _SWEEP_POINTS,
                    (Series("NPV", 0, 1, NAVY, "both"),),
                    (BELOW_NOTES, 0),
                    _WIDE,
                    "Value of the swept parameter",
                ),
            ),
        ),
        Page(
            "Sweep costs",
            "The parts of the NPV at each value",
            "In present value, with costs negative. Cost per order is total cost over the orders of all years.",
            (_SWEEP_COSTS,),
        ),
    ),
)


def sweep_contents(study: Study) -> Contents:
    sites, npvs = study.details["opens"], [run.result.npv for run in study.runs]
    changes = [None if a is None or b is None else b - a for a, b in pairwise([None, *npvs])]
    table: list[list[Value]] = [[study.details["parameter"], *_SWEEP.header[1:], *sites]]
    costs: list[list[Value]] = []
    for run, change in zip(study.runs, changes, strict=True):
        result, sizes = run.result, dict(run.result.network)
        figures = _figures(result) if result.plan else ["No plan", None, None, None]
        table.append([run.facts["value"], *figures, change, *map(sizes.get, sites)])
        totals: list[Value] = [None] * 4
        if result.statement and (parts := result.statement.breakdown).cost:
            orders = result.statement.orders * result.case.parameters.years
            totals = [
                -parts.cost,
                parts.cost / orders if orders else None,
                parts.ecommerce_delivery / parts.cost,
                parts.holding / parts.cost,
            ]
        costs.append([run.facts["value"], *_parts(result), result.npv, *totals, _note(result)])
    return {
        _NOTES["Sweep"]: lines(study.findings),
        _SWEEP: [*table, ["Times open", *[None] * 5, *sites.values()]],
        _SWEEP_COSTS: costs,
        _SWEEP_POINTS: [[run.facts["value"], run.result.npv] for run in study.runs],
    }


_SCENARIO = Column("Scenario", "wrap", 36)
_COMPARE = Block(
    "Compare",
    BELOW_CHART + 1,
    (
        _SCENARIO,
        *_FIGURES,
        Column("Orders in one day", "share", 9),
        Column("Against Optimal", "money"),
        Column("Against Current", "money"),
        Column("Network (orders/yr), or why there is no plan", "wrap", 62),
    ),
)
_COMPARE_COSTS = Block(
    "Compare costs", FIRST_ROW + 1, (_SCENARIO, *COMPONENT_COLUMNS, Column("NPV", "money"))
)
_COMPARE_BARS = chart_block(62, _MOST_BARS, "Scenario", "NPV", "Zero", hides_unused=True)
COMPARE = Report(
    "compare",
    "Compare",
    (
        Page(
            "Compare",
            "Scenarios side by side",
            "Optimal is the case as it stands, and Current is today's network. Add your own on the Scenarios sheet.",
            (_NOTES["Compare"], _COMPARE),
            (
                Chart(
                    "bar",
                    "NPV by scenario",
                    _COMPARE_BARS,
                    (Series("NPV", 0, 1, BLUE), _ZERO),
                    (BELOW_NOTES, 0),
                    _WIDE,
                    has_values=True,
                ),
            ),
        ),
        Page(
            "Compare costs",
            "The parts of each scenario's NPV",
            "In present value, with costs negative.",
            (_COMPARE_COSTS,),
        ),
    ),
)


def compare_contents(study: Study) -> Contents:
    table: list[list[Value]] = []
    for run in study.runs:
        result, facts = run.result, run.facts
        share = one_day_share(result.statement) if result.statement else None
        text = ". ".join(str(part) for part in (phrases.network(result.network, 20), _note(result)) if part)
        table.append(
            [facts["scenario"], *_figures(result), share, facts["vs_optimal"], facts["vs_current"], text]
        )
    return {
        _NOTES["Compare"]: lines(study.findings),
        _COMPARE: table,
        _COMPARE_COSTS: [[run.facts["scenario"], *_parts(run.result), run.result.npv] for run in study.runs],
        _COMPARE_BARS: [[*row[:2], 0] for row in table[:_MOST_BARS]],
    }


_AIR_PLANS = Block(
    "Next-day air",
    BELOW_NOTES + 1,
    (
        Column("Plan", "text", 46),
        Column("NPV", "money", 18),
        Column("Gap", "gap"),
        Column("Orders a year", "count"),
    ),
    3,
)
_AIR_MARKETS = Block(
    "Next-day air",
    BELOW_NOTES + 6,
    (
        Column("Market flown to", "text", 46),
        Column("From", "text", 18),
        Column("Days today", "plain"),
        Column("Orders today", "count"),
        Column("Orders by air", "count"),
        Column("Premium a year", "money", 16),
    ),
)
AIR = Report(
    "air",
    "Next-day air",
    (
        Page(
            "Next-day air",
            "Next-day air in place of new warehouses",
            "Today's network keeps its assignments, and flies to the markets that only the best plan reaches in one day.",
            (_NOTES["Next-day air"], _AIR_PLANS, _AIR_MARKETS),
        ),
    ),
)


def air_contents(study: Study) -> Contents:
    plans: list[list[Value]] = [[run.facts["scenario"], *_figures(run.result)[:3]] for run in study.runs]
    if study.details:
        plans.append(
            [
                "Current, with air (priced, not solved)",
                study.details["npv_with_air"],
                None,
                study.details["orders_with_air"],
            ]
        )
    markets = [list(market.values()) for market in study.details.get("markets", ())]
    return {_NOTES["Next-day air"]: lines(study.findings), _AIR_PLANS: plans, _AIR_MARKETS: markets}


_ERRORS = Block(
    "Calibration",
    BELOW_CHART + 1,
    (
        Column("F", "plain", 9),
        Column("Typical error in a market (orders/yr)", "decimal", 20),
        Column("Modelled less actual, in all", "count", 16),
        *_FIGURES,
        Column("Note", "wrap", 48),
    ),
)
_MARKET_FIT = Block(
    "Market fit",
    FIRST_ROW + 1,
    (
        Column("MSA", "text", 46),
        Column("Days", "plain", 7),
        *(
            Column(name, "count")
            for name in (
                "Market size (orders/yr)",
                "Actual orders",
                "Modelled orders",
                "Modelled less actual",
            )
        ),
        Column("Actual share", "share"),
        Column("Modelled share", "share"),
    ),
)
_ERROR_POINTS = chart_block(1001, _MOST_POINTS, "F", "Error", column=47)
_SHARE_POINTS = chart_block(1001, _MOST_DOTS, "Days", "Actual", "Days", "Modelled", column=49)
CALIBRATE = Report(
    "calibrate",
    "Calibrate",
    (
        Page(
            "Calibration",
            "The Market share factor that fits your orders",
            "Today's network is solved at each F. The typical error is the root mean square over markets with Actual orders.",
            (_NOTES["Calibration"], _ERRORS),
            (
                Chart(
                    "scatter",
                    "Typical error at each F",
                    _ERROR_POINTS,
                    (Series("Error", 0, 1, NAVY, "both"),),
                    (BELOW_NOTES, 0),
                    _HALF,
                    "Market share factor",
                    "Orders a year",
                    "count",
                ),
                Chart(
                    "scatter",
                    f"Share by delivery time, markets over {_LEAST_ORDERS_PLOTTED} orders",
                    _SHARE_POINTS,
                    (
                        Series("Actual", 0, 1, BLUE, "dots"),
                        Series("Modelled at the best F", 2, 3, ORANGE, "dashes", 18),
                    ),
                    (BELOW_NOTES, 0),
                    _HALF,
                    "Delivery days",
                    y_style="share",
                    has_legend=True,
                    offset=485,
                ),
            ),
        ),
        Page(
            "Market fit",
            "Actual and modelled orders by market",
            "At the best F, with the worst fits first.",
            (_MARKET_FIT,),
        ),
    ),
)


def calibration_contents(study: Study) -> Contents:
    markets = study.details["markets"]
    plotted = [m for m in markets if m["actual_orders"] > _LEAST_ORDERS_PLOTTED][:_MOST_DOTS]
    return {
        _NOTES["Calibration"]: lines(study.findings),
        _ERRORS: [[*run.facts.values(), *_figures(run.result), _note(run.result)] for run in study.runs],
        _MARKET_FIT: [list(market.values()) for market in markets],
        _ERROR_POINTS: [[run.facts["value"], run.facts["error"]] for run in study.runs],
        _SHARE_POINTS: [[m["days"], m["actual_share"], m["days"], m["modelled_share"]] for m in plotted],
    }


_ALTERNATIVES = Block(
    "Alternatives",
    BELOW_NOTES + 1,
    (
        Column("Rank", "count", 7),
        *_FIGURES,
        Column("NPV given up", "money"),
        Column("Share given up", "gap", 9),
        _NETWORK,
        Column("How it differs from the best", "wrap", 44),
    ),
)
ALTERNATIVES = Report(
    "alternatives",
    "Alternatives",
    (
        Page(
            "Alternatives",
            "Networks that come close to the best",
            "Each is the best network that is not listed above it. Its gap says how closely that was proved.",
            (_NOTES["Alternatives"], _ALTERNATIVES),
        ),
    ),
)


def alternatives_contents(study: Study) -> Contents:
    table: list[list[Value]] = []
    for run in study.runs:
        loss, top = run.facts.get("gives_up"), study.runs[0].result.npv
        share = loss / abs(top) if loss is not None and top else None
        network = phrases.network(run.result.network, 20)
        table.append(
            [
                run.facts["rank"],
                *_figures(run.result),
                loss,
                share,
                network,
                run.facts.get("differences") or _note(run.result),
            ]
        )
    return {_NOTES["Alternatives"]: lines(study.findings), _ALTERNATIVES: table}


_REGRET = Block(
    "Regret",
    BELOW_CHART + 1,
    (
        Column("Name", "text", 13),
        Column("Network (orders/yr)", "wrap", 78),
        Column("Worst loss", "money", 14),
        Column("Average loss where it has a plan", "money", 16),
        Column("Values with no plan", "count", 10),
        Column("Largest gap", "gap", 10),
    ),
)
_LOSSES = Block(
    "Regret by value", FIRST_ROW, (_VALUE, Column("Best NPV", "money")), spare=Column("", "money", 12)
)
_REGRET_BARS = chart_block(124, _MOST_BARS, "Network", "Worst loss", "Zero", hides_unused=True)
REGRET = Report(
    "regret",
    "Regret",
    (
        Page(
            "Regret",
            "The safest network to build",
            "Each network of the sweep is held fixed and assigned again at every value. Its loss is the NPV short of the best there.",
            (_NOTES["Regret"], _REGRET),
            (
                Chart(
                    "bar",
                    "Worst loss of each network that has a plan at every value",
                    _REGRET_BARS,
                    (Series("Worst loss", 0, 1, RED), _ZERO),
                    (BELOW_NOTES, 0),
                    _WIDE,
                    has_values=True,
                ),
            ),
        ),
        Page(
            "Regret by value",
            "NPV lost by each network at each value",
            'The networks are named on Regret. "No plan" marks where one cannot hold the demand, or breaks a rule.',
            (_LOSSES,),
        ),
    ),
)


def regret_contents(study: Study) -> Contents:
    details = study.details
    named = {f"Network {n}": row for n, row in enumerate(details["networks"], 1)}
    words = {"infeasible": "No plan", "no_plan": "Out of time", None: "Stopped"}
    table: list[list[Value]] = []
    for name, row in named.items():
        losses = [loss for loss in row["loss"] if loss is not None]
        network = phrases.network(tuple((site["warehouse"], site["capacity"]) for site in row["network"]), 20)
        gap = max(gap for gap in row["gap"] if gap is not None)
        table.append(
            [name, network, row["worst_loss"], sum(losses) / len(losses), row["loss"].count(None), gap]
        )
    by_value: Rows = [
        [value, best, *(words.get(row["status"][n], row["loss"][n]) for row in named.values())]
        for n, (value, best) in enumerate(zip(details["values"], details["best_npv"], strict=True))
    ]
    return {
        _NOTES["Regret"]: lines(study.findings),
        _REGRET: table,
        _LOSSES: [[details["parameter"], "Best NPV", *named], *by_value],
        _REGRET_BARS: [[row[0], row[2], 0] for row in table if row[2] is not None],
    }
