"""Networks held at one value. Where a larger network's best plan fits a smaller one, no solve is needed."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from omniloc.checker.rules import PlanError, check
from omniloc.messages.progress import OnProgress
from omniloc.model.case import Case
from omniloc.model.changes import starting_with
from omniloc.model.plan import Network, Plan
from omniloc.solving.result import Result, Status
from omniloc.studies.batch import solve_one
from omniloc.studies.networks import later_building
from omniloc.studies.sweep.span import Span


class Held(NamedTuple):
    """All that is kept of one network at one value. A whole result is slow to send between processes."""

    status: Status
    npv: float | None
    gap: float | None
    later: str

    @classmethod
    def of(cls, result: Result) -> "Held":
        return cls(result.status, result.npv, result.gap, later_building(result))


class Proof(NamedTuple):
    """A plan, each site's greatest load in it, and the most that another plan on its network could add."""

    plan: Plan
    loads: dict[str, float]
    slack: float

    @classmethod
    def of(cls, result: Result) -> "Proof | None":
        if not (result.plan and result.statement) or result.case.parameters.phased_building:
            return None
        loads: dict[str, float] = {}
        for place in (place for year in result.statement.years for place in year.locations):
            loads[place.warehouse] = max(place.orders, loads.get(place.warehouse, 0.0))
        return cls(result.plan, loads, (result.bound or 0.0) - (result.npv or 0.0))


def hold(
    over: Span,
    value: float,
    networks: Sequence[Network],
    known: Proof | None,
    case: Case,
    progress: OnProgress,
) -> dict[Network, Held]:
    proofs, cells = [known] if known else [], {}
    for network in sorted(networks, key=lambda network: [size for _, size in network], reverse=True):
        held = over.at(starting_with(case, network), value)
        cell = next(filter(None, (_borrowed(held, network, proof) for proof in proofs)), None)
        if cell is None:
            result = solve_one(held, progress, explain=False)
            cell, proofs = Held.of(result), [*proofs, *filter(None, [Proof.of(result)])]
        cells[network] = cell
    return cells


def _borrowed(case: Case, network: Network, proof: Proof) -> Held | None:
    """Smaller sizes at the same sites allow no new assignment, and change the worth of each by the same sum.

    So a plan that still fits is as near to the best as it was.
    """
    larger, rules = dict(proof.plan.network), case.parameters
    if larger.keys() != dict(network).keys() or not all(
        proof.loads[name] / rules.max_utilization <= size <= larger[name] for name, size in network
    ):
        return None
    earlier = tuple(replace(year, network=network) for year in proof.plan.earlier)
    with suppress(PlanError):
        parts = check(case, replace(proof.plan, network=network, earlier=earlier)).breakdown
        # As in a solve, a gross profit that no plan can change must not flatter the gap.
        stakes = [parts.net, *[parts.gross_profit - parts.net] * (rules.demand_model == "fixed")]
        gaps = [proof.slack / max(abs(stake), 1) for stake in stakes]
        if max(gaps) <= rules.optimality_gap:
            return Held("optimal", parts.net, gaps[0], "")
    return None
