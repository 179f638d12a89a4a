"""How fast and how far a plan delivers."""

import math

from omniloc.checker.statement import Statement


def share_within(statement: Statement, days: float) -> float | None:
    """Of the last year's orders. None where days are not known."""
    fast = math.fsum(row.orders for row in statement.assignments if (row.days or 0) <= days)
    return None if statement.average_days is None else fast / statement.orders


def one_day_share(statement: Statement) -> float | None:
    return share_within(statement, 1)


def average_miles(statement: Statement) -> float | None:
    """Weighted by orders. None where a lane's length is not known."""
    if not statement.orders or any(row.miles is None for row in statement.assignments):
        return None
    return math.fsum(row.orders * (row.miles or 0) for row in statement.assignments) / statement.orders
