"""Where to put warehouses, how large to make them and whom each serves, for the highest NPV."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from omniloc.version import __version__

if TYPE_CHECKING:
    from omniloc.inputs import read
    from omniloc.model.case import Case
    from omniloc.optimize import solve
    from omniloc.problems import InputError
    from omniloc.result import Result
    from omniloc.whatif.air import next_day_air
    from omniloc.whatif.alternatives import alternatives
    from omniloc.whatif.calibration import calibrate
    from omniloc.whatif.comparison import compare
    from omniloc.whatif.regret import regret
    from omniloc.whatif.sweep import sweep

__all__ = [
    "Case",
    "InputError",
    "Result",
    "__version__",
    "alternatives",
    "calibrate",
    "compare",
    "next_day_air",
    "read",
    "regret",
    "solve",
    "sweep",
]

# Imported on first use: set-up runs before NumPy is installed, and a command loads only what it needs.
_HOMES = {
    "Case": "omniloc.model.case",
    "InputError": "omniloc.problems",
    "Result": "omniloc.result",
    "read": "omniloc.inputs",
    "solve": "omniloc.optimize",
    "alternatives": "omniloc.whatif.alternatives",
    "calibrate": "omniloc.whatif.calibration",
    "compare": "omniloc.whatif.comparison",
    "next_day_air": "omniloc.whatif.air",
    "regret": "omniloc.whatif.regret",
    "sweep": "omniloc.whatif.sweep",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module 'omniloc' has no attribute {name!r}")
        return getattr(import_module(_HOMES[name]), name)
