"""The columns and chart sizes that the what-if sheets share."""

from omniloc.report.layout import (
    Column,
    Series,
    Value,
)
from omniloc.report.parts import COMPONENTS
from omniloc.report.plan import signed
from omniloc.solving.result import Result

MOST_BARS, MOST_POINTS, MOST_DOTS = 60, 500, 1000

VALUE, NETWORK, NOTE = (
    Column("Value", "plain", 14),
    Column("Network (orders/yr)", "wrap", 52),
    Column("Note", "wrap", 40),
)
FIGURES = (
    Column("NPV", "money"),
    Column("Gap", "gap", 9),
    Column("Orders a year", "count", 13),
    Column("Average days", "decimal", 9),
)
# Keeps 0 on the axis, or Excel would start it near the shortest bar and exaggerate the differences.
ZERO = Series("Zero", 0, 2, None)
WIDE, HALF = (960, 300), (475, 300)


def figures_of(result: Result) -> list[Value]:
    return [result.npv, result.gap, result.orders, result.average_days]


def note_on(result: Result) -> Value:
    return result.message or ("Not proved optimal: see its gap." if result.status == "feasible" else None)


def parts_of(result: Result) -> list[Value]:
    return signed(result.statement.breakdown) if result.statement else [None] * len(COMPONENTS)
