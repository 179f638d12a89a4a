"""A case: the inputs, checked and typed, with nothing derived. None means "left blank"."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from omniloc.messages.problems import Problem

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Flags = NDArray[np.bool_]


@dataclass(frozen=True)
class Parameters:
    """The Parameters sheet. Rates and shares are fractions: 15% is 0.15."""

    gross_profit_per_order: float
    hurdle_rate: float
    years: int = 5
    demand_model: Literal["service", "fixed"] = "service"
    total_annual_orders: float | None = None
    market_share_factor: float | None = None
    competitor_penalty: float = 0.1
    store_uplift: float = 0.1
    holding_rate: float | None = None
    pool_store_inventory: bool = True
    labor_savings_per_store: float = 0.0
    store_support_capacity: float = 0.0
    min_warehouses: int | None = None
    max_warehouses: int | None = None
    max_delivery_days: float | None = None
    optimality_gap: float = 0.0001
    time_limit: float = 300.0
    solver: Literal["CBC", "HiGHS"] = "CBC"


@dataclass(frozen=True)
class Market:
    """A row of MSAs."""

    name: str
    latitude: float | None = None
    longitude: float | None = None
    players: float | None = None
    median_income: float | None = None
    annual_orders: float | None = None
    competitor_chains: float = 0.0
    competitor_penalty: float | None = None
    store_uplift: float | None = None
    actual_orders: float | None = None


@dataclass(frozen=True)
class Site:
    """A row of Warehouses."""

    name: str
    msa: str | None = None
    latitude: float | None = None
    longitude: float | None = None
    status: Literal["optional", "open", "closed"] = "optional"
    required_capacity: float | None = None
    current_capacity: float | None = None
    cost_index: float = 1.0
    congested: bool = False


@dataclass(frozen=True)
class Size:
    """A row of Costs. With no warehouse it is on the menu for every site."""

    capacity: float
    opening_cost: float
    operating_cost: float = 0.0
    inventory_investment: float = 0.0
    labor_savings_per_store: float | None = None
    warehouse: str | None = None


@dataclass(frozen=True)
class StoreMarket:
    """A row of Stores: a market with at least one store."""

    msa: str
    stores: float
    pallets_per_year: float
    store_inventory: float = 0.0


@dataclass(frozen=True)
class Band:
    """A row of Rates. No limit means that the band has no end."""

    up_to_miles: float | None
    days: float | None
    parcel_cost: float | None
    pallet_cost: float | None = None


@dataclass(frozen=True, eq=False)
class Lanes:
    """Markets by sites, in the case's order. NaN is a cell that was not given."""

    days: Floats
    parcel_cost: Floats
    pallet_cost: Floats
    allowed: Flags

    @classmethod
    def blank(cls, markets: int, sites: int) -> "Lanes":
        days, parcel_cost, pallet_cost = (np.full((markets, sites), np.nan) for _ in range(3))
        return cls(days, parcel_cost, pallet_cost, np.ones((markets, sites), dtype=bool))


@dataclass(frozen=True)
class Change:
    """Sets a field of Parameters or, with a warehouse, of Site. Warehouse `*` is every site."""

    setting: str
    value: float | str | bool | None
    warehouse: str | None = None


@dataclass(frozen=True)
class Scenario:
    """Named changes to an untouched case, and the rows of Costs that exist only in it."""

    name: str
    changes: tuple[Change, ...] = ()
    sizes: tuple[Size, ...] = ()


@dataclass(frozen=True)
class Case:
    """Everything that a solve needs. Names refer to one another exactly as spelled here."""

    parameters: Parameters
    markets: tuple[Market, ...] = field(repr=False)
    sites: tuple[Site, ...] = field(repr=False)
    sizes: tuple[Size, ...] = field(repr=False)
    stores: tuple[StoreMarket, ...] = field(default=(), repr=False)
    rates: tuple[Band, ...] = field(default=(), repr=False)
    lanes: Lanes | None = field(default=None, repr=False)
    scenarios: tuple[Scenario, ...] = field(default=(), repr=False)
    # Faults on the Scenarios sheet. They stop a comparison, but not a solve.
    scenario_problems: tuple[Problem, ...] = field(default=(), repr=False)
    warnings: tuple[Problem, ...] = field(default=(), repr=False)
    name: str = "case"

    def menu(self, site: Site) -> tuple[Size, ...]:
        """The rows of Costs that apply to a site, as written, smallest first."""
        own = [size for size in self.sizes if size.warehouse == site.name]
        rows = own or [size for size in self.sizes if size.warehouse is None]
        return tuple(sorted(rows, key=lambda size: size.capacity))
