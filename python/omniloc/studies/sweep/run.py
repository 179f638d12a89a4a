"""One solve for each value of a parameter."""

from collections import Counter
from concurrent.futures import Executor
from itertools import pairwise

from omniloc.messages import phrases
from omniloc.messages.progress import OnProgress
from omniloc.messages.terms import Terms
from omniloc.model.case import Case
from omniloc.studies.batch import Batch
from omniloc.studies.networks import schedule_text
from omniloc.studies.study import Run, Study, caveats, last_year_note
from omniloc.studies.sweep.span import FACTOR, Number, Span, span
from omniloc.studies.sweep.usual import to_sweep


def sweep(
    case: Case,
    parameter: str | None = FACTOR,
    start: Number = None,
    stop: Number = None,
    step: Number = None,
    *,
    executor: Executor | None = None,
    progress: OnProgress | None = None,
) -> Study:
    """Solve for each value from `start` to `stop`. By default, F from 1.5 to 4.0 by 0.1.

    With None for the parameter it takes one that suits the case, as the command does.
    """
    over = span(case, parameter or to_sweep(case, (start, stop, step)), start, stop, step)
    with Batch(executor, progress) as batch:
        return sweep_over(case, over, batch)


def sweep_over(case: Case, over: Span, batch: Batch) -> Study:
    results = batch.solve(over.cases(case), "Sweep")
    runs = [
        Run(result, {"value": value}) for value, result in zip(over.values, results, strict=True) if result
    ]
    opens = Counter(name for run in runs for name, _ in run.result.network)
    details = {**over.named, "opens": dict(opens.most_common())}
    idle = over.why_idle(case)
    findings = [idle] if idle else [*_findings(case.terms, over, runs, opens), *last_year_note(runs)]
    return Study(case, tuple(runs), (*caveats(results), *findings), None in results, details)


def _findings(terms: Terms, over: Span, runs: list[Run], opens: Counter[str]) -> list[str]:
    name = over.field.name
    npv = {run.facts["value"]: run.result.npv for run in runs if run.result.npv is not None}
    if not npv and len(runs) < len(over.values):
        return []
    if not npv:
        return [f"No value of {name} gave a plan.", *filter(None, [run.result.message for run in runs[:1]])]
    first, last = next(iter(npv)), next(reversed(npv))
    plans = [run.result for run in runs if run.result.plan]
    is_phased = any(result.first_network != result.network for result in plans)
    different = len({(result.network, schedule_text(result)) for result in plans})
    noun, figures = (
        "schedule" if is_phased else "network",
        [terms.money(terms.figure(v)) for v in npv.values()],
    )
    goes = f"goes from {figures[0]} to {figures[-1]}" if len(set(figures)) > 1 else f"stays at {figures[0]}"
    sentences = [
        f"As {name} goes from {over.show(first)} to {over.show(last)}, the {terms.measure} {goes}, "
        + (f"with {different} different {noun}s." if different > 1 else f"on the same {noun}.")
    ]
    if failed := [run for run in runs if run.result.status == "infeasible"]:
        nearest = min(failed, key=lambda run: min(abs(run.facts["value"] - value) for value in npv))
        values = phrases.listing((over.show(run.facts["value"]) for run in failed), 5)
        reason = (nearest.result.message or "").removeprefix("No plan is possible.").strip()
        at = f" At {over.show(nearest.facts['value'])}:" * (len(failed) > 1)
        sentences.append(f"There is no plan at {values}." + f"{at} {reason}" * bool(reason))
    if always := [site for site, times in opens.items() if times == len(npv)]:
        when = " by the last year" * is_phased
        sentences.append(f"Open{when} at every value with a plan: {phrases.listing(always, 10)}.")
    if sometimes := [f"{site} ({times})" for site, times in opens.most_common() if times < len(npv)]:
        sentences.append(f"Open at some of the {len(npv)}: {phrases.listing(sometimes, 8)}.")
    if over.field.attribute == "max_warehouses":
        gains = [f"{terms.money(npv[b] - npv[a])} from {a} to {b}" for a, b in pairwise(sorted(npv))]
        verb = "saves" if terms.is_cost else "adds"
        sentences += [f"Allowing more warehouses {verb} {phrases.listing(gains, 5)}."] * bool(gains)
    if over.field.attribute == "service_target":
        sentences += _price_of_service(terms, over, runs, npv)
    return sentences


def _price_of_service(terms: Terms, over: Span, runs: list[Run], npv: dict[float, float]) -> list[str]:
    # Two plans that are within their gaps of each other may differ by nothing at all.
    slack = max((run.result.bound or 0) - (run.result.npv or 0) for run in runs) + 0.5
    targets = sorted(npv)
    free = [target for target in targets if npv[targets[0]] - npv[target] <= slack][-1]
    steps = [
        f"{terms.money(npv[free] - npv[target])} for {over.show(target)}"
        for target in targets
        if target > free
    ]
    sentences = []
    if free > targets[0]:
        sentences.append(f"A target of {over.show(free)} costs no more than one of {over.show(targets[0])}.")
    if steps:
        shown = steps if len(steps) <= 6 else [*steps[: -1 : len(steps) // 5 + 1], steps[-1]]
        sentences.append(f"Against {over.show(free)}, better service costs {phrases.listing(shown)}.")
    return sentences
