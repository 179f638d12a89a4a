"""Sweep: one solve for each value of a parameter."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

from omniloc.messages.progress import OnProgress
from omniloc.studies.description import Description, Inputs, Option, Outcome

if TYPE_CHECKING:
    from omniloc.report.layout import Report

_PARAMETER = Option(
    "Sweep parameter",
    "--parameter",
    "NAME",
    "name",
    "The parameter that Sweep and Regret vary.",
    blank="Market share factor, where demand follows it",
)
_FROM = Option("Sweep from", "--from", "A", "any", "Its first value.", blank="1.5 for F")
_TO = Option("Sweep to", "--to", "B", "any", "Its last value.", blank="4 for F")
_STEP = Option("Sweep step", "--step", "S", "any", "The step between values.", blank="0.1 for F")


@dataclass(frozen=True)
class Options:
    parameter: Annotated[str | None, _PARAMETER] = None
    start: Annotated[float | str | None, _FROM] = None
    stop: Annotated[float | str | None, _TO] = None
    step: Annotated[float | str | None, _STEP] = None


def _run(inputs: Inputs, options: Options, progress: OnProgress | None) -> Outcome:
    from omniloc.studies.sweep.run import sweep
    from omniloc.studies.sweep.sheets import sweep_contents

    study = sweep(
        inputs.case, options.parameter, options.start, options.stop, options.step, progress=progress
    )
    return study.outcome(sweep_contents)


def _report() -> "Report":
    from omniloc.studies.sweep.sheets import SWEEP

    return SWEEP


DESCRIPTION = Description(
    "sweep",
    "solve once for each value of a parameter",
    "Sweep",
    "How does the best network change with one parameter?",
    Options,
    _run,
    _report,
)
