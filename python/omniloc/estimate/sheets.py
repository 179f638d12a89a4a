"""The sheets of the estimates."""

from dataclasses import astuple
from typing import TYPE_CHECKING

from omniloc.report.layout import FIRST_ROW, Block, Chart, Column, Contents, Page, Report, Series, chart_block
from omniloc.report.notes import BELOW_CHART, BELOW_NOTES, lines, notes_block
from omniloc.report.palette import BLUE, NAVY, ORANGE

if TYPE_CHECKING:
    from omniloc.estimate.drivers import Drivers
    from omniloc.estimate.inventory import Inventory
    from omniloc.estimate.uplift import Uplift

_NOTES = {name: notes_block(name) for name in ("Drivers", "Uplift", "Inventory")}
_MOST_SIZES = 100

_FIT = Block(
    "Drivers",
    BELOW_NOTES,
    (Column("", "plain", 16),),
    4,
    column=1,
    has_header=False,
    labels=(
        ("Markets", "count"),
        ("R squared", "share"),
        ("Adjusted R squared", "share"),
        ("R squared of players × income", "share"),
    ),
)
_COEFFICIENTS = Block(
    "Drivers",
    BELOW_NOTES + 6,
    (
        Column("Column", "text", 32),
        *(
            Column(name, "small", 16)
            for name in (
                "Orders a year for one more",
                "Standard error",
                "95% interval from",
                "95% interval to",
                "p-value",
                "Ordinary p-value",
            )
        ),
    ),
)
DRIVERS = Report(
    "drivers",
    "Drivers",
    (
        Page(
            "Drivers",
            "What drives orders",
            "A least-squares regression of Actual orders by market, "
            "with standard errors that allow for markets of unequal size.",
            (_NOTES["Drivers"], _FIT, _COEFFICIENTS),
        ),
    ),
)


def drivers_contents(drivers: "Drivers") -> Contents:
    fit = drivers.markets, drivers.r_squared, drivers.adjusted_r_squared, drivers.players_by_income_r_squared
    return {
        _NOTES["Drivers"]: lines(drivers.findings + drivers.warnings),
        _FIT: [[figure] for figure in fit],
        _COEFFICIENTS: [astuple(row) for row in drivers.coefficients],
    }


_TO_PASTE = Block(
    "Uplift", BELOW_CHART + 1, (Column("To paste on Parameters", "text", 44), Column("Value", "share", 10)), 1
)
_EFFECTS = Block(
    "Uplift",
    BELOW_CHART + 4,
    (
        Column("MSA", "text", 44),
        Column("First store", "text", 10),
        *(Column(name, "share", 10) for name in ("Rise in revenue", "95% interval from", "95% interval to")),
        Column("p-value", "small", 9),
        Column("Ljung-Box p-value", "small", 10),
        Column("Model and notes", "wrap", 48),
    ),
)
_PATH = chart_block(1001, 36, "Month", "Observed", "Pooled", column=53)
UPLIFT = Report(
    "uplift",
    "Store uplift",
    (
        Page(
            "Uplift",
            "What a first store adds online",
            "An ARIMA intervention model for each market. "
            "A Ljung-Box p-value above 0.05 means that no pattern is left in its errors.",
            (_NOTES["Uplift"], _TO_PASTE, _EFFECTS),
            (
                Chart(
                    "scatter",
                    "Revenue above what the model expects with no store",
                    _PATH,
                    (
                        Series("Average of the markets", 0, 1, BLUE, "dots", 6),
                        Series("Pooled estimate", 0, 2, ORANGE, "line", 2),
                    ),
                    (BELOW_NOTES, 0),
                    (960, 300),
                    "Months since the first store",
                    y_style="share",
                    has_legend=True,
                ),
            ),
        ),
    ),
)


def uplift_contents(uplift: "Uplift") -> Contents:
    effects = []
    for e in uplift.markets:
        outliers = f"Outliers: {', '.join(e.outliers)}" if e.outliers else None
        notes = ". ".join(filter(None, (e.model, outliers, e.message)))
        effects.append([e.msa, e.opened, e.uplift, e.low, e.high, e.p_value, e.ljung_box_p, notes])
    controls = f"Against {len(uplift.controls)} unchanged markets" if uplift.controls else None
    return {
        _NOTES["Uplift"]: lines(uplift.findings + uplift.warnings),
        _TO_PASTE: [["Store uplift", uplift.store_uplift]],
        _EFFECTS: [
            *effects,
            [
                "All markets",
                None,
                uplift.revenue_uplift,
                uplift.low,
                uplift.high,
                uplift.p_value,
                None,
                controls,
            ],
        ],
        _PATH: [[month, rise, uplift.revenue_uplift * (month >= 0)] for month, rise in uplift.path],
    }


_SIZES = Block(
    "Inventory",
    BELOW_CHART + 1,
    (
        Column("Capacity (orders/yr)", "count", 16),
        Column("SKUs stocked", "count", 16),
        Column("Inventory investment", "money", 18),
        Column("Investment per order", "cents", 18),
        Column("Units shipped from stock", "share", 18),
        Column("Gap", "gap"),
    ),
)
_SKUS = Block(
    "SKU forecasts",
    FIRST_ROW + 1,
    (
        Column("SKU", "text", 24),
        Column("Best method", "text", 16),
        Column("Forecast (units a month)", "decimal", 14),
        Column("Error (units a month)", "decimal", 14),
        Column("Smallest size that stocks it", "count", 16),
        Column("Service level at the largest size", "share", 18),
    ),
)
_PER_ORDER = chart_block(1001, _MOST_SIZES, "Capacity", "Investment per order", column=56)
INVENTORY = Report(
    "inventory",
    "Inventory",
    (
        Page(
            "Inventory",
            "Inventory for each warehouse size",
            "Paste Inventory investment into the Costs sheet, beside the same Capacity.",
            (_NOTES["Inventory"], _SIZES),
            (
                Chart(
                    "scatter",
                    "Investment for each order of capacity",
                    _PER_ORDER,
                    (Series("Investment per order", 0, 1, NAVY, "both"),),
                    (BELOW_NOTES, 0),
                    (960, 300),
                    "Capacity, in orders a year",
                    y_style="cents",
                ),
            ),
        ),
        Page(
            "SKU forecasts",
            "The forecast and service level of each SKU",
            "At the history's own volume. The error is the root mean square over the last 12 months.",
            (_SKUS,),
        ),
    ),
)


def inventory_contents(inventory: "Inventory") -> Contents:
    return {
        _NOTES["Inventory"]: lines(inventory.findings + inventory.warnings),
        _SIZES: [astuple(size) for size in inventory.sizes],
        _SKUS: [list(row.values()) for row in inventory.skus],
        _PER_ORDER: [[size.capacity, size.investment_per_order] for size in inventory.sizes[:_MOST_SIZES]],
    }
