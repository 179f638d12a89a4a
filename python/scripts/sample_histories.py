"""Simulated histories, for trying the estimates and for the benchmark. None of it is real."""

from collections.abc import Callable

import numpy as np
import pandas as pd

_SEASON = np.array([1.0, 0.9, 0.8, 0.7, 0.65, 0.7, 0.85, 1.15, 1.3, 1.2, 1.25, 1.6])
_MONTHS = [f"{year}-{month:02}" for year in range(2011, 2015) for month in range(1, 13)]


def revenue_history(
    random: np.random.Generator, msa: Callable[[str], str], uplift: float = 0.25
) -> pd.DataFrame:
    """Six markets get a first store, which lifts revenue by `uplift`. Three never get one."""
    openings = {
        "Chicago": 14,
        "Minneapolis": 17,
        "Detroit": 20,
        "Philadelphia": 22,
        "Denver": 24,
        "Pittsburgh": 18,
    }
    time = np.arange(len(_MONTHS))
    shared = np.log(_SEASON[time % 12]) + 0.008 * time + random.normal(0, 0.04, len(time))
    tables = []
    for city, opening in (openings | dict.fromkeys(("Dallas", "Phoenix", "Nashville"), len(time))).items():
        noise = random.normal(0, 0.06, len(time))
        for month in time[1:]:
            noise[month] += 0.3 * noise[month - 1]
        stores = (time >= opening).astype(int)
        revenue = random.uniform(15_000, 80_000) * np.exp(shared + noise) * (1 + uplift * stores)
        tables.append(
            pd.DataFrame({"MSA": msa(city), "Month": _MONTHS, "Revenue": revenue.round(), "Stores": stores})
        )
    return pd.concat(tables)


def sku_history(random: np.random.Generator, skus: int = 300) -> pd.DataFrame:
    """Three years of demand. A few SKUs sell steadily, and most in bursts between empty months."""
    months = _MONTHS[-36:]
    rate = random.lognormal(-0.2, 1.6, (skus, 1)) * _SEASON[np.arange(36) % 12] ** random.uniform(
        0, 1.3, (skus, 1)
    )
    steadiness = 0.4 + rate / 2
    demand = random.poisson(random.gamma(steadiness, rate / steadiness))
    cost = random.lognormal(3.6, 0.9, skus).round(2)
    facts = {
        "SKU": [f"SIM-{n + 1:05}" for n in range(skus)],
        "Unit cost": cost,
        "Unit profit": (cost * random.uniform(0.35, 0.85, skus)).round(2),
        "Lead time (months)": random.choice([0.5, 1, 2, 3], skus),
    }
    return pd.concat([pd.DataFrame(facts), pd.DataFrame(demand, columns=months)], axis=1)
