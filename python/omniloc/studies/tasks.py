"""What a command or a button does between reading cells and writing them."""

from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from omniloc.estimate import sheets as estimates
from omniloc.inputs.cells.grid import Source
from omniloc.messages import phrases
from omniloc.messages.progress import OnProgress
from omniloc.model.case import Case
from omniloc.report import plan
from omniloc.report.layout import Contents, Report
from omniloc.report.studies.air import AIR, air_contents
from omniloc.report.studies.alternatives import ALTERNATIVES, alternatives_contents
from omniloc.report.studies.calibration import CALIBRATE, calibration_contents
from omniloc.report.studies.comparison import COMPARE, compare_contents
from omniloc.report.studies.regret import REGRET, regret_contents
from omniloc.report.studies.sweep import SWEEP, sweep_contents
from omniloc.solving.decision import solve
from omniloc.solving.optimize import Method
from omniloc.solving.result import Result, Status
from omniloc.studies.air import next_day_air
from omniloc.studies.alternatives import alternatives
from omniloc.studies.calibration import calibrate
from omniloc.studies.comparison import compare
from omniloc.studies.regret import regret
from omniloc.studies.study import Study
from omniloc.studies.sweep import FACTOR, sweep

# Named as on the Button settings sheet. A blank one is absent.
Options = Mapping[str, Any]


@dataclass(frozen=True)
class Outcome:
    """`contents` is None when there is nothing to show, and `sentences` then say why."""

    report: Report
    contents: Contents | None
    sentences: tuple[str, ...]
    document: dict[str, Any]
    warnings: tuple[str, ...] = ()
    status: Status = "optimal"
    interrupted: bool = False
    result: Result | None = field(default=None, repr=False)


def run_solve(case: Case, progress: OnProgress | None, method: Method = "fast") -> Outcome:
    result = solve(case, method=method, progress=progress)
    sentences = (result.message,) if result.message else (plan.headline(result), _verdict(result))
    contents = plan.plan_contents(result) if result.plan else None
    return Outcome(
        plan.SOLVE, contents, sentences, result.to_dict(), result.warnings, result.status, result=result
    )


def _verdict(result: Result) -> str:
    proof = "optimal" if result.status == "optimal" else "not proved optimal"
    gap = phrases.percent(result.gap or 0)
    return (
        f"NPV {phrases.money(result.npv or 0)}, {proof} (gap {gap}), "
        f"from {phrases.count(result.orders or 0, 'order')} a year."
    )


def run_study(action: str, case: Case, options: Options, progress: OnProgress | None) -> Outcome:
    span = [options.get(f"sweep_{part}") for part in ("from", "to", "step")]
    parameter = options.get("sweep_parameter", FACTOR)
    margin, most = options.get("alternatives_margin", 0.01), options.get("most_alternatives", 10)
    actions: dict[str, tuple[Callable[[], Study], Report, Callable[[Study], Contents]]] = {
        "sweep": (
            lambda: sweep(case, parameter, *span, progress=progress),
            SWEEP,
            sweep_contents,
        ),
        "compare": (lambda: compare(case, progress=progress), COMPARE, compare_contents),
        "air": (
            lambda: next_day_air(case, options.get("air_premium", 20), progress=progress),
            AIR,
            air_contents,
        ),
        "calibrate": (
            lambda: calibrate(case, *span, progress=progress),
            CALIBRATE,
            calibration_contents,
        ),
        "alternatives": (
            lambda: alternatives(case, margin, most, progress=progress),
            ALTERNATIVES,
            alternatives_contents,
        ),
        "regret": (
            lambda: regret(case, parameter, *span, progress=progress),
            REGRET,
            regret_contents,
        ),
    }
    run, report, to_contents = actions[action]
    study = run()
    statuses = {run.result.status for run in study.runs}
    ranking: tuple[Status, ...] = ("feasible", "optimal", "no_plan", "infeasible")
    status: Status = next((status for status in ranking if status in statuses), "no_plan")
    contents = to_contents(study) if study.runs else None
    warnings = tuple(map(str, case.warnings))
    return Outcome(report, contents, study.findings, study.to_dict(), warnings, status, study.interrupted)


def run_estimate(action: str, source: Source, options: Options, progress: OnProgress | None) -> Outcome:
    # Imported here, so that a solve loads none of it.
    from omniloc.estimate.drivers import estimate_drivers
    from omniloc.estimate.inventory import FILL_RATE, estimate_inventory
    from omniloc.estimate.uplift import estimate_uplift

    def outcome(report: Report, contents: Contents, estimate: Any) -> Outcome:
        return Outcome(report, contents, estimate.findings, asdict(estimate), estimate.warnings)

    if action == "drivers":
        names = [name for name in options.get("driver_columns", "").split(",") if name.strip()]
        drivers = estimate_drivers(source, names)
        return outcome(estimates.DRIVERS, estimates.drivers_contents(drivers), drivers)
    if action == "uplift":
        uplift = estimate_uplift(source, options.get("share_before_a_store"), progress)
        return outcome(estimates.UPLIFT, estimates.uplift_contents(uplift), uplift)
    inventory = estimate_inventory(
        source,
        options.get("capacities", ()),
        options.get("orders_in_sku_history"),
        options.get("fill_rate", FILL_RATE),
        options.get("holding_rate"),
        progress,
    )
    return outcome(estimates.INVENTORY, estimates.inventory_contents(inventory), inventory)
