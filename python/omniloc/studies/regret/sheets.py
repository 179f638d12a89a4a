"""The sheets of regret."""

from omniloc.messages import phrases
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
from omniloc.report.palette import RED
from omniloc.studies.columns import MOST_BARS, VALUE, WIDE, ZERO
from omniloc.studies.study import Study

_NOTES = notes_block("Regret")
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
    "Regret by value", FIRST_ROW, (VALUE, Column("Best NPV", "money")), spare=Column("", "money", 12)
)
_REGRET_BARS = chart_block(124, MOST_BARS, "Network", "Worst loss", "Zero", hides_unused=True)
REGRET = Report(
    "regret",
    "Regret",
    (
        Page(
            "Regret",
            "The safest network to build",
            "Each network of the sweep is held fixed and assigned again at every value. "
            "Its loss is the NPV short of the best there.",
            (_NOTES, _REGRET),
            (
                Chart(
                    "bar",
                    "Worst loss of each network that has a plan at every value",
                    _REGRET_BARS,
                    (Series("Worst loss", 0, 1, RED), ZERO),
                    (BELOW_NOTES, 0),
                    WIDE,
                    has_values=True,
                ),
            ),
        ),
        Page(
            "Regret by value",
            "NPV lost by each network at each value",
            "The networks are named on Regret. "
            '"No plan" marks where one cannot hold the demand, or breaks a rule.',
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
        _NOTES: lines(study.findings),
        _REGRET: table,
        _LOSSES: [[details["parameter"], "Best NPV", *named], *by_value],
        _REGRET_BARS: [[row[0], row[2], 0] for row in table if row[2] is not None],
    }
