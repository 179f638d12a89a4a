"""Moved to each study's description."""

from typing import Any

from omniloc.studies.description import Inputs, Outcome
from omniloc.studies.registry import find
from omniloc.studies.settings import field_of


def run_study(action: str, subject: Any, options: Any, progress: Any) -> Outcome:
    study = find(action)
    assert study
    rows = {name: field_of(option).attribute for name, (option, _) in study.settings.items()}
    chosen = study.options(**{name: options[row] for name, row in rows.items() if row in options})
    return study.run(Inputs(lambda: subject, lambda: subject), chosen, progress)


def run_solve(case: Any, progress: Any) -> Outcome:
    return run_study("solve", case, {}, progress)


run_estimate = run_study
