"""Alternatives: the best distinct networks near the optimum."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

from omniloc.messages.progress import OnProgress
from omniloc.studies.description import Description, Inputs, Option, Outcome

if TYPE_CHECKING:
    from omniloc.report.layout import Report

MARGIN = Option(
    "Alternatives margin",
    "--margin",
    "SHARE",
    "share",
    "How far below the optimum an alternative may be.",
    "share",
    maximum=1,
    decimals=1,
)
MOST = Option(
    "Most alternatives",
    "--most",
    "N",
    "whole",
    "The most networks to list, the optimum included.",
    "networks",
    minimum=2,
    maximum=100,
)


@dataclass(frozen=True)
class Options:
    margin: Annotated[float, MARGIN] = 0.01
    most: Annotated[int, MOST] = 10


def _run(inputs: Inputs, options: Options, progress: OnProgress | None) -> Outcome:
    from omniloc.studies.alternatives.run import alternatives
    from omniloc.studies.alternatives.sheets import alternatives_contents

    study = alternatives(inputs.case, options.margin, options.most, progress=progress)
    return study.outcome(alternatives_contents)


def _report() -> "Report":
    from omniloc.studies.alternatives.sheets import ALTERNATIVES

    return ALTERNATIVES


DESCRIPTION = Description(
    "alternatives",
    "list the best networks near the optimum",
    "Alternatives",
    "Which other networks are nearly as good?",
    Options,
    _run,
    _report,
)
