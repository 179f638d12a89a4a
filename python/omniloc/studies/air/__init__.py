"""Next-day air: could today's network match the optimum's one-day service by flying the parcels?"""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

from omniloc.messages.progress import OnProgress
from omniloc.studies.description import Description, Inputs, Option, Outcome

if TYPE_CHECKING:
    from omniloc.report.layout import Report

PREMIUM = Option(
    "Air premium",
    "--premium",
    "MONEY",
    "number",
    "What next-day air adds to the cost of a parcel.",
    "$/order",
    decimals=2,
)


@dataclass(frozen=True)
class Options:
    premium: Annotated[float, PREMIUM] = 20.0


def _run(inputs: Inputs, options: Options, progress: OnProgress | None) -> Outcome:
    from omniloc.studies.air.run import next_day_air
    from omniloc.studies.air.sheets import air_contents

    study = next_day_air(inputs.case, options.premium, progress=progress)
    return study.outcome(air_contents)


def _report() -> "Report":
    from omniloc.studies.air.sheets import AIR

    return AIR


DESCRIPTION = Description(
    "air",
    "price next-day air from today's network",
    "Next-day air",
    "Could air freight from today's network do as well?",
    Options,
    _run,
    _report,
)
