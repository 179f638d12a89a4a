"""The sheets of the inventory estimate."""

from dataclasses import astuple
from typing import TYPE_CHECKING

from omniloc.report.layout import FIRST_ROW, Block, Chart, Column, Contents, Page, Report, Series, chart_block
from omniloc.report.notes import BELOW_CHART, BELOW_NOTES, lines, notes_block
from omniloc.report.palette import NAVY

if TYPE_CHECKING:
    from omniloc.estimate.inventory.run import Inventory

_NOTES = notes_block("Inventory")
_MOST_SIZES = 100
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
            (_NOTES, _SIZES),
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
        _NOTES: lines(inventory.findings + inventory.warnings),
        _SIZES: [astuple(size) for size in inventory.sizes],
        _SKUS: [list(row.values()) for row in inventory.skus],
        _PER_ORDER: [[size.capacity, size.investment_per_order] for size in inventory.sizes[:_MOST_SIZES]],
    }
