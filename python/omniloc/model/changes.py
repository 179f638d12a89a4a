"""A scenario is a named list of changes to an untouched case."""

from dataclasses import fields, replace
from typing import Any, TypeVar

from omniloc.messages.problems import InputError, Problem
from omniloc.model.case import Case, Change, Parameters, Scenario, Site
from omniloc.model.plan import Network

_Record = TypeVar("_Record", Parameters, Site)


def apply(case: Case, scenario: Scenario) -> Case:
    """The case as the scenario has it. Later changes win."""
    parameters, sites = case.parameters, case.sites
    for change in scenario.changes:
        if change.warehouse is None:
            parameters = _changed(parameters, change)
        else:
            sites = tuple(_changed(s, change) if change.warehouse in ("*", s.name) else s for s in sites)
    replaced = {(size.warehouse, size.capacity) for size in scenario.sizes}
    sizes = (
        tuple(size for size in case.sizes if (size.warehouse, size.capacity) not in replaced) + scenario.sizes
    )
    return replace(case, parameters=parameters, sites=sites, sizes=sizes, scenarios=())


def _changed(record: _Record, change: Change) -> _Record:
    value: Any = change.value
    if value is None or (change.setting == "current_capacity" and value == 0):
        value = next(field.default for field in fields(record) if field.name == change.setting)
    return replace(record, **{change.setting: value})


def holding(network: Network) -> tuple[Change, ...]:
    """The changes that open exactly these sites at these sizes, whatever the limits on their count."""
    changes = [
        Change("min_warehouses", None),
        Change("max_warehouses", None),
        Change("status", "closed", "*"),
    ]
    for name, capacity in network:
        changes += [Change("status", "open", name), Change("required_capacity", capacity, name)]
    return tuple(changes)


def on_network(case: Case, network: Network) -> Case:
    return apply(case, Scenario("", holding(network)))


def todays_network(case: Case) -> Network:
    return tuple((site.name, site.current_capacity) for site in case.sites if site.current_capacity)


def require_todays_network(case: Case) -> Network:
    if not (network := todays_network(case)):
        message = "This needs today's network. Give each site that is open today its Current capacity."
        raise InputError(Problem(message, "Warehouses"))
    return network
