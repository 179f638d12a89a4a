"""The parameter to vary where none is named."""

from omniloc.model.case import Case
from omniloc.studies.sweep.span import FACTOR, Number, span

Range = tuple[Number, Number, Number]


def to_sweep(case: Case, given: Range) -> str:
    """Under fixed demand, what the planner chooses: a target or a count."""
    if name := _of_demand(case, given):
        return name
    if _has_service_limits(case):
        return "Service target"
    return "Demand growth" if case.grows and _matters(case, "Demand growth") else "Max warehouses"


def to_doubt(case: Case, given: Range) -> str:
    """Under fixed demand, what the planner cannot know: growth, or else distance, or else usable room."""
    unknowns = (name for name in ("Demand growth", "Road factor") if _matters(case, name))
    return _of_demand(case, given) or next(unknowns, "Max utilization")


def _of_demand(case: Case, given: Range) -> str | None:
    """A bare range is F's. So is a case that version 0.1 could state, because programs count on that."""
    rules = case.parameters
    if rules.demand_model == "lift":
        return "Lift per day"
    is_later_kind = case.terms.is_cost or case.grows or _has_service_limits(case) or case.assumed
    is_factor = rules.demand_model == "service" or given != (None, None, None) or not is_later_kind
    return FACTOR if is_factor else None


def _has_service_limits(case: Case) -> bool:
    return case.parameters.service_days is not None or case.parameters.service_miles is not None


def _matters(case: Case, name: str) -> bool:
    return span(case, name, None, None, None).why_idle(case) is None
