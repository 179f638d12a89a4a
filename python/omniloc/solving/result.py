"""The answer to a solve: a checked plan with its proof, or the reason why there is none."""

from dataclasses import asdict, dataclass, field, fields
from typing import TYPE_CHECKING, Any, Literal

from omniloc.checker.statement import Assignment, Breakdown, Statement, StoreAssignment
from omniloc.model.case import Case
from omniloc.model.plan import Network, Plan

if TYPE_CHECKING:
    import pandas as pd

Status = Literal["optimal", "feasible", "infeasible", "no_plan"]

_LOCATION_COLUMNS = ("warehouse", "capacity", "orders", "utilization", "markets", "stores", "pools")


@dataclass(frozen=True)
class Result:
    """With no plan, `message` says why, every figure is None and every table is empty."""

    status: Status
    seconds: float
    case: Case = field(repr=False)
    npv: float | None = None
    bound: float | None = None
    gap: float | None = None
    message: str | None = None
    warnings: tuple[str, ...] = field(default=(), repr=False)
    plan: Plan | None = field(default=None, repr=False)
    statement: Statement | None = field(default=None, repr=False)

    @property
    def network(self) -> Network:
        return self.plan.network if self.plan else ()

    @property
    def orders(self) -> float | None:
        return self.statement.orders if self.statement else None

    @property
    def average_days(self) -> float | None:
        """Delivery days, weighted by orders."""
        return self.statement.average_days if self.statement else None

    @property
    def breakdown(self) -> dict[str, float]:
        """The parts of the NPV in present value, with costs positive."""
        return asdict(self.statement.breakdown) if self.statement else {}

    @property
    def warehouses(self) -> "pd.DataFrame":
        return _frame(self._warehouse_rows(), [*_LOCATION_COLUMNS, *_names(Breakdown), "npv"])

    @property
    def assignments(self) -> "pd.DataFrame":
        return _frame(_rows(self.statement.assignments if self.statement else ()), _names(Assignment))

    @property
    def store_assignments(self) -> "pd.DataFrame":
        rows = _rows(self.statement.store_assignments if self.statement else ())
        return _frame(rows, _names(StoreAssignment))

    def to_dict(self) -> dict[str, Any]:
        """The document that `--json` prints."""
        if self.statement is None:
            return {
                "status": self.status,
                "message": self.message,
                "seconds": self.seconds,
                "warnings": list(self.warnings),
            }
        return {
            "status": self.status,
            "npv": self.npv,
            "bound": self.bound,
            "gap": self.gap,
            "seconds": self.seconds,
            "orders": self.orders,
            "average_days": self.average_days,
            "warehouses": self._warehouse_rows(),
            "assignments": _rows(self.statement.assignments),
            "store_assignments": _rows(self.statement.store_assignments),
            "breakdown": self.breakdown,
            "warnings": list(self.warnings),
        }

    def _warehouse_rows(self) -> list[dict[str, Any]]:
        return [
            _whole({name: getattr(place, name) for name in _LOCATION_COLUMNS})
            | asdict(place.present_value)
            | {"npv": place.present_value.net}
            for place in (self.statement.locations if self.statement else ())
        ]


def _rows(records: tuple[Assignment, ...] | tuple[StoreAssignment, ...]) -> list[dict[str, Any]]:
    return [_whole(dict(vars(record))) for record in records]


def _whole(row: dict[str, Any]) -> dict[str, Any]:
    """Counts read as 600 and 1, not 600.0 and 1.0."""
    for name in ("capacity", "days", "stores"):
        if isinstance(row.get(name), float) and row[name].is_integer():
            row[name] = int(row[name])
    return row


def _names(record: type) -> list[str]:
    return [column.name for column in fields(record)]


def _frame(rows: list[dict[str, Any]], columns: list[str]) -> "pd.DataFrame":
    # pandas takes longer to import than a small case takes to solve.
    import pandas as pd

    return pd.DataFrame(rows, columns=columns)
