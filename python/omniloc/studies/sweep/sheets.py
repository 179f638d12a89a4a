"""The sheets of a sweep: the paper's Tables 2 and 3."""

from itertools import pairwise

from omniloc.report.layout import (
    FIRST_ROW,
    Block,
    Chart,
    Column,
    Contents,
    Page,
    Report,
    Series,
    Value,
    chart_block,
)
from omniloc.report.notes import BELOW_CHART, BELOW_NOTES, lines, notes_block
from omniloc.report.palette import NAVY
from omniloc.report.plan import COMPONENT_COLUMNS
from omniloc.studies.columns import (
    FIGURES,
    MOST_POINTS,
    VALUE,
    WIDE,
    figures_of,
    note_on,
    parts_of,
)
from omniloc.studies.study import Study

_NOTES = notes_block("Sweep")
_SWEEP = Block(
    "Sweep", BELOW_CHART, (VALUE, *FIGURES, Column("Change in NPV", "money")), spare=Column("", "count", 13)
)
_SWEEP_COSTS = Block(
    "Sweep costs",
    FIRST_ROW + 1,
    (
        VALUE,
        *COMPONENT_COLUMNS,
        Column("NPV", "money"),
        Column("Total cost", "money"),
        Column("Cost per order shipped", "cents", 10),
        Column("Parcels' share of cost", "share", 10),
        Column("Holding's share of cost", "share", 10),
        Column("Note", "wrap", 30),
    ),
)
_SWEEP_POINTS = chart_block(1001, MOST_POINTS, "Value", "NPV", column=45)
SWEEP = Report(
    "sweep",
    "Sweep",
    (
        Page(
            "Sweep",
            "The best network at each value",
            "Under each site is the size that it opens at, in orders a year. "
            "Change in NPV is from the row above.",
            (_NOTES, _SWEEP),
            (
                Chart(
                    "scatter",
                    "NPV of the best plan",
                    _SWEEP_POINTS,
                    (Series("NPV", 0, 1, NAVY, "both"),),
                    (BELOW_NOTES, 0),
                    WIDE,
                    "Value of the swept parameter",
                ),
            ),
        ),
        Page(
            "Sweep costs",
            "The parts of the NPV at each value",
            "In present value, with costs negative. "
            "Cost per order is total cost over the orders of all years.",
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
        figures = figures_of(result) if result.plan else ["No plan", None, None, None]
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
        costs.append([run.facts["value"], *parts_of(result), result.npv, *totals, note_on(result)])
    return {
        _NOTES: lines(study.findings),
        _SWEEP: [*table, ["Times open", *[None] * 5, *sites.values()]],
        _SWEEP_COSTS: costs,
        _SWEEP_POINTS: [[run.facts["value"], run.result.npv] for run in study.runs],
    }
