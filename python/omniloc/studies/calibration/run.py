"""The Market share factor at which today's network best matches the orders really seen."""

import math
from concurrent.futures import Executor
from typing import Any

from omniloc.checker.statement import Statement
from omniloc.messages.phrases import count, listing, number
from omniloc.messages.problems import InputError, Problem
from omniloc.messages.progress import OnProgress
from omniloc.model.case import Case
from omniloc.model.changes import on_network, require_todays_network
from omniloc.studies.batch import solve_all
from omniloc.studies.study import Run, Study, caveats
from omniloc.studies.sweep import FACTOR
from omniloc.studies.sweep.run import Number, span


def calibrate(
    case: Case,
    start: Number = None,
    stop: Number = None,
    step: Number = None,
    *,
    executor: Executor | None = None,
    progress: OnProgress | None = None,
) -> Study:
    """Try each F on today's network. The best has the least root mean squared error in orders by market."""
    over = span(FACTOR, start, stop, step)
    if all(market.actual_orders is None for market in case.markets):
        raise InputError(
            Problem("Calibration needs the Actual orders column. Fill it in where you know it.", "MSAs")
        )
    if case.parameters.demand_model != "service":
        raise InputError(
            Problem("F has no effect while Demand model is fixed. Set it to service.", "Parameters")
        )
    today = on_network(case, require_todays_network(case))
    results = solve_all([over.at(today, value) for value in over.values], executor, progress, "Calibrate")

    runs = []
    for value, result in zip(over.values, results, strict=True):
        if result:
            errors = [row["error"] for row in _fit(case, result.statement)] if result.statement else []
            error = math.sqrt(sum(e * e for e in errors) / len(errors)) if errors else None
            runs.append(
                Run(result, {"value": value, "error": error, "bias": sum(errors) if errors else None})
            )
    fitted = [run for run in runs if run.facts["error"] is not None]
    findings = caveats(results)
    if not fitted:
        findings.append("Today's network had no plan at any F that was tried.")
        return Study(case, tuple(runs), tuple(findings), None in results, {"best": None, "markets": []})

    best = min(fitted, key=lambda run: run.facts["error"])
    assert best.result.statement is not None
    markets = sorted(_fit(case, best.result.statement), key=lambda row: -abs(row["error"]))
    actual = sum(row["actual_orders"] for row in markets)
    findings.append(
        f"F = {number(best.facts['value'])} fits best. "
        f"It is typically {count(best.facts['error'], 'order')} out in a "
        f"market, and gives {actual + best.facts['bias']:,.0f} orders in all against an actual {actual:,.0f}."
    )
    if worst := [f"{row['msa']} ({row['error']:+,.0f})" for row in markets[:3] if abs(row["error"]) >= 0.5]:
        findings.append(f"The worst fits, as modelled less actual orders: {listing(worst)}.")
    if best is fitted[0] or best is fitted[-1]:
        findings.append("That F is at the edge of the values with a plan, so a better one may lie beyond it.")
    return Study(
        case, tuple(runs), tuple(findings), None in results, {"best": best.facts["value"], "markets": markets}
    )


def _fit(case: Case, statement: Statement) -> list[dict[str, Any]]:
    return [
        {
            "msa": market.name,
            "days": row.days,
            "market_size": row.market_size,
            "actual_orders": market.actual_orders,
            "modelled_orders": row.orders,
            "error": row.orders - market.actual_orders,
            "actual_share": market.actual_orders / row.market_size if row.market_size else None,
            "modelled_share": row.share,
        }
        for market, row in zip(case.markets, statement.assignments, strict=True)
        if market.actual_orders is not None
    ]
