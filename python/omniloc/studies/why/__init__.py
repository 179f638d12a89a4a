"""Why this plan: what each chosen warehouse is worth, and how near the other sites came."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

from omniloc.messages.progress import OnProgress
from omniloc.studies.description import Description, Inputs, Option, Outcome

if TYPE_CHECKING:
    from omniloc.report.layout import Report

SITES = Option(
    "Sites passed over",
    "--sites",
    "N",
    "whole",
    "How many of the sites not chosen Why this plan tries, nearest first.",
    "sites",
    maximum=1000,
)


@dataclass(frozen=True)
class Options:
    sites: Annotated[int, SITES] = 6


def _run(inputs: Inputs, options: Options, progress: OnProgress | None) -> Outcome:
    from omniloc.studies.why.run import why
    from omniloc.studies.why.sheets import why_contents

    return why(inputs.case, options.sites, progress=progress).outcome(why_contents)


def _report() -> "Report":
    from omniloc.studies.why.sheets import WHY

    return WHY


DESCRIPTION = Description(
    "why",
    "price the best plan without each warehouse, and with each site passed over",
    "Why this plan",
    "What is each warehouse worth, and how near did the other sites come?",
    Options,
    _run,
    _report,
)
