"""The sheet for next-day air."""

from omniloc.report.layout import (
    Block,
    Column,
    Contents,
    Page,
    Report,
    Value,
)
from omniloc.report.notes import BELOW_NOTES, lines, notes_block
from omniloc.studies.columns import figures_of
from omniloc.studies.study import Study

_NOTES = notes_block("Next-day air")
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
            "Today's network keeps its assignments, and flies to "
            "the markets that only the best plan reaches in one day.",
            (_NOTES, _AIR_PLANS, _AIR_MARKETS),
        ),
    ),
)


def air_contents(study: Study) -> Contents:
    plans: list[list[Value]] = [[run.facts["scenario"], *figures_of(run.result)[:3]] for run in study.runs]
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
    return {_NOTES: lines(study.findings), _AIR_PLANS: plans, _AIR_MARKETS: markets}
