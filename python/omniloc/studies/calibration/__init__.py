"""Calibrate: the Market share factor at which today's network best matches the orders really seen."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

from omniloc.messages.progress import OnProgress
from omniloc.studies.description import Description, Inputs, Option, Outcome

if TYPE_CHECKING:
    from omniloc.report.layout import Report

# The range on Button settings is the sweep's, which may be of another parameter.
_FROM = Option("First F", "--from", "A", "any", "The first F to try.", blank="1.5", has_row=False)
_TO = Option("Last F", "--to", "B", "any", "The last F to try.", blank="4", has_row=False)
_STEP = Option("Step", "--step", "S", "any", "The step between values.", blank="0.1", has_row=False)


@dataclass(frozen=True)
class Options:
    start: Annotated[float | str | None, _FROM] = None
    stop: Annotated[float | str | None, _TO] = None
    step: Annotated[float | str | None, _STEP] = None


def _run(inputs: Inputs, options: Options, progress: OnProgress | None) -> Outcome:
    from omniloc.studies.calibration.run import calibrate
    from omniloc.studies.calibration.sheets import calibration_contents

    study = calibrate(inputs.case, options.start, options.stop, options.step, progress=progress)
    return study.outcome(calibration_contents)


def _report() -> "Report":
    from omniloc.studies.calibration.sheets import CALIBRATE

    return CALIBRATE


DESCRIPTION = Description(
    "calibrate",
    "find the Market share factor that best fits Actual orders",
    "Calibrate",
    "Which Market share factor fits your actual orders?",
    Options,
    _run,
    _report,
)
