"""The sheets of one solve."""

from omniloc.report import decision
from omniloc.report.layout import Contents, Report
from omniloc.report.money import COST_PAGE, NPV_PAGE, money_contents
from omniloc.report.network import ASSIGNMENTS, LOCATIONS, STORES, network_contents
from omniloc.report.plan_charts import CHARTS, chart_contents
from omniloc.report.summary import SUMMARY, summary_contents
from omniloc.report.timeline import MOVES, TIMELINE, timeline_contents
from omniloc.solving.result import Result

SOLVE = Report(
    "solve", "Solve", (SUMMARY, TIMELINE, CHARTS, LOCATIONS, ASSIGNMENTS, MOVES, STORES, NPV_PAGE, COST_PAGE)
)


def headline(result: Result) -> str:
    assert result.statement is not None
    return " ".join(decision.recommendation(result.case, result.statement))


def plan_contents(result: Result) -> Contents:
    case, statement = result.case, result.statement
    assert statement is not None
    return {
        **summary_contents(result, statement),
        **timeline_contents(case, statement, result.current.statement if result.current else None),
        **chart_contents(case, statement),
        **network_contents(case, statement),
        **money_contents(statement, case.terms),
    }
