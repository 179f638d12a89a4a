"""Where to put warehouses, how large to make them and whom each serves, for the highest NPV."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from omniloc.version import __version__

if TYPE_CHECKING:
    from omniloc.inputs import read
    from omniloc.messages.problems import InputError
    from omniloc.model.case import Case
    from omniloc.solving.decision import solve
    from omniloc.solving.result import Result
    from omniloc.studies.air import next_day_air
    from omniloc.studies.alternatives import alternatives
    from omniloc.studies.calibration import calibrate
    from omniloc.studies.comparison import compare
    from omniloc.studies.regret import regret
    from omniloc.studies.sweep import sweep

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
    "InputError": "omniloc.messages.problems",
    "Result": "omniloc.solving.result",
    "read": "omniloc.inputs",
    "solve": "omniloc.solving.decision",
    "alternatives": "omniloc.studies.alternatives",
    "calibrate": "omniloc.studies.calibration",
    "compare": "omniloc.studies.comparison",
    "next_day_air": "omniloc.studies.air",
    "regret": "omniloc.studies.regret",
    "sweep": "omniloc.studies.sweep",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module 'omniloc' has no attribute {name!r}")
        return getattr(import_module(_HOMES[name]), name)
