"""How large each market is, and how much of it a lane captures."""

import numpy as np

from omniloc.model.case import Case, Floats


def market_sizes(case: Case) -> Floats:
    """O: a market's Annual orders, or else its share of the total by players × income."""
    given = np.array([market.annual_orders for market in case.markets], dtype=float)
    if not np.isnan(given).any():
        return given
    weight = np.array([(m.players or 0) * (m.median_income or 0) for m in case.markets], dtype=float)
    total = case.parameters.total_annual_orders or 0
    return np.where(np.isnan(given), total * weight / (weight.sum() or 1), given)


def captured_orders(case: Case, days: Floats) -> Floats:
    """M, markets by sites: O × clip(1 / (days × F) − α × chains + β × [has a store], 0, 1)."""
    parameters = case.parameters
    sizes = market_sizes(case)[:, None]
    if parameters.demand_model == "fixed":
        return sizes * np.ones_like(days)
    with_stores = {row.msa for row in case.stores}
    penalty, uplift = np.zeros((2, len(case.markets), 1))
    for i, market in enumerate(case.markets):
        alpha = (
            parameters.competitor_penalty if market.competitor_penalty is None else market.competitor_penalty
        )
        beta = parameters.store_uplift if market.store_uplift is None else market.store_uplift
        penalty[i] = alpha * market.competitor_chains
        uplift[i] = beta * (market.name in with_stores)
    assert parameters.market_share_factor is not None
    with np.errstate(divide="ignore"):
        share = 1 / (days * parameters.market_share_factor) - penalty + uplift
    orders: Floats = sizes * np.clip(share, 0, 1)
    return orders
