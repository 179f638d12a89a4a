"""Could today's network match the optimum's one-day service by flying the parcels?"""

from concurrent.futures import Executor
from dataclasses import asdict, replace
from typing import Any

from omniloc.checker.rules import check
from omniloc.checker.statement import Statement
from omniloc.messages.phrases import count, money, number
from omniloc.messages.progress import OnProgress
from omniloc.model.case import Case, Lanes, Size
from omniloc.model.changes import on_network, require_todays_network
from omniloc.model.demand import market_sizes
from omniloc.model.lanes import resolve_lanes
from omniloc.model.plan import Plan
from omniloc.studies.air import PREMIUM, Options
from omniloc.studies.batch import solve_all
from omniloc.studies.settings import argument
from omniloc.studies.study import Run, Study, caveats


def next_day_air(
    case: Case,
    premium: float | str = Options.premium,
    *,
    executor: Executor | None = None,
    progress: OnProgress | None = None,
) -> Study:
    """Fly from today's network, at `premium` an order, wherever only the optimum delivers in a day."""
    extra: float = argument(premium, PREMIUM, "Next-day air")
    today = on_network(case, require_todays_network(case))
    results = best, current = solve_all([case, today], executor, progress, "Next-day air")
    runs = tuple(
        Run(r, {"scenario": name}) for name, r in zip(("Optimal", "Current"), results, strict=True) if r
    )
    if not (best and current and best.statement and current.statement and current.plan):
        reasons = [f"{run.facts['scenario']}: {run.result.message}" for run in runs if run.result.message]
        return Study(case, runs, (*caveats(results), *reasons), None in results)

    pairs = list(zip(best.statement.assignments, current.statement.assignments, strict=True))
    flown = [
        i
        for i, (new, old) in enumerate(pairs)
        if new.days and old.days and new.days <= 1 < old.days and new.orders
    ]
    air = _priced_with_air(today, current.plan, {i: pairs[i][0].days or 1 for i in flown}, extra)
    orders = sum(air.assignments[i].orders for i in flown)
    rooms = dict(current.network)
    details: dict[str, Any] = {
        "premium": extra,
        "orders_flown": orders,
        "annual_premium": extra * orders,
        "npv_with_air": air.breakdown.net,
        "vs_optimal": air.breakdown.net - best.statement.breakdown.net,
        "vs_current": air.breakdown.net - current.statement.breakdown.net,
        "orders_with_air": air.orders,
        "orders_over_capacity": sum(
            max(0.0, place.orders - rooms[place.warehouse]) for place in air.locations
        ),
        "breakdown_with_air": asdict(air.breakdown),
        "markets": [
            {
                "msa": pairs[i][1].msa,
                "warehouse": pairs[i][1].warehouse,
                "days_today": pairs[i][1].days,
                "orders_today": pairs[i][1].orders,
                "orders_flown": air.assignments[i].orders,
                "annual_premium": extra * air.assignments[i].orders,
            }
            for i in sorted(flown, key=lambda i: -air.assignments[i].orders)
        ],
    }
    return Study(case, runs, (*caveats(results), *_findings(details)), False, details)


def _priced_with_air(today: Case, plan: Plan, days: dict[int, float], premium: float) -> Statement:
    """Today's plan with faster, dearer lanes. Capacity is lifted at no cost, and the excess is reported."""
    ground = resolve_lanes(today)
    lanes = Lanes(ground.days.copy(), ground.parcel_cost.copy(), ground.pallet_cost, ground.allowed)
    for i, by_air in days.items():
        lanes.days[i] = by_air
        lanes.parcel_cost[i] += premium
    room, capacities = float(market_sizes(today).sum()) + 1, dict(plan.network)
    sizes = []
    for site in today.sites:
        for size in today.menu(site):
            if size.capacity == capacities.get(site.name):
                operating = size.operating_cost * (1 if size.warehouse else site.cost_index)
                sizes.append(
                    Size(
                        room, 0, operating, size.inventory_investment, size.labor_savings_per_store, site.name
                    )
                )
    sites = tuple(replace(site, required_capacity=None) for site in today.sites)
    roomy = replace(today, lanes=lanes, sizes=tuple(sizes), sites=sites)
    return check(roomy, replace(plan, network=tuple((name, room) for name in capacities)))


def _findings(air: dict[str, Any]) -> list[str]:
    if not air["markets"]:
        return [
            "Today's network already reaches in one day every market that the best plan does. "
            "Nothing needs flying."
        ]

    def versus(gain: float) -> str:
        return f"{money(abs(gain))} {'more' if gain > 0 else 'less'}"

    sentences = [
        f"{count(air['orders_flown'], 'order')} a year in "
        f"{count(len(air['markets']), 'market')} get one-day service in "
        "the best plan but not today. "
        f"Flying them at ${number(air['premium'])} extra costs {money(air['annual_premium'])} a year.",
        f"With air, today's network has an NPV of {money(air['npv_with_air'])}: "
        f"{versus(air['vs_optimal'])} than the "
        f"best plan, and {versus(air['vs_current'])} than today's network without air.",
    ]
    if air["orders_over_capacity"] >= 0.5:
        sentences.append(
            f"It would also need room for {count(air['orders_over_capacity'], 'more order')} a year. "
            "That is not costed, so these figures flatter air."
        )
    return sentences
