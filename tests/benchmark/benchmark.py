"""Measures speed and memory. Run it alone: python tests/benchmark/benchmark.py [SECTION]...

Both sides of each comparison run here, in the same run. docs/performance.md has the current figures.
"""

import csv
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from dataclasses import replace
from functools import partial
from multiprocessing import get_context
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"
sys.path += [str(Path(__file__).parents[2] / folder) for folder in ("tests", "python/scripts")]

import numpy as np
import psutil
from benchmark_cases import enlarged, facility_location
from sample_histories import revenue_history, sku_history
from sheets import formatted_to_the_foot, save_csv, save_xlsx, tiny_sheets

import omniloc
from omniloc.estimate.uplift import estimate_uplift
from omniloc.inputs import schema
from omniloc.inputs.sheets.unparse import to_rows
from omniloc.inputs.tables.finding import open_source

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"
HOCKEY = SHARED / "cases" / "hockey"


def records(path):
    with path.open() as file:
        return list(csv.DictReader(file))


def literal_on_highs(case):
    return omniloc.solve(replace(case, parameters=replace(case.parameters, solver="HiGHS")), method="literal")


def timed(work):
    started = time.perf_counter()
    return work(), time.perf_counter() - started


def command(*arguments):
    """Runs omniloc. Returns its JSON if any, its seconds, and the peak MB of it and its children together."""
    with tempfile.TemporaryFile() as output:
        started, peak = time.perf_counter(), 0
        process = psutil.Popen(
            [sys.executable, "-m", "omniloc", *arguments], stdout=output, stderr=subprocess.DEVNULL
        )
        while process.poll() is None:
            with suppress(psutil.NoSuchProcess):
                peak = max(
                    peak, sum(p.memory_info().rss for p in (process, *process.children(recursive=True)))
                )
            time.sleep(0.01)
        seconds = time.perf_counter() - started
        assert process.returncode == 0, arguments
        output.seek(0)
        return json.loads(output.read() or "{}"), seconds, peak / 1e6


def hockey(folder):
    omniloc.solve(omniloc.read(SHARED / "cases" / "tiny"))  # so that no side pays for imports
    ours, theirs = [], []
    for row in records(SHARED / "cases" / "hockey_optima.csv"):
        case = omniloc.read(HOCKEY, {row["parameter"]: row["value"]})
        fast, seconds = timed(partial(omniloc.solve, case))
        literal, slow = timed(partial(literal_on_highs, case))
        assert fast.npv <= float(row["bound"]) + 0.01 and fast.bound >= float(row["npv"]) - 0.01
        ours.append(seconds)
        theirs.append(slow)
        print(
            f"{row['parameter']} {row['value']}: "
            f"{fast.status} in {seconds:.2f} s; literal {literal.status} in {slow:.1f} s"
        )
    ratios = np.array(theirs) / ours
    for name, times in (("fast", ours), ("literal on HiGHS", theirs)):
        print(f"{name}: median {statistics.median(times):.2f} s, longest {max(times):.2f} s")
    print(f"speed-up: geometric mean {statistics.geometric_mean(ratios):.1f}, least {ratios.min():.1f}")


def sweep(folder):
    case = omniloc.read(HOCKEY)
    study, seconds = timed(partial(omniloc.sweep, case))
    with ProcessPoolExecutor(os.cpu_count(), get_context("spawn")) as pool:
        _, slow = timed(lambda: list(pool.map(literal_on_highs, [run.result.case for run in study.runs])))
    print(
        f"{len(study.runs)} values on {os.cpu_count()} cores: {seconds:.1f} s; literal on HiGHS {slow:.1f} s"
    )


def shipped(folder):
    runs = [command("solve", ROOT / "workbook" / "omniloc.xlsm", "-o", folder / "out.xlsx") for _ in range(5)]
    print(
        "solve: "
        f"median {statistics.median(run[1] for run in runs):.2f} s, {max(run[2] for run in runs):.0f} MB"
    )
    for action in ("sweep", "compare", "air", "calibrate", "alternatives", "regret"):
        print(
            f"{action}: "
            f"{command(action, ROOT / 'workbook' / 'omniloc.xlsm', '-o', folder / 'out.xlsx')[1]:.1f} s"
        )


def scale(folder):
    for markets, sites, growth in ((1800, 46, 1), (1800, 46, 5), (3600, 230, 1), (3600, 230, 10)):
        case = enlarged(omniloc.read(HOCKEY), markets, sites, growth, optimality_gap=0.001, time_limit=60)
        rows = to_rows(case)
        save_csv(
            folder / "case", {s.name: [[f.name for f in s.fields], *rows[s.name]] for s in schema.CASE_SHEETS}
        )
        result, seconds, peak = command("solve", folder / "case", "--json")
        print(
            f"{case.name}: "
            f"{result['status']}, gap {result['gap']:.3%}, {len(result['warehouses'])} warehouses, "
            f"solve {result['seconds']:.1f} s, command {seconds:.1f} s, {peak:.0f} MB"
        )


def public(folder):
    for row in records(SHARED / "benchmarks" / "optima.csv"):
        case, cost = (
            facility_location(SHARED / "benchmarks" / row["file"], time_limit=60),
            float(row["optimal_cost"]),
        )
        sides = {"fast": omniloc.solve} | (
            {"HiGHS": literal_on_highs} if "yang" in row["file"] or "capa" in row["file"] else {}
        )
        for side, solve in sides.items():
            result = solve(case)
            figures = (
                f", gap {result.gap:.3%}, {-result.npv / cost - 1:.3%} over the optimum"
                if result.plan
                else ""
            )
            assert not result.plan or -result.bound <= cost + 0.01, "the bound cuts off the published optimum"
            print(f"{row['file']} {side}: {result.status} in {result.seconds:.1f} s{figures}")


def reading(folder):
    for markets in (100, 1000):
        sheets = tiny_sheets()
        sheets["MSAs"] += [[f"M{i}", 100 + i, 0] for i in range(markets)]
        sheets["Warehouses"] += [[f"S{j}"] for j in range(100)]
        sheets["Lanes"] += [
            [f"S{j}", f"M{i}", 1 + (i + j) % 4, round(9 + i * j % 700 / 100, 2)]
            for i in range(markets)
            for j in range(100)
        ]
        for path in (save_csv(folder / "case", sheets), save_xlsx(folder / "case.xlsx", sheets)):
            seconds = min(timed(partial(omniloc.read, path))[1] for _ in range(3))
            print(f"{markets * 100:,} lanes from {path.name}: best of three {seconds:.2f} s")
    path = formatted_to_the_foot(save_xlsx(folder / "plain.xlsx", tiny_sheets()), folder / "long.xlsx")
    print(f"a sheet formatted to row 1,048,576: {timed(partial(omniloc.read, path))[1]:.2f} s")


def inventory(folder):
    table = sku_history(np.random.default_rng(0), 32_000)
    table.to_csv(folder / "wide.csv", index=False)
    table.melt(list(table.columns[:4]), var_name="Month", value_name="Demand").to_csv(
        folder / "long.csv", index=False
    )
    save_xlsx(folder / "wide.xlsx", {"SKU history": [list(table.columns), *table.to_numpy().tolist()]})
    for name in ("wide.csv", "long.csv", "wide.xlsx"):
        result, seconds, peak = command(
            "estimate", "inventory", folder / name, "--json", "-o", folder / "out.xlsx"
        )
        print(
            f"32,000 SKUs from {name}: "
            f"{seconds:.1f} s, {peak:.0f} MB, largest gap {max(s['gap'] for s in result['sizes']):.1e}"
        )


def uplift(folder):
    """How often a store that does nothing is reported as significant. The ideal is 5%."""
    pooled, single = [], []
    for seed in range(40):
        revenue_history(np.random.default_rng(100 + seed), str, uplift=0).to_csv(
            folder / "revenue.csv", index=False
        )
        estimate = estimate_uplift(open_source(folder / "revenue.csv"))
        pooled.append(estimate.p_value < 0.05)
        single += [market.p_value < 0.05 for market in estimate.markets]
    print(
        f"false alarms: pooled {sum(pooled)} of {len(pooled)}, single markets {sum(single)} of {len(single)}"
    )


SECTIONS = {
    section.__name__: section
    for section in (hockey, sweep, shipped, scale, public, reading, inventory, uplift)
}

if __name__ == "__main__":
    sys.stdout.reconfigure(line_buffering=True)
    for name in sys.argv[1:] or SECTIONS:
        print(f"== {name}")
        with tempfile.TemporaryDirectory() as scratch:
            SECTIONS[name](Path(scratch))
