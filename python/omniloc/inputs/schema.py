"""The catalogue of a case's sheets. Each is described in sheets/, beside the code that reads it."""

from omniloc.inputs.sheets.assumptions import ASSUMED_FIGURES
from omniloc.inputs.sheets.costs import COSTS
from omniloc.inputs.sheets.lanes import LANES, MATRIX_SHEETS
from omniloc.inputs.sheets.markets import MSAS
from omniloc.inputs.sheets.parameters import BUTTON_SETTINGS, PARAMETER_FIELDS, PARAMETERS
from omniloc.inputs.sheets.rates import RATES
from omniloc.inputs.sheets.scenarios import SCENARIOS
from omniloc.inputs.sheets.sites import WAREHOUSES
from omniloc.inputs.sheets.stores import STORES
from omniloc.inputs.sheets.suppliers import SUPPLIERS

CASE_SHEETS = (
    PARAMETERS,
    MSAS,
    WAREHOUSES,
    COSTS,
    STORES,
    RATES,
    LANES,
    SUPPLIERS,
    SCENARIOS,
    ASSUMED_FIGURES,
)

__all__ = [
    "ASSUMED_FIGURES",
    "BUTTON_SETTINGS",
    "CASE_SHEETS",
    "COSTS",
    "LANES",
    "MATRIX_SHEETS",
    "MSAS",
    "PARAMETERS",
    "PARAMETER_FIELDS",
    "RATES",
    "SCENARIOS",
    "STORES",
    "SUPPLIERS",
    "WAREHOUSES",
]
