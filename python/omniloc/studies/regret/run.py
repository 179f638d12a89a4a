"""What each network loses if the swept parameter turns out to be different."""

from concurrent.futures import Executor
from typing import Any

from omniloc.messages import phrases
from omniloc.messages.progress import OnProgress
from omniloc.model.case import Case
from omniloc.model.changes import on_network
from omniloc.model.plan import Network
from omniloc.solving.result import Result
from omniloc.studies.batch import solve_all
from omniloc.studies.study import Study, caveats
from omniloc.studies.sweep import FACTOR
from omniloc.studies.sweep.run import Number, Span, span, sweep_over

# Every value may bring its own network, so the solves grow with the square of this.
MAX_VALUES = 60


def regret(
    case: Case,
    parameter: str = FACTOR,
    start: Number = None,
    stop: Number = None,
    step: Number = None,
    *,
    executor: Executor | None = None,
    progress: OnProgress | None = None,
) -> Study:
    """Hold each network of a sweep, assign again at every value, and compare with the best there."""
    over = span(parameter, start, stop, step, MAX_VALUES)
    swept = sweep_over(case, over, executor, progress)
    best = {run.facts["value"]: run.result for run in swept.runs if run.result.plan}
    networks = list(dict.fromkeys(result.network for result in best.values()))
    held: dict[tuple[Network, float], Result | None] = {(r.network, value): r for value, r in best.items()}
    missing = [(network, value) for network in networks for value in best if (network, value) not in held]
    held |= dict.fromkeys(missing)
    if not swept.interrupted:
        cases = [over.at(on_network(case, network), value) for network, value in missing]
        held |= zip(missing, solve_all(cases, executor, progress, "Regret", explain=False), strict=True)

    # A held network can beat the sweep's own plan by less than the gap.
    top = {v: max(r.npv for n in networks if (r := held[n, v]) and r.npv is not None) for v in best}
    rows: list[dict[str, Any]] = []
    for network in networks:
        results = [held[network, value] for value in best]
        npvs = [result.npv if result else None for result in results]
        losses = [None if npv is None else top[value] - npv for value, npv in zip(best, npvs, strict=True)]
        known = [loss for loss in losses if loss is not None]
        rows.append(
            {
                "network": [{"warehouse": name, "capacity": size} for name, size in network],
                "worst_loss": max(known) if len(known) == len(losses) else None,
                "npv": npvs,
                "loss": losses,
                "gap": [result.gap if result else None for result in results],
                "status": [result.status if result else None for result in results],
            }
        )
    rows.sort(
        key=lambda row: (row["loss"].count(None), max(loss for loss in row["loss"] if loss is not None))
    )
    safest = rows[0]["network"] if rows and rows[0]["worst_loss"] is not None else None
    details = {
        "parameter": over.field.name,
        "values": list(best),
        "best_npv": list(top.values()),
        "networks": rows,
        "safest": safest,
    }
    interrupted = swept.interrupted or None in held.values()
    findings = caveats([*held.values(), *[None] * (len(over.values) - len(swept.runs))])
    findings += [] if interrupted else _findings(over, details)
    return Study(case, swept.runs, tuple(findings), interrupted, details)


def _findings(over: Span, details: dict[str, Any]) -> list[str]:
    name, rows, values = over.field.name, details["networks"], details["values"]
    if not rows:
        return [f"No value of {name} gave a plan."]
    first = rows[0]
    network = phrases.network(tuple(tuple(site.values()) for site in first["network"]), 8)
    if details["safest"] is None:
        sentences = [f"No network has a plan at every value of {name}. {network} comes nearest."]
    else:
        worst_at = values[first["loss"].index(first["worst_loss"])]
        sentences = [
            f"The safest network is {network}.",
            f"Its worst loss is {phrases.money(first['worst_loss'])}, at a {name} of {over.show(worst_at)}.",
        ]
    if short := sum("infeasible" in row["status"] for row in rows):
        sentences.append(
            f"{short} of the {len(rows)} networks cannot hold the demand, or break a rule, at some values."
        )
    if left_out := len(over.values) - len(values):
        sentences.append(f"Left out: {phrases.count(left_out, 'value')} with no plan on any network.")
    return sentences
