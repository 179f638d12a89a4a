"""A checked plan's figures."""

from dataclasses import astuple, dataclass

# Each part of a Breakdown: its name in a report, and whether it adds to the NPV or takes from it.
COMPONENTS = {
    "gross_profit": ("Gross profit", 1),
    "labor_savings": ("Labor savings", 1),
    "ecommerce_delivery": ("Parcel delivery", -1),
    "holding": ("Inventory holding", -1),
    "operating": ("Operating cost", -1),
    "store_delivery": ("Store delivery", -1),
    "opening": ("Opening cost", -1),
}


@dataclass(frozen=True)
class Breakdown:
    """The parts of a profit, with costs positive."""

    gross_profit: float = 0.0
    labor_savings: float = 0.0
    opening: float = 0.0
    operating: float = 0.0
    holding: float = 0.0
    ecommerce_delivery: float = 0.0
    store_delivery: float = 0.0

    @property
    def cost(self) -> float:
        return self.opening + self.operating + self.holding + self.ecommerce_delivery + self.store_delivery

    @property
    def net(self) -> float:
        return self.gross_profit + self.labor_savings - self.cost

    def times(self, factor: float) -> "Breakdown":
        return Breakdown(*(factor * part for part in astuple(self)))

    def __add__(self, other: "Breakdown") -> "Breakdown":
        return Breakdown(*(a + b for a, b in zip(astuple(self), astuple(other), strict=True)))


@dataclass(frozen=True)
class Assignment:
    """A market and its warehouse. Orders and margin are a year's, and parcel cost is per order.

    `faster_warehouse` is an open one that would be quicker and earn no less, but has no room.
    """

    msa: str
    warehouse: str
    days: float | None
    miles: float | None
    market_size: float
    share: float
    orders: float
    parcel_cost: float
    margin: float
    faster_warehouse: str | None = None
    orders_given_up: float = 0.0


@dataclass(frozen=True)
class StoreAssignment:
    """A store market and the warehouse that supplies it."""

    msa: str
    warehouse: str
    stores: float
    pallets: float
    miles: float | None
    pallet_cost: float
    annual_cost: float


@dataclass(frozen=True)
class Location:
    """An open warehouse. `annual` is one year's cash without opening; `present_value` is all of it."""

    warehouse: str
    capacity: float
    orders: float
    utilization: float
    markets: int
    stores: float
    pools: bool
    annual: Breakdown
    present_value: Breakdown


@dataclass(frozen=True)
class Statement:
    """A plan that passed, priced. `by_year` is in present value and starts at year 0, the opening."""

    locations: tuple[Location, ...]
    assignments: tuple[Assignment, ...]
    store_assignments: tuple[StoreAssignment, ...]
    breakdown: Breakdown
    by_year: tuple[Breakdown, ...]
    orders: float
    average_days: float | None  # weighted by orders
