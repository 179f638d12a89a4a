"""The rules beyond the paper, and growth, against brute force and the public cases."""

import csv
from collections import Counter
from dataclasses import replace

import pytest
from brute_force import best_npv
from small_cases import random_case, with_every_rule, with_growth

import omniloc

METHODS = ["fast", "literal"]


def close(value):
    return pytest.approx(value, rel=1e-7, abs=1e-3)


def equals_brute_force(case):
    best = best_npv(case)
    for method in METHODS:
        result = omniloc.solve(case, method=method)
        assert result.status == ("infeasible" if best is None else "optimal"), (case.name, method)
        assert best is None or (result.npv, result.bound) == (close(best), close(best)), (case.name, method)
    return result


@pytest.mark.parametrize("batch", range(4))
def test_every_rule_at_once_equals_brute_force(batch):
    seen = Counter()
    for seed in range(40 * batch, 40 * (batch + 1)):
        case = with_every_rule(random_case(seed, years=2), seed)
        result = equals_brute_force(case)
        seen["plan" if result.plan else "no plan"] += 1
        if result.plan:
            seen["split"] += bool(result.plan.splits)
            seen["service"] += bool(case.parameters.service_target)
            seen["unlimited"] += any(row["capacity"] is None for row in result.to_dict()["warehouses"])
            seen[case.parameters.demand_model] += 1
            seen.update(part for part in ("handling", "inbound", "closing") if result.breakdown[part])
    assert set(+seen) >= {"plan", "no plan", "split", "service", "unlimited", "lift", "handling", "inbound"}


@pytest.mark.parametrize("batch", range(4))
def test_growth_equals_brute_force(batch):
    built_later = 0
    for seed in range(30 * batch, 30 * (batch + 1)):
        case = random_case(seed, markets=4)
        result = equals_brute_force(with_growth(with_every_rule(case, seed) if seed % 3 else case, seed))
        built_later += result.first_network != result.network
    assert built_later, "no case builds after year 1"


@pytest.mark.parametrize("seed", range(24))
def test_fast_agrees_with_literal_on_larger_cases_with_every_rule(seed):
    case = with_every_rule(random_case(seed, 14, 5, optimality_gap=1e-4, time_limit=3600), seed)
    case = with_growth(case, seed) if seed % 2 else case
    fast = omniloc.solve(case)
    reference = omniloc.solve(
        replace(case, parameters=replace(case.parameters, solver="HiGHS")), method="literal"
    )
    assert fast.status == reference.status
    if fast.plan:
        assert fast.status == "optimal"
        assert fast.bound >= reference.npv - 1e-3
        assert reference.bound >= fast.npv - 1e-3


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("kind", ["network", "growth", "lift"])
def test_the_mixed_cases_are_proved_at_their_optima(shared, kind, method):
    folder = shared / "cases" / "mixed"
    with (folder / "optima.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["case"].startswith(kind)]
    assert rows
    for row in rows:
        case = omniloc.read(folder / row["case"], {"Optimality gap": 0, "Time limit": 3600})
        result = omniloc.solve(case, method=method)
        assert (result.status, result.npv) == ("optimal", pytest.approx(float(row["npv"]), abs=0.02)), row
