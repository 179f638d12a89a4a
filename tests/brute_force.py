"""The best plans of a small case, by trying every one. It uses the checker and never the solver."""

import itertools

from omniloc.checker.facts import Facts
from omniloc.checker.rules import PlanError, check
from omniloc.model.plan import Plan


def best_by_network(case):
    """The highest NPV of each network that has a plan."""
    facts, best = Facts(case), {}
    choices = [[None, *((site.name, size.capacity) for size in case.menu(site))] for site in case.sites]
    for choice in itertools.product(*choices):
        network = tuple(filter(None, choice))
        large = [name for name, capacity in network if capacity >= case.parameters.store_support_capacity]
        supplies = [[s for name in large if (s := facts.supply(row.msa, name))] for row in case.stores]
        lanes = [[a for name, _ in network if (a := facts.serve(m.name, name))] for m in case.markets]
        fitting = [rows for rows in itertools.product(*lanes) if _fits(rows, network)]
        if not fitting or not all(supplies):
            continue
        served = max(fitting, key=lambda rows: sum(row.margin for row in rows))
        # Stores take no capacity, so each is best supplied by its cheapest lane.
        supplied = [min(rows, key=lambda row: row.annual_cost) for rows in supplies]
        plan = Plan(network, tuple(row.warehouse for row in served), tuple(row.warehouse for row in supplied))
        try:
            best[network] = check(case, plan).breakdown.net
        except PlanError:
            continue
    return best


def _fits(rows, network):
    return all(
        sum(row.orders for row in rows if row.warehouse == name) <= capacity * (1 + 1e-10)
        for name, capacity in network
    )
