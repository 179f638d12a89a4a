"""One market's ARIMA intervention model: how far its log revenue steps up while it has a store."""

import math
import warnings
from typing import Any, NamedTuple

import numpy as np

from omniloc.model.case import Floats

_ORDERS = ((0, 0, 0), (1, 0, 0), (0, 0, 1))
_RANDOM_WALK = (0, 1, 1)
_OUTLIER_DEVIATIONS = 3.5


class Step(NamedTuple):
    """`size` and `error` are in log revenue. `fitted` is the model's log revenue, without outliers."""

    size: float
    error: float
    degrees_of_freedom: int
    ljung_box_p: float
    model: str
    outliers: list[int]
    fitted: Floats


def fit_step(
    log_revenue: Floats, has_store: Floats, calendar_month: Floats, control: Floats | None
) -> Step | None:
    """NaN marks a missing month. None if no model converges."""
    from statsmodels.stats.diagnostic import acorr_ljungbox

    y = log_revenue.copy()
    base = [has_store, np.linspace(-1, 1, len(y)), *([] if control is None else [control - control.mean()])]
    season, design = _best_season(y, base, calendar_month)
    outliers = []
    for _ in range(len(y) // 10):
        residuals = _least_squares(y, design)
        spread = 1.4826 * np.nanmedian(np.abs(residuals)) * math.sqrt(len(y) / (len(y) - design.shape[1] - 1))
        worst = int(np.nanargmax(np.abs(residuals)))
        if abs(residuals[worst]) <= max(_OUTLIER_DEVIATIONS * spread, 1e-6):
            break
        # A dummy for the month fits it exactly, which is the same as leaving it out.
        y[worst] = np.nan
        outliers.append(worst)
    known = ~np.isnan(y)
    if np.linalg.matrix_rank(np.column_stack([np.ones(len(y)), design])[known]) <= design.shape[1]:
        return None

    fits = {order: fit for order in _ORDERS if (fit := _arima(y, design, order))}
    if not fits:
        return None
    # Independent errors are rarely true and give too narrow an interval, so they are the last resort.
    order = min(fits, key=lambda order: (order == (0, 0, 0), fits[order].aic))
    fit = fits[order]
    if order[0] and fit.arparams[0] > 0.85 and (walk := _arima(y, design, _RANDOM_WALK)):
        order, fit = _RANDOM_WALK, walk
    offset = 1 - order[1]  # a differenced model has no constant
    freedom = int(known.sum()) - design.shape[1] - 1 - order[0] - order[2]
    # Maximum likelihood understates the error in so short a series.
    error = float(fit.bse[offset]) * math.sqrt(known.sum() / freedom) if freedom >= 5 else math.nan
    if not 0 < error < math.inf:
        return None
    if order != _RANDOM_WALK:
        error = max(error, _cautious_error(y, design))
    residuals = fit.standardized_forecasts_error[0][known][order[1] :]
    check = acorr_ljungbox(residuals, lags=[min(12, len(residuals) // 3)], model_df=order[0] + order[2])
    mean = design @ fit.params[offset : offset + design.shape[1]]
    name = "ARIMA({},{},{}), ".format(*order) + season
    fitted = mean + np.nanmean(y - mean)
    return Step(
        float(fit.params[offset]),
        error,
        freedom,
        float(check["lb_pvalue"].iloc[0]),
        name,
        sorted(outliers),
        fitted,
    )


def _cautious_error(y: Floats, design: Floats) -> float:
    """The step's standard error under AR(1) errors, with the persistence corrected for its bias.

    A level, a trend and a step soak up slow noise, so a short series looks less persistent than it is.
    """
    from statsmodels.regression.linear_model import GLS

    residuals, months = _least_squares(y, design), np.flatnonzero(~np.isnan(y))
    seen = np.nansum(residuals[1:] * residuals[:-1]) / np.nansum(residuals**2)
    persistence = np.clip(seen + (4 + 7 * max(seen, 0)) / len(months), 0, 0.95)
    full = np.column_stack([design, np.ones(len(y))])[months]
    return float(GLS(y[months], full, sigma=persistence ** np.abs(months[:, None] - months)).fit().bse[0])


def _least_squares(y: Floats, design: Floats) -> Floats:
    full, known = np.column_stack([np.ones(len(y)), design]), ~np.isnan(y)
    residuals: Floats = y - full @ np.linalg.lstsq(full[known], y[known], rcond=None)[0]
    return residuals


def _best_season(y: Floats, base: list[Floats], month: Floats) -> tuple[str, Floats]:
    """The seasonal terms with the lowest corrected AIC. A control often carries the whole season."""
    december = [1.0 * (month == 11)]
    waves = [wave(2 * np.pi * cycles * month / 12) for cycles in (1, 2) for wave in (np.sin, np.cos)]
    seasons = {
        "no own season": [],
        "December": december,
        "two waves and December": waves + december,
        "monthly season": [1.0 * (month == m) for m in range(1, 12)],
    }
    count = int(np.count_nonzero(~np.isnan(y)))

    def score(name: str) -> float:
        terms = len(base) + len(seasons[name]) + 2
        if count - terms < 7:
            return math.inf
        error = np.nanmean(_least_squares(y, np.column_stack(base + seasons[name])) ** 2)
        return count * math.log(error + 1e-12) + 2 * terms * count / (count - terms - 1)

    best = min(seasons, key=score)
    return best, np.column_stack(base + seasons[best])


def _arima(y: Floats, design: Floats, order: tuple[int, int, int]) -> Any:
    from statsmodels.tsa.arima.model import ARIMA

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # convergence is read from the result
        try:
            model = ARIMA(y, design, order=order, trend="n" if order[1] else "c", concentrate_scale=True)
            fit = model.fit(cov_type="oim", method_kwargs={"maxiter": 200})
        except (ValueError, np.linalg.LinAlgError):
            return None
        is_sound = fit.mle_retvals["converged"] and np.isfinite(fit.bse).all()
    # A moving average of −1 cancels the noise altogether, and claims a precision that is not there.
    return fit if is_sound and not (order == (0, 0, 1) and abs(fit.maparams[0]) > 0.9) else None
