"""What a market's first store adds to its online revenue, and the Store uplift that implies."""

import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from omniloc.estimate.history import Revenue, read_revenue
from omniloc.estimate.uplift.intervention import Step, fit_step
from omniloc.inputs.cells.grid import Source
from omniloc.inputs.sheets.names import Directory
from omniloc.inputs.sheets.parse import parse
from omniloc.inputs.tables.months import month_name
from omniloc.messages.phrases import count, percent
from omniloc.messages.problems import InputError
from omniloc.messages.progress import OnProgress, Progress
from omniloc.model.case import Floats
from omniloc.model.lanes import resolve_lanes

LEAST_MONTHS, LEAST_EACH_SIDE = 24, 6
# Two-day delivery at F = 3, the paper's best fit.
_ASSUMED_SHARE = 1 / 6


@dataclass(frozen=True)
class Effect:
    """A relative rise in revenue with its 95% interval or, in `message`, why there is none."""

    msa: str
    opened: str
    uplift: float | None = None
    low: float | None = None
    high: float | None = None
    p_value: float | None = None
    ljung_box_p: float | None = None
    model: str | None = None
    outliers: tuple[str, ...] = ()
    message: str | None = None


@dataclass(frozen=True)
class Uplift:
    """`path` is the markets' mean rise above the model with no store, by months since opening."""

    revenue_uplift: float
    low: float
    high: float
    p_value: float
    share_before: float
    store_uplift: float
    markets: tuple[Effect, ...]
    controls: tuple[str, ...]
    path: tuple[tuple[int, float], ...]
    findings: tuple[str, ...]
    warnings: tuple[str, ...]


def estimate_uplift(source: Source, share: float | None = None, progress: OnProgress | None = None) -> Uplift:
    history = read_revenue(source)
    basis = "as given"
    if share is None:
        share = _share_today(source, [history.markets[i] for i in _treated(history)])
        basis = "from today's network and F" if share else "assumed: two-day delivery at F = 3"
    return uplift_from(history, share or _ASSUMED_SHARE, basis, progress)


def uplift_from(history: Revenue, share: float, basis: str, progress: OnProgress | None = None) -> Uplift:
    # A month with no revenue has no logarithm, and counts as missing.
    logs = np.log(np.where(history.revenue > 0, history.revenue, np.nan))
    treated = _treated(history)
    if not treated:
        raise InputError("No market goes from 0 stores to 1 or more, so there is no first store to measure.")
    unchanged = np.nanmin(history.stores, axis=1) == np.nanmax(history.stores, axis=1)
    controls = np.flatnonzero(unchanged & (np.isnan(logs).mean(axis=1) <= 0.1))
    control = np.mean([_filled(logs[i]) for i in controls], axis=0) if len(controls) else None

    effects, steps, path = list[Effect](), list[Step](), dict[int, list[float]]()
    for i in treated:
        name = history.markets[i]
        if progress:
            progress(Progress(f"Fitting {name}", len(effects), len(treated)))
        has_store = (_filled(history.stores[i]) >= 1).astype(np.float64)
        opening, known = int(has_store.argmax()), np.flatnonzero(~np.isnan(logs[i]))
        opened = month_name(history.first_month + opening)
        after = int(has_store[known].sum())
        if len(known) < LEAST_MONTHS or min(after, len(known) - after) < LEAST_EACH_SIDE:
            message = (
                f"Too little history: {count(len(known) - after, 'month')} without a store and {after} with. "
                f"It needs {LEAST_MONTHS} in all, and {LEAST_EACH_SIDE} of each."
            )
            effects.append(Effect(name, opened, message=message))
            continue
        span = np.arange(known[0], known[-1] + 1)
        step = fit_step(
            logs[i, span],
            has_store[span],
            (span + history.first_month) % 12.0,
            None if control is None else control[span],
        )
        if step is None:
            effects.append(Effect(name, opened, message="The fit did not converge, so there is no figure."))
            continue
        steps.append(step)
        outliers = tuple(month_name(history.first_month + int(span[n])) for n in step.outliers)
        doubt = (
            "The errors are not random, so read the interval with care." if step.ljung_box_p < 0.05 else None
        )
        effects.append(
            Effect(
                name,
                opened,
                *_interval(step.size, step.error, step.degrees_of_freedom),
                step.ljung_box_p,
                step.model,
                outliers,
                doubt,
            )
        )
        above = logs[i, span] - step.fitted + step.size * has_store[span]
        for n in np.setdiff1d(np.flatnonzero(~np.isnan(above)), step.outliers):
            path.setdefault(int(span[n]) - opening, []).append(above[n])
    if not steps:
        raise InputError(
            "No market could be measured.\n" + "\n".join(f"{e.msa}: {e.message}" for e in effects)
        )

    rise, low, high, p_value = _pooled(steps, len(controls))
    verdict = "" if p_value < 0.05 else " That cannot be told from no effect."
    findings = [
        f"Across {count(len(steps), 'market')}, a first store changed online revenue by {rise:+.1%} "
        f"(95% interval {low:+.1%} to {high:+.1%}).{verdict}",
        "Store uplift is in points of market share. "
        f"On a share of {percent(share)} before the store ({basis}), "
        f"it is {percent(share)} × {rise:.1%} = {share * rise:.1%}.",
    ]
    if control is None:
        findings.append(
            "No market stayed unchanged, so there is no control. "
            "A shock to all markets could pass for uplift."
        )
    return Uplift(
        rise,
        low,
        high,
        p_value,
        share,
        share * rise,
        tuple(effects),
        tuple(history.markets[i] for i in controls),
        tuple((month, math.expm1(np.mean(path[month]))) for month in sorted(path) if -12 <= month < 24),
        tuple(findings),
        history.warnings,
    )


def _treated(history: Revenue) -> list[int]:
    series = (stores[~np.isnan(stores)] for stores in history.stores)
    return [i for i, stores in enumerate(series) if stores[0] == 0 and stores.max() > 0]


def _filled(series: Floats) -> Floats:
    known = np.flatnonzero(~np.isnan(series))
    return np.asarray(np.interp(np.arange(len(series)), known, series[known]))


def _interval(size: float, error: float, freedom: float) -> tuple[float, float, float, float]:
    """A step in logs as a relative rise, with its 95% interval and p-value."""
    from scipy.stats import t

    reach = t.ppf(0.975, freedom) * error
    rise, low, high = (math.expm1(min(value, 50)) for value in (size, size - reach, size + reach))
    return rise, low, high, float(2 * t.sf(abs(size) / error, freedom))


def _pooled(steps: list[Step], controls: int) -> tuple[float, float, float, float]:
    """A random-effects mean (DerSimonian and Laird), since stores need not all do the same."""
    from statsmodels.stats.meta_analysis import combine_effects

    sizes, variances = np.array([(step.size, step.error**2) for step in steps]).T
    with np.errstate(invalid="ignore"):  # statsmodels takes the root of a negative spread, which we drop
        between = max(0.0, combine_effects(sizes, variances, method_re="dl").tau2) if len(steps) > 1 else 0.0
    weights = 1 / (variances + between)
    # The controls' own noise is in every market's estimate, so that part does not average out.
    overlap = 1 + (len(steps) - 1) / (controls + 1) if controls else 1
    error = math.sqrt(overlap / weights.sum())
    return _interval(
        float(weights @ sizes / weights.sum()), error, sum(step.degrees_of_freedom for step in steps)
    )


def _share_today(source: Source, markets: list[str]) -> float | None:
    """These markets' mean share with no store, by today's fastest lane. None unless the source is a case."""
    with suppress(InputError):
        case = parse(source)
        today = [j for j, site in enumerate(case.sites) if site.current_capacity]
        directory, factor = (
            Directory("MSAs", [m.name for m in case.markets]),
            case.parameters.market_share_factor,
        )
        days, shares = resolve_lanes(case).days[:, today], []
        for fits in map(directory.fits, markets):
            if factor and len(fits) == 1 and not np.isnan(days[fits[0]]).all():
                market = case.markets[fits[0]]
                alpha = (
                    case.parameters.competitor_penalty
                    if market.competitor_penalty is None
                    else market.competitor_penalty
                )
                shares.append(
                    np.clip(1 / (np.nanmin(days[fits[0]]) * factor) - alpha * market.competitor_chains, 0, 1)
                )
        return float(np.mean(shares)) if shares else None
    return None
