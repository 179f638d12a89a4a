"""The three estimates."""

from dataclasses import asdict, dataclass
from importlib import import_module
from typing import Annotated, Any

from omniloc.messages.progress import OnProgress
from omniloc.studies.description import CASE, Description, Inputs, Option, Outcome

_COLUMNS = Option(
    "Driver columns",
    "--columns",
    "A,B",
    "name",
    "Numeric columns of MSAs that may explain Actual orders, with commas between.",
    blank="Players, Median income, Stores, Competitor chains",
)
_SHARE = Option(
    "Share before a store",
    "--share",
    "SHARE",
    "share",
    "The market share that turns a rise in revenue into Store uplift.",
    "share",
    "from today's network",
    maximum=1,
    positive=True,
    decimals=1,
)
_CAPACITY = Option(
    "Capacity",
    "--capacity",
    "ORDERS",
    "number",
    "A size, in place of those on Costs. May be repeated.",
    "orders/yr",
    positive=True,
    has_row=False,
    repeats=True,
)
_ORDERS = Option(
    "Orders in SKU history",
    "--orders",
    "N",
    "number",
    "The orders a year that the SKU history came from.",
    "orders/yr",
    "the sum of Actual orders",
    positive=True,
)
_FILL_RATE = Option(
    "Fill rate",
    "--fill-rate",
    "SHARE",
    "share",
    "The least share of units that each size must ship from stock.",
    "share",
    maximum=1,
    decimals=1,
)
_HOLDING = Option(
    "Holding rate",
    "--holding-rate",
    "SHARE",
    "share",
    "In place of the parameter.",
    "share",
    maximum=3,
    has_row=False,
)


@dataclass(frozen=True)
class DriversOptions:
    columns: Annotated[str, _COLUMNS] = ""


@dataclass(frozen=True)
class UpliftOptions:
    share: Annotated[float | None, _SHARE] = None


@dataclass(frozen=True)
class InventoryOptions:
    capacities: Annotated[tuple[float, ...], _CAPACITY] = ()
    orders: Annotated[float | None, _ORDERS] = None
    fill_rate: Annotated[float, _FILL_RATE] = 0.9
    holding_rate: Annotated[float | None, _HOLDING] = None


def _sheets() -> Any:
    return import_module("omniloc.estimate.sheets")


def _drivers(inputs: Inputs, options: DriversOptions, progress: OnProgress | None) -> Outcome:
    from omniloc.estimate.drivers import estimate_drivers

    found = estimate_drivers(inputs.source, [name for name in options.columns.split(",") if name.strip()])
    return Outcome(_sheets().drivers_contents(found), found.findings, asdict(found), found.warnings)


def _uplift(inputs: Inputs, options: UpliftOptions, progress: OnProgress | None) -> Outcome:
    from omniloc.estimate.uplift import estimate_uplift

    found = estimate_uplift(inputs.source, options.share, progress)
    return Outcome(_sheets().uplift_contents(found), found.findings, asdict(found), found.warnings)


def _inventory(inputs: Inputs, options: InventoryOptions, progress: OnProgress | None) -> Outcome:
    from omniloc.estimate.inventory import estimate_inventory

    found = estimate_inventory(
        inputs.source, options.capacities, options.orders, options.fill_rate, options.holding_rate, progress
    )
    return Outcome(_sheets().inventory_contents(found), found.findings, asdict(found), found.warnings)


DRIVERS = Description(
    "drivers",
    "what explains Actual orders by market",
    "Drivers",
    "What explains your orders in each market?",
    DriversOptions,
    _drivers,
    lambda: _sheets().DRIVERS,
    group="estimate",
    reads=("MSAs", "Stores"),
    needs_case=False,
)
UPLIFT = Description(
    "uplift",
    "what a first store adds online",
    "Store uplift",
    "What does a first store add online? It reads Revenue history.",
    UpliftOptions,
    _uplift,
    lambda: _sheets().UPLIFT,
    group="estimate",
    reads=(CASE, "Revenue history"),
    needs_case=False,
)
INVENTORY = Description(
    "inventory",
    "the SKUs and investment for each size",
    "Inventory",
    "How much stock does each size need? It reads SKU history.",
    InventoryOptions,
    _inventory,
    lambda: _sheets().INVENTORY,
    group="estimate",
    reads=("Parameters", "MSAs", "Costs", "SKU history"),
    needs_case=False,
)
