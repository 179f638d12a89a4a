"""What can be said of a case without solving it."""

from typing import NamedTuple

from omniloc.messages import phrases
from omniloc.messages.problems import InputError, Problem
from omniloc.model.case import Case
from omniloc.model.horizon import horizon
from omniloc.solving.causes import plain_causes


class Checked(NamedTuple):
    sentence: str
    warnings: tuple[Problem, ...]
    may_have_a_plan: bool


def check(case: Case) -> Checked:
    """What can be said of a case without solving it. Raises InputError for its scenarios."""
    if case.scenario_problems:
        raise InputError(case.scenario_problems)
    causes = plain_causes(case, horizon(case))
    warnings = (*(Problem(f"No plan is possible. {cause}") for cause in causes), *case.warnings)
    sizes = {
        "market": case.markets,
        "site": case.sites,
        "store market": case.stores,
        "scenario": case.scenarios,
    }
    found = phrases.listing(phrases.count(len(rows), noun) for noun, rows in sizes.items())
    verdict = "The inputs can be read, but no plan is possible" if causes else "No problems were found"
    sentence = f"{verdict}, with {phrases.count(len(warnings), 'warning')}. The case has {found}."
    return Checked(sentence, warnings, not causes)
