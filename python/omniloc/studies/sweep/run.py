"""One solve for each value of a parameter."""

from collections import Counter
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from itertools import pairwise

from omniloc.inputs.log import Log
from omniloc.inputs.schema import LARGEST_NUMBER, PARAMETER_FIELDS, Field
from omniloc.inputs.sheets.settings import find_setting, read_option
from omniloc.messages import phrases
from omniloc.messages.problems import InputError
from omniloc.messages.progress import OnProgress
from omniloc.model.case import Case, Change, Scenario
from omniloc.model.changes import apply
from omniloc.studies.batch import solve_all
from omniloc.studies.study import Run, Study, caveats
from omniloc.studies.sweep import FACTOR

MAX_POINTS = 500

Number = float | str | None


@dataclass(frozen=True)
class Span:
    """A parameter, and the values to give it."""

    field: Field
    values: tuple[float, ...]

    def at(self, case: Case, value: float) -> Case:
        return apply(case, Scenario(self.show(value), (Change(self.field.attribute, value),)))

    def show(self, value: float) -> str:
        return f"{value * 100:.6g}%" if self.field.kind == "share" else phrases.number(value)


def span(parameter: str, start: Number, stop: Number, step: Number, most: int = MAX_POINTS) -> Span:
    """Raises InputError, before any solve, for settings that make no sense."""
    log = Log()
    found = find_setting(parameter, PARAMETER_FIELDS, log, ("Sweep", None))
    log.raise_problems()
    assert found is not None
    field = replace(found.field, required=False)
    if not field.is_numeric:
        raise InputError(f"{field.name} is not a number, so it cannot be swept. Compare it as a scenario.")
    step_field = replace(field, name="The step", minimum=-LARGEST_NUMBER, positive=False)
    first, last = read_option(start, field, "Sweep from"), read_option(stop, field, "Sweep to")
    stride = read_option(step, step_field, "Sweep step")
    if field.name == FACTOR:
        first, last, stride = first or 1.5, last or 4.0, 0.1 if stride is None else stride
    elif stride is None and field.kind == "whole":
        stride = 1
    if first is None or last is None or stride is None:
        raise InputError(f"A sweep of {field.name} needs a first value, a last value and a step.")
    if stride == 0:
        raise InputError("The sweep's step is 0. Give a step that leads from the first value to the last.")
    steps = (last - first) / stride + 1e-9
    if steps < 0:
        raise InputError(
            f"A step of {stride:g} never leads from {first:g} to {last:g}. Swap them, or change its sign."
        )
    if steps >= most:
        raise InputError(f"That is {steps + 1:,.0f} values, and the limit is {most}. Use a larger step.")
    values = (round(first + n * stride, 12) + 0 for n in range(int(steps) + 1))
    return Span(field, tuple(values))


def sweep(
    case: Case,
    parameter: str = FACTOR,
    start: Number = None,
    stop: Number = None,
    step: Number = None,
    *,
    executor: Executor | None = None,
    progress: OnProgress | None = None,
) -> Study:
    """Solve for each value from `start` to `stop`. By default, F from 1.5 to 4.0 by 0.1."""
    return sweep_over(case, span(parameter, start, stop, step), executor, progress)


def sweep_over(case: Case, over: Span, executor: Executor | None, progress: OnProgress | None) -> Study:
    results = solve_all([over.at(case, value) for value in over.values], executor, progress, "Sweep")
    runs = [
        Run(result, {"value": value}) for value, result in zip(over.values, results, strict=True) if result
    ]
    opens = Counter(name for run in runs for name, _ in run.result.network)
    details = {"parameter": over.field.name, "opens": dict(opens.most_common())}
    return Study(
        case, tuple(runs), (*caveats(results), *_findings(over, runs, opens)), None in results, details
    )


def _findings(over: Span, runs: list[Run], opens: Counter[str]) -> list[str]:
    name = over.field.name
    npv = {run.facts["value"]: run.result.npv for run in runs if run.result.npv is not None}
    if not npv:
        return [f"No value of {name} gave a plan."]
    first, last = next(iter(npv)), next(reversed(npv))
    networks = len({run.result.network for run in runs if run.result.plan})
    sentences = [
        f"As {name} goes from {over.show(first)} to {over.show(last)}, the NPV goes from "
        f"{phrases.money(npv[first])} to {phrases.money(npv[last])}, "
        f"with {phrases.count(networks, 'different network')}."
    ]
    if always := [site for site, times in opens.items() if times == len(npv)]:
        sentences.append(f"Open at every value with a plan: {phrases.listing(always, 10)}.")
    if sometimes := [f"{site} ({times})" for site, times in opens.most_common() if times < len(npv)]:
        sentences.append(f"Open at some of the {len(npv)}: {phrases.listing(sometimes, 8)}.")
    if over.field.attribute == "max_warehouses":
        gains = [f"{phrases.money(npv[b] - npv[a])} from {a} to {b}" for a, b in pairwise(sorted(npv))]
        sentences += [f"Allowing more warehouses adds {phrases.listing(gains, 5)}."] * bool(gains)
    return sentences
