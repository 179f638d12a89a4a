"""Tests a plan against each constraint, and adds up its cash."""

import math
from dataclasses import replace

from omniloc.checker.facts import Facts
from omniloc.checker.statement import Assignment, Breakdown, Location, Statement, StoreAssignment
from omniloc.model.case import Case, Site, Size
from omniloc.model.plan import Plan

# Rounding error in a sum of orders, as a share of capacity.
_TOLERANCE = 1e-9


class PlanError(Exception):
    """The plan breaks the case's rules. Each argument describes one break."""

    def __str__(self) -> str:
        return "; ".join(self.args)


def check(case: Case, plan: Plan) -> Statement:
    """Price the plan, or raise PlanError with every rule that it breaks."""
    facts = Facts(case)
    sizes = _open_sizes(facts, plan)
    if len(plan.served_by) != len(case.markets) or len(plan.supplied_by) != len(case.stores):
        raise PlanError("each market and store market needs exactly one warehouse")
    faults: list[str] = []
    assignments = []
    for market, name in zip(case.markets, plan.served_by, strict=True):
        if name not in sizes:
            faults.append(f"{market.name} is served by {name}, which is not open")
        elif assignment := facts.serve(market.name, name):
            assignments.append(assignment)
        else:
            faults.append(f"{market.name} is served by {name} on a lane that cannot be used")
    supplies = []
    for row, name in zip(case.stores, plan.supplied_by, strict=True):
        if name not in sizes:
            faults.append(f"the stores in {row.msa} are supplied by {name}, which is not open")
        elif sizes[name].capacity < case.parameters.store_support_capacity:
            faults.append(f"{name} is too small to supply the stores in {row.msa}")
        elif supply := facts.supply(row.msa, name):
            supplies.append(supply)
        else:
            faults.append(f"the stores in {row.msa} are supplied by {name} on a lane that cannot be used")

    rate = case.parameters.hurdle_rate
    discounts = [1 / (1 + rate) ** year for year in range(1, case.parameters.years + 1)]
    locations = [
        _location(facts, facts.sites[name], size, assignments, supplies, math.fsum(discounts))
        for name, size in sizes.items()
    ]
    faults += [
        f"{place.warehouse} takes {place.orders:,.6f} orders, over its capacity of {place.capacity:,g}"
        for place in locations
        if place.orders > place.capacity * (1 + _TOLERANCE)
    ]
    if faults:
        raise PlanError(*faults)

    annual = sum((place.annual for place in locations), Breakdown())
    breakdown = sum((place.present_value for place in locations), Breakdown())
    orders = math.fsum(row.orders for row in assignments)
    timed = orders > 0 and all(row.days is not None for row in assignments)
    return Statement(
        locations=tuple(locations),
        assignments=tuple(_with_faster_warehouse(facts, row, locations) for row in assignments),
        store_assignments=tuple(supplies),
        breakdown=breakdown,
        by_year=(Breakdown(opening=breakdown.opening), *map(annual.times, discounts)),
        orders=orders,
        average_days=math.fsum(row.orders * (row.days or 0) for row in assignments) / orders
        if timed
        else None,
    )


def _open_sizes(facts: Facts, plan: Plan) -> dict[str, Size]:
    """The row of Costs for each open site, once the network itself has passed."""
    case, sizes, faults = facts.case, dict[str, Size](), []
    for name, capacity in plan.network:
        site = facts.sites.get(name)
        rows = [row for row in case.sizes if row.warehouse == name]
        rows = rows or [row for row in case.sizes if row.warehouse is None]
        size = next((row for row in rows if row.capacity == capacity), None)
        if site is None or size is None:
            faults.append(f"{name} has no size of {capacity:,g}")
        elif name in sizes:
            faults.append(f"{name} opens at more than one size")
        elif site.status == "closed":
            faults.append(f"{name} must stay closed")
        elif site.required_capacity is not None and site.required_capacity != capacity:
            faults.append(f"{name} is not at its required capacity")
        else:
            sizes[name] = size
    opened = {name for name, _ in plan.network}
    faults += [f"{s.name} must be open" for s in case.sites if s.status == "open" and s.name not in opened]
    least, most = case.parameters.min_warehouses, case.parameters.max_warehouses
    if least is not None and len(opened) < least:
        faults.append(f"fewer than {least} warehouses are open")
    if most is not None and len(opened) > most:
        faults.append(f"more than {most} warehouses are open")
    if faults:
        raise PlanError(*faults)
    return sizes


def _location(
    facts: Facts,
    site: Site,
    size: Size,
    assignments: list[Assignment],
    supplies: list[StoreAssignment],
    annuity: float,
) -> Location:
    parameters = facts.case.parameters
    served = [row for row in assignments if row.warehouse == site.name]
    supplied = [row for row in supplies if row.warehouse == site.name]
    orders = math.fsum(row.orders for row in served)
    index = 1.0 if size.warehouse else site.cost_index
    pooled = facts.stores.get(site.msa) if site.msa and parameters.pool_store_inventory else None
    if site.congested:
        pooled = None
    saving = size.labor_savings_per_store
    if saving is None:
        saving = parameters.labor_savings_per_store
    inventory = size.inventory_investment - (pooled.store_inventory if pooled else 0)
    annual = Breakdown(
        gross_profit=parameters.gross_profit_per_order * orders,
        labor_savings=saving * pooled.stores if pooled else 0.0,
        operating=size.operating_cost * index,
        holding=(parameters.holding_rate or 0.0) * max(inventory, 0.0),
        ecommerce_delivery=math.fsum(row.orders * row.parcel_cost for row in served),
        store_delivery=math.fsum(row.annual_cost for row in supplied),
    )
    opening = 0.0 if site.current_capacity == size.capacity else size.opening_cost * index
    return Location(
        warehouse=site.name,
        capacity=size.capacity,
        orders=orders,
        utilization=orders / size.capacity if size.capacity else 0.0,
        markets=len(served),
        stores=sum(row.stores for row in supplied),
        pools=pooled is not None,
        annual=annual,
        present_value=annual.times(annuity) + Breakdown(opening=opening),
    )


def _with_faster_warehouse(facts: Facts, row: Assignment, locations: list[Location]) -> Assignment:
    """Name the open warehouse that only a lack of room keeps from serving this market sooner."""
    best = row
    for place in locations if row.days is not None else ():
        other = facts.serve(row.msa, place.warehouse)
        if (
            other is not None
            and other.days is not None
            and other.days < (best.days or 0)
            and other.margin >= row.margin
            and place.orders + other.orders > place.capacity
        ):
            best = other
    if best is row:
        return row
    return replace(row, faster_warehouse=best.warehouse, orders_given_up=best.orders - row.orders)
