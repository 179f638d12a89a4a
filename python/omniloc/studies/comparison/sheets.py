"""The sheets that set scenarios side by side."""

from omniloc.messages import phrases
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
from omniloc.report.palette import BLUE
from omniloc.report.plan import COMPONENT_COLUMNS, one_day_share
from omniloc.studies.columns import FIGURES, MOST_BARS, WIDE, ZERO, figures_of, note_on, parts_of
from omniloc.studies.study import Study

_NOTES = notes_block("Compare")
_SCENARIO = Column("Scenario", "wrap", 36)
_COMPARE = Block(
    "Compare",
    BELOW_CHART + 1,
    (
        _SCENARIO,
        *FIGURES,
        Column("Orders in one day", "share", 9),
        Column("Against Optimal", "money"),
        Column("Against Current", "money"),
        Column("Network (orders/yr), or why there is no plan", "wrap", 62),
    ),
)
_COMPARE_COSTS = Block(
    "Compare costs", FIRST_ROW + 1, (_SCENARIO, *COMPONENT_COLUMNS, Column("NPV", "money"))
)
_COMPARE_BARS = chart_block(62, MOST_BARS, "Scenario", "NPV", "Zero", hides_unused=True)
COMPARE = Report(
    "compare",
    "Compare",
    (
        Page(
            "Compare",
            "Scenarios side by side",
            "Optimal is the case as it stands, and Current is today's network. "
            "Add your own on the Scenarios sheet.",
            (_NOTES, _COMPARE),
            (
                Chart(
                    "bar",
                    "NPV by scenario",
                    _COMPARE_BARS,
                    (Series("NPV", 0, 1, BLUE), ZERO),
                    (BELOW_NOTES, 0),
                    WIDE,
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
        text = ". ".join(str(part) for part in (phrases.network(result.network, 20), note_on(result)) if part)
        table.append(
            [facts["scenario"], *figures_of(result), share, facts["vs_optimal"], facts["vs_current"], text]
        )
    return {
        _NOTES: lines(study.findings),
        _COMPARE: table,
        _COMPARE_COSTS: [
            [run.facts["scenario"], *parts_of(run.result), run.result.npv] for run in study.runs
        ],
        _COMPARE_BARS: [[*row[:2], 0] for row in table[:MOST_BARS]],
    }
