"""The optimum, today's network and each scenario, side by side."""

from concurrent.futures import Executor
from dataclasses import asdict

from omniloc.checker.statement import COMPONENTS, Statement
from omniloc.messages import phrases
from omniloc.messages.problems import InputError
from omniloc.messages.progress import OnProgress
from omniloc.model.case import Case
from omniloc.model.changes import apply, on_network, todays_network
from omniloc.solving.result import Result
from omniloc.studies.batch import solve_all
from omniloc.studies.study import Run, Study, caveats


def compare(case: Case, *, executor: Executor | None = None, progress: OnProgress | None = None) -> Study:
    """Solve the case as it stands ("Optimal"), on today's network ("Current"), and under each scenario."""
    if case.scenario_problems:
        raise InputError(case.scenario_problems)
    cases = {"Optimal": case}
    if today := todays_network(case):
        cases["Current"] = on_network(case, today)
    cases |= {scenario.name: apply(case, scenario) for scenario in case.scenarios}
    results = dict(zip(cases, solve_all(list(cases.values()), executor, progress, "Compare"), strict=True))
    best, current = results["Optimal"], results.get("Current")
    runs = tuple(
        Run(
            result,
            {"scenario": name, "vs_optimal": _gain(result, best), "vs_current": _gain(result, current)},
        )
        for name, result in results.items()
        if result
    )
    findings = caveats(results.values())
    if not today:
        findings.append("No site has a Current capacity, so there is no network of today's to compare with.")
    elif best and current and best.statement and current.statement:
        findings += _why(best.statement, current.statement)
    if failed := [name for name, result in results.items() if result and not result.plan]:
        findings.append(f"There is no plan for {phrases.quoted(failed)}. The reason is given beside it.")
    return Study(case, runs, tuple(findings), None in results.values())


def _gain(result: Result, other: Result | None) -> float | None:
    return None if other is None or other.npv is None or result.npv is None else result.npv - other.npv


def _why(best: Statement, current: Statement) -> list[str]:
    gain = best.breakdown.net - current.breakdown.net
    if abs(gain) < 0.5:
        return ["Today's network is worth as much as the best plan."]
    if gain < 0:
        return [
            f"Today's network is worth {phrases.money(-gain)} "
            "more than the best plan found under the case's rules."
        ]
    speed = ""
    if best.average_days and current.average_days:
        speed = f", in {best.average_days:.2f} days on average against {current.average_days:.2f}"
    before, after = asdict(current.breakdown), asdict(best.breakdown)
    effects = {part: sign * (after[part] - before[part]) for part, (_, sign) in COMPONENTS.items()}

    def describe(helps: bool) -> str:
        parts = sorted(
            (p for p in effects if abs(effects[p]) >= 0.5 and (effects[p] > 0) == helps),
            key=lambda p: -abs(effects[p]),
        )
        return phrases.listing(
            f"{phrases.money(abs(effects[p]))} "
            f"{'more' if after[p] > before[p] else 'less'} {COMPONENTS[p][0].lower()}"
            for p in parts[:3]
        )

    against = f", set mainly against {describe(False)}" if describe(False) else ""
    return [
        f"The best plan gains {phrases.money(gain)} of NPV over today's network. "
        f"It ships {best.orders:,.0f} orders "
        f"a year against {current.orders:,.0f}{speed}.",
        f"The gain comes from {describe(True)}{against}.",
    ]
