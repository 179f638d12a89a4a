"""Regret: what each network loses if a parameter turns out to be different."""

from typing import TYPE_CHECKING

from omniloc.messages.progress import OnProgress
from omniloc.studies.description import Description, Inputs, Outcome
from omniloc.studies.sweep import Options

if TYPE_CHECKING:
    from omniloc.report.layout import Report


def _run(inputs: Inputs, options: Options, progress: OnProgress | None) -> Outcome:
    from omniloc.studies.regret.run import regret
    from omniloc.studies.regret.sheets import regret_contents

    study = regret(
        inputs.case, options.parameter, options.start, options.stop, options.step, progress=progress
    )
    return study.outcome(regret_contents)


def _report() -> "Report":
    from omniloc.studies.regret.sheets import REGRET

    return REGRET


DESCRIPTION = Description(
    "regret",
    "find the network that loses least across a sweep",
    "Regret",
    "Which network loses least if the parameter turns out different?",
    Options,
    _run,
    _report,
)
