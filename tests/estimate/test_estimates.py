import itertools
import json
import math
import time
from datetime import datetime

import numpy as np
import pytest
from sample_histories import revenue_history, sku_history
from sheets import save_xlsx
from statsmodels.tsa.holtwinters import ExponentialSmoothing

from omniloc import InputError
from omniloc.cli import main
from omniloc.estimate.drivers.run import estimate_drivers
from omniloc.estimate.history import read_revenue, read_skus
from omniloc.estimate.inventory import smoothing
from omniloc.estimate.inventory.run import estimate_inventory, policies
from omniloc.estimate.uplift.run import estimate_uplift
from omniloc.inputs.tables.finding import open_source
from omniloc.inputs.tables.months import day_comes_first, month_name, to_month
from omniloc.solver.job import Clock
from omniloc.solver.programs.choices import choose


@pytest.fixture
def source(tmp_path):
    def save(table):
        table.to_csv(tmp_path / "history.csv", index=False)
        return open_source(tmp_path / "history.csv")

    return save


def markets(seed=0, count=300):
    import pandas as pd

    random = np.random.default_rng(seed)
    table = pd.DataFrame(
        {
            "MSA": [f"M{n}" for n in range(count)],
            "Players": random.uniform(100, 9000, count),
            "Median income": random.uniform(4e4, 9e4, count),
            "Own stores": random.integers(0, 4, count),
            "Competitor chains": random.integers(0, 3, count),
            "Rinks": random.integers(0, 30, count),
        }
    )
    return table.assign(
        **{
            "Actual orders": 500
            + 0.3 * table["Players"]
            + 0.01 * table["Median income"]
            + random.normal(0, 60, count)
        }
    )


def test_drivers_recover_planted_coefficients(source):
    drivers = estimate_drivers(source(markets()))
    found = {row.name: row for row in drivers.coefficients}
    assert list(found) == ["Intercept", "Players", "Median income", "Stores", "Competitor chains"]
    assert (found["Players"].coefficient, found["Median income"].coefficient) == pytest.approx(
        (0.3, 0.01), rel=0.05
    )
    assert (
        drivers.findings[0]
        == "What matters, at the 5% level: Players (more orders) and Median income (more orders)."
    )
    assert 0.8 < drivers.players_by_income_r_squared < drivers.r_squared
    assert [row.name for row in estimate_drivers(source(markets()), ["players", "Rinks"]).coefficients][
        1:
    ] == ["Players", "Rinks"]


@pytest.mark.parametrize(
    ("table", "names", "words"),
    [
        (markets(count=8), [], "Only 8 markets"),
        (
            markets().assign(Rinks=lambda t: 2 * t["Players"] + 1),
            ["Players", "Rinks"],
            '"Players" and "Rinks" are collinear',
        ),
        (markets().assign(Rinks=1), ["Rinks"], "the same in every market"),
        (markets(), ["Rink"], 'Did you mean "Rink"'),
    ],
)
def test_drivers_give_a_message_and_no_number(source, table, names, words):
    with pytest.raises(InputError, match=words):
        estimate_drivers(source(table), names)


def revenue(seed, uplift):
    return revenue_history(np.random.default_rng(seed), str, uplift)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("planted", [0, 0.2])
def test_uplift_is_recovered_and_not_invented(source, seed, planted):
    uplift = estimate_uplift(source(revenue(seed, planted)), share=0.25)
    assert uplift.revenue_uplift == pytest.approx(planted, abs=0.06)
    assert uplift.low < planted < uplift.high
    assert (uplift.p_value < 0.05) == bool(planted)
    assert uplift.store_uplift == 0.25 * uplift.revenue_uplift
    assert (len(uplift.markets), len(uplift.controls)) == (6, 3)


def test_an_outlier_is_modelled(source):
    table = revenue(0, 0.2).reset_index(drop=True)
    table.loc[30, "Revenue"] *= 4
    chicago = estimate_uplift(source(table)).markets[0]
    assert "2013-07" in chicago.outliers
    assert chicago.low < 0.2 < chicago.high


def test_uplift_gives_a_message_and_no_number(source, monkeypatch):
    table = revenue(0, 0.2)
    short = estimate_uplift(
        source(table[(table["MSA"] != "Chicago") | (table["Month"] > "2011-11")])
    ).markets[0]
    assert short.uplift is None
    assert short.message.startswith("Too little history: 3 months without a store")
    with pytest.raises(InputError, match="no first store"):
        estimate_uplift(source(table.assign(Stores=0)))
    monkeypatch.setattr("omniloc.estimate.uplift.intervention._arima", lambda *_: None)
    with pytest.raises(InputError, match="did not converge"):
        estimate_uplift(source(table))


@pytest.mark.parametrize(
    "cell",
    [
        "2024-03",
        "2024/3",
        "202403",
        "2024M03",
        "3/2024",
        "Mar 2024",
        "March, 2024",
        "Mar-24",
        "2024-03-15",
        "2024-03-01T00:00:00Z",
        "15 Mar 2024",
        "3/15/2024",
        "15.03.2024",
        45366.0,
        datetime(2024, 3, 9),
    ],
)
def test_months_in_their_usual_spellings(cell):
    assert month_name(to_month(cell, day_comes_first([cell]))) == "2024-03"


def test_day_and_month_are_told_apart_by_the_series(source):
    table = revenue(0, 0)
    for spelling in ("01/{1}/{0}", "{1}/01/{0}"):
        respelled = table.assign(Month=[spelling.format(*month.split("-")) for month in table["Month"]])
        assert np.array_equal(read_revenue(source(respelled)).revenue, read_revenue(source(table)).revenue)
    with pytest.raises(InputError, match="either way round"):
        read_revenue(source(table[:1].assign(Month="02/03/2024")))


def test_sku_history_may_be_long_or_wide(source, tmp_path):
    wide = sku_history(np.random.default_rng(0), 20)
    facts = list(wide.columns[:4])
    long = wide.melt(facts, var_name="Month", value_name="Demand").rename(
        columns={facts[3]: "Lead time (weeks)"}
    )
    first, second = read_skus(source(wide)), read_skus(source(long))
    assert np.array_equal(first.demand, second.demand)
    assert second.lead_time == pytest.approx(first.lead_time * 7 * 12 / 365)
    dated = [
        [*facts, *(datetime.strptime(month, "%Y-%m") for month in wide.columns[4:])],
        *wide.to_numpy().tolist(),
    ]
    assert np.array_equal(
        read_skus(open_source(save_xlsx(tmp_path / "a.xlsx", {"Sheet1": dated}))).demand, first.demand
    )
    with pytest.raises(InputError, match="looks too long for months"):
        read_skus(source(wide.rename(columns={facts[3]: "Lead time"}).assign(**{"Lead time": 14})))


@pytest.mark.parametrize("method", ["simple", "holt", "damped", "seasonal"])
def test_smoothing_matches_statsmodels(method):
    y = np.random.default_rng(0).poisson(20, 36).astype(float)
    start = {"initialization_method": "known", "initial_level": y[:12].mean()}
    trend = {"trend": "add", "initial_trend": 0}
    ours, model, fit = {
        "simple": (smoothing.trended(y[:, None], 0.3), {}, {}),
        "holt": (smoothing.trended(y[:, None], 0.3, 0.15), trend, {"smoothing_trend": 0.15}),
        "damped": (
            smoothing.trended(y[:, None], 0.3, 0.15, 0.9),
            trend | {"damped_trend": True},
            {"smoothing_trend": 0.15, "damping_trend": 0.9},
        ),
        "seasonal": (
            smoothing.seasonal(y[:, None], 0.3, 0.15),
            {"seasonal": "add", "seasonal_periods": 12, "initial_seasonal": y[:12] - y[:12].mean()},
            {"smoothing_seasonal": 0.15},
        ),
    }[method]
    theirs = ExponentialSmoothing(y, **start, **model).fit(smoothing_level=0.3, optimized=False, **fit)
    assert ours[0][:, 0] == pytest.approx(theirs.fittedvalues)
    assert ours[1][0] == pytest.approx(theirs.forecast(12).mean(), rel=0.01)


def test_each_kind_of_series_gets_its_method():
    months = np.arange(36)
    series = np.array([10 + 3.0 * months, 50 + 30 * np.sin(months * np.pi / 6)])
    forecasts = smoothing.best_forecasts(series, lambda _: None)
    assert [list(smoothing.METHODS)[n] for n in forecasts.method] == ["Holt", "Seasonal"]
    assert forecasts.monthly == pytest.approx([10 + 3 * 41.5, 50], rel=0.02)


@pytest.mark.parametrize("seed", range(40))
def test_service_levels_equal_brute_force(seed):
    random = np.random.default_rng(seed)
    monthly = random.lognormal(0, 1, 4)
    table = policies(
        monthly, monthly * random.uniform(0.5, 3, 4), random.uniform(0.5, 3, 4), random.uniform(5, 200, 4)
    )
    profit = random.uniform(1, 30, (4, 1)) * table.units - table.investment
    target, rows = random.uniform(0.5, 1) * 12 * monthly.sum(), range(4)
    plans = [
        plan for plan in itertools.product(range(8), repeat=4) if table.units[rows, plan].sum() >= target
    ]
    chosen = choose(profit, table.units, target, Clock(deadline=time.monotonic() + 60))
    best = max((profit[rows, plan].sum() for plan in plans), default=None)
    assert (chosen is None) == (best is None)
    assert best is None or (profit[rows, chosen.columns].sum(), chosen.bound) == pytest.approx((best, best))


def test_investment_by_hand():
    table = policies(np.array([100.0]), np.array([20.0]), np.array([4.0]), np.array([10.0]))
    assert table.investment[0, [0, 1, 5]] == pytest.approx([0, 500, 10 * (50 + 1.6449 * 40)], rel=1e-4)
    assert table.units[0, 1] == pytest.approx(12 * (100 - 40 / math.sqrt(2 * math.pi)))


def test_larger_sizes_stock_more_for_less_per_order(source):
    sizes = estimate_inventory(source(sku_history(np.random.default_rng(1), 1500)), orders=400_000).sizes
    assert len(sizes) == 5
    for smaller, larger in itertools.pairwise(sizes):
        assert smaller.skus < larger.skus
        assert smaller.inventory_investment < larger.inventory_investment
        assert smaller.investment_per_order > larger.investment_per_order
    assert all(size.fill_rate >= 0.9 - 1e-9 and size.gap < 1e-4 for size in sizes)


def test_the_command_prints_json_and_refuses_short_history(source, tmp_path, capsys):
    source(revenue(0, 0.2))
    assert main(["estimate", "uplift", str(tmp_path / "history.csv"), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["revenue_uplift"] == pytest.approx(0.2, abs=0.06)
    source(sku_history(np.random.default_rng(0), 5).iloc[:, :20])
    assert main(["estimate", "inventory", str(tmp_path / "history.csv"), "--json"]) == 2
    assert "Too little history: 16 months" in capsys.readouterr().err
