"""Compare: the optimum, today's network and each scenario, side by side."""

from typing import TYPE_CHECKING

from omniloc.messages.progress import OnProgress
from omniloc.studies.description import CASE, Description, Inputs, NoOptions, Outcome

if TYPE_CHECKING:
    from omniloc.report.layout import Report


def _run(inputs: Inputs, options: NoOptions, progress: OnProgress | None) -> Outcome:
    from omniloc.studies.comparison.run import compare
    from omniloc.studies.comparison.sheets import compare_contents

    study = compare(inputs.case, progress=progress)
    return study.outcome(compare_contents)


def _report() -> "Report":
    from omniloc.studies.comparison.sheets import COMPARE

    return COMPARE


DESCRIPTION = Description(
    "compare",
    "set the optimum, today's network and each scenario side by side",
    "Compare",
    "What does the best plan gain over today's network and your scenarios?",
    NoOptions,
    _run,
    _report,
    reads=(CASE, "Scenarios"),
)
