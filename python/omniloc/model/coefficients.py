"""The case as the arrays of a binary program. Money is in present value."""

from dataclasses import dataclass

import numpy as np

from omniloc.model.case import Case, Flags, Floats, Ints, Site, Size, StoreMarket
from omniloc.model.demand import captured_orders
from omniloc.model.lanes import resolve_lanes

# Sums of orders carry rounding error, so a load may pass a capacity by this share of it.
CAPACITY_TOLERANCE = 1e-10


@dataclass(frozen=True, eq=False)
class Coefficients:
    """An option is a size that a site may open at. Options run by site, then by capacity.

    A pair that cannot be used has a value of minus infinity and no orders.
    """

    orders: Floats  # markets by sites: M
    market_value: Floats  # markets by sites: a × (p − parcel) × M
    store_value: Floats  # store markets by sites: −a × pallets × pallet cost
    site: Ints  # by option
    capacity: Floats  # by option
    option_value: Floats  # by option: a × (savings − operating − holding) − opening
    supplies_stores: Flags  # by option
    must_open: Flags  # by site
    min_open: int
    max_open: int

    @property
    def room(self) -> Floats:
        """The most orders that each option holds."""
        return self.capacity * (1 + CAPACITY_TOLERANCE)

    def ceiling(self) -> float:
        """A bound that needs no solving: every best lane, and every option that pays for itself."""
        lanes = self.market_value.max(axis=1).sum() + self.store_value.max(axis=1).sum()
        return float(lanes + np.maximum(self.option_value, 0).sum())


def coefficients(case: Case) -> Coefficients:
    parameters = case.parameters
    annuity = float(np.sum((1 + parameters.hurdle_rate) ** -np.arange(1.0, parameters.years + 1)))
    lanes = resolve_lanes(case)

    orders = captured_orders(case, lanes.days)
    market_value = annuity * (parameters.gross_profit_per_order - lanes.parcel_cost) * orders
    usable = lanes.allowed & ~np.isnan(market_value)
    if parameters.max_delivery_days is not None:
        usable &= lanes.days <= parameters.max_delivery_days

    position = {market.name: i for i, market in enumerate(case.markets)}
    rows = [position[row.msa] for row in case.stores]
    pallets = np.array([row.pallets_per_year for row in case.stores], dtype=float)
    store_value = -annuity * pallets[:, None] * lanes.pallet_cost[rows]

    stores = {row.msa: row for row in case.stores}
    options = [
        (j, size.capacity, _option_value(case, site, size, stores.get(site.msa or ""), annuity))
        for j, site in enumerate(case.sites)
        if site.status != "closed"
        for size in case.menu(site)
        if site.required_capacity in (None, size.capacity)
    ]
    site, capacity, option_value = np.array(options, dtype=float).reshape(-1, 3).T
    return Coefficients(
        orders=np.where(usable, orders, 0.0),
        market_value=np.where(usable, market_value, -np.inf),
        store_value=np.where(lanes.allowed[rows] & ~np.isnan(store_value), store_value, -np.inf),
        site=site.astype(np.intp),
        capacity=capacity,
        option_value=option_value,
        supplies_stores=capacity >= parameters.store_support_capacity,
        must_open=np.array([site.status == "open" for site in case.sites]),
        min_open=parameters.min_warehouses or 0,
        max_open=len(case.sites) if parameters.max_warehouses is None else parameters.max_warehouses,
    )


def _option_value(case: Case, site: Site, size: Size, stores: StoreMarket | None, annuity: float) -> float:
    parameters = case.parameters
    index = site.cost_index if size.warehouse is None else 1.0
    opening = 0.0 if size.capacity == site.current_capacity else index * size.opening_cost
    inventory, savings = size.inventory_investment, 0.0
    if stores and parameters.pool_store_inventory and not site.congested:
        inventory = max(0.0, inventory - stores.store_inventory)
        per_store = size.labor_savings_per_store
        savings = stores.stores * (parameters.labor_savings_per_store if per_store is None else per_store)
    holding = (parameters.holding_rate or 0.0) * inventory
    return annuity * (savings - index * size.operating_cost - holding) - opening
