"""The SKUs and the inventory investment that each warehouse size needs."""

import math
import time
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import NormalDist
from typing import Any, NamedTuple

import numpy as np

from omniloc.estimate.history import Skus, optional_table, read_skus
from omniloc.estimate.inventory.smoothing import HOLDOUT, METHODS, best_forecasts
from omniloc.inputs import schema
from omniloc.inputs.cells.grid import Source
from omniloc.inputs.log import Log
from omniloc.inputs.sheets.settings import read_parameters
from omniloc.inputs.tables.columns import Converter
from omniloc.messages.phrases import listing, money, number, percent
from omniloc.messages.problems import InputError
from omniloc.messages.progress import OnProgress, Progress
from omniloc.model.case import Floats
from omniloc.solver.job import Clock
from omniloc.solver.programs.choices import choose

LEAST_MONTHS = 12 + HOLDOUT
# Column 0 of a policy table is "not stocked". These are the cycle service levels of the rest.
LEVELS = (0.5, 0.7, 0.8, 0.9, 0.95, 0.98, 0.99)
FILL_RATE = 0.9
_PAPERS_SIZES = (25_000.0, 50_000.0, 75_000.0, 125_000.0, 250_000.0)
_TEXTBOOK_HOLDING_RATE = 0.25


@dataclass(frozen=True)
class SizeEstimate:
    """`gap` is how far the service levels' yearly profit may be from the best."""

    capacity: float
    skus: int
    inventory_investment: float
    investment_per_order: float
    fill_rate: float
    gap: float


@dataclass(frozen=True)
class Inventory:
    sizes: tuple[SizeEstimate, ...]
    methods: dict[str, int]
    history_orders: float
    holding_rate: float
    skus: tuple[dict[str, Any], ...]
    findings: tuple[str, ...]
    warnings: tuple[str, ...]


class Policies(NamedTuple):
    """SKUs by service levels: money in stock, and units shipped from it in a year."""

    investment: Floats
    units: Floats


def estimate_inventory(
    source: Source,
    capacities: Sequence[float] = (),
    orders: float | None = None,
    fill_rate: float = FILL_RATE,
    holding_rate: float | None = None,
    progress: OnProgress | None = None,
) -> Inventory:
    """What is not given comes from the source's other sheets, or else is assumed, with a warning."""
    if progress:
        progress(Progress("Reading the history", 0, 1))
    skus, log = read_skus(source), Log()
    convert = Converter(log)

    def column(sheet: schema.Sheet, attribute: str) -> list[float]:
        table = optional_table(source, sheet, log)
        values = Converter(log, [table]).column(table, attribute) if table else []
        log.raise_problems()
        return [value for value in values if value is not None]

    assumed = []
    if not (capacities := capacities or column(schema.COSTS, "capacity")):
        capacities = _PAPERS_SIZES
        assumed.append("There is no Costs sheet, so the paper's five sizes were used.")
    if not (orders := orders or sum(column(schema.MSAS, "actual_orders"))):
        orders = float(skus.demand[:, -12:].sum())
        assumed.append(
            "There are no Actual orders, so each unit sold in the last 12 months was taken as one order."
        )
    if holding_rate is None:
        holding_rate = read_parameters(optional_table(source, schema.PARAMETERS, log), {}, convert)[0].get(
            "holding_rate"
        )
        log.raise_problems()
    if holding_rate is None:
        holding_rate = _TEXTBOOK_HOLDING_RATE
        assumed.append(f"There is no Holding rate, so {percent(holding_rate)} was assumed.")
    return inventory_from(skus, sorted(set(capacities)), orders, fill_rate, holding_rate, progress, assumed)


def inventory_from(
    skus: Skus,
    capacities: Sequence[float],
    orders: float,
    fill_rate: float,
    holding_rate: float,
    progress: OnProgress | None = None,
    assumed: Sequence[str] = (),
) -> Inventory:
    if skus.demand.shape[1] < LEAST_MONTHS:
        raise InputError(
            f"Too little history: {skus.demand.shape[1]} months. Forecasts need at least {LEAST_MONTHS}."
        )
    done: list[str] = []

    def tell(text: str) -> None:
        if progress:
            progress(Progress(text, len(done), len(METHODS) + len(capacities)))
        done.append(text)

    forecasts = best_forecasts(skus.demand, lambda name: tell(f"Forecasting: {name}"))
    if not orders or not forecasts.monthly.any():
        raise InputError(
            "Nothing was sold in the last 12 months, or is forecast to sell, so there is no stock to size."
        )
    sizes, smallest = [], np.full(len(skus.names), np.nan)
    for capacity in capacities:
        tell(f"Service levels at {number(capacity)} orders")
        # Orders add up, and their independent errors add in squares.
        scale = capacity / orders
        monthly = scale * forecasts.monthly
        table = policies(monthly, math.sqrt(scale) * forecasts.error, skus.lead_time, skus.unit_cost)
        profit = skus.unit_profit[:, None] * table.units - holding_rate * table.investment
        profit[monthly == 0, 1:] = -np.inf
        chosen = choose(
            profit, table.units, fill_rate * 12 * monthly.sum(), Clock(deadline=time.monotonic() + 600)
        )
        if chosen is None:
            most = table.units[:, -1].sum() / (12 * monthly.sum())
            raise InputError(
                f"At {number(capacity)} orders, a {percent(LEVELS[-1])} "
                "service level on every SKU fills only "
                f"{most:.2%} of demand. Ask for a lower fill rate than {percent(fill_rate)}."
            )
        at = np.arange(len(monthly)), chosen.columns
        smallest[np.isnan(smallest) & (chosen.columns > 0)] = capacity
        investment, filled = (
            float(table.investment[at].sum()),
            float(table.units[at].sum() / (12 * monthly.sum())),
        )
        gap = (chosen.bound - chosen.value) / max(abs(chosen.value), 1)
        sizes.append(
            SizeEstimate(
                capacity,
                int(np.count_nonzero(chosen.columns)),
                investment,
                investment / capacity,
                filled,
                gap,
            )
        )

    names = list(METHODS)
    rows = tuple(
        {
            "sku": name,
            "method": names[forecasts.method[n]],
            "monthly_forecast": float(forecasts.monthly[n]),
            "error": float(forecasts.error[n]),
            "first_stocked_at": None if np.isnan(smallest[n]) else float(smallest[n]),
            "service_level_at_largest": LEVELS[chosen.columns[n] - 1]
            if chosen and chosen.columns[n]
            else None,
        }
        for n, name in enumerate(skus.names)
    )
    methods = dict(Counter(names[n] for n in forecasts.method).most_common())
    findings = [
        f"A warehouse of {number(size.capacity)} orders stocks {size.skus:,} of the {len(rows):,} SKUs, for "
        f"{money(size.inventory_investment)}: ${size.investment_per_order:,.2f} for each order of capacity."
        for size in dict.fromkeys((sizes[0], sizes[-1]))
    ] + [
        f"The history is taken as {orders:,.0f} orders a year, "
        f"with a holding rate of {percent(holding_rate)} and a "
        f"fill rate of at least {percent(fill_rate)}.",
        f"Best forecasts, by SKUs: {listing(f'{name} {times:,}' for name, times in methods.items())}.",
    ]
    return Inventory(
        tuple(sizes), methods, orders, holding_rate, rows, tuple(findings), (*skus.warnings, *assumed)
    )


def policies(monthly: Floats, error: Floats, lead_time: Floats, unit_cost: Floats) -> Policies:
    """Stock is reordered monthly: half a month's forecast plus safety stock, and at least one unit."""
    normal = NormalDist()
    z = np.array([normal.inv_cdf(level) for level in LEVELS])
    shortfall = np.array([normal.pdf(k) - k * (1 - normal.cdf(k)) for k in z])
    deviation = (error * np.sqrt(lead_time))[:, None]
    investment = unit_cost[:, None] * np.maximum(1, monthly[:, None] / 2 + z * deviation)
    units = 12 * np.maximum(0, monthly[:, None] - shortfall * deviation)
    return Policies(*(np.column_stack([np.zeros(len(monthly)), table]) for table in (investment, units)))
