"""Invented cases for the result sheets and the page."""

from dataclasses import replace

from small_cases import tiny

from omniloc.model.case import Band, Case, Market, Parameters, Site, Size, Supplier


def with_today(case, **sizes):
    return replace(case, sites=tuple(replace(s, current_capacity=sizes.get(s.name)) for s in case.sites))


def placed(**parameters):
    """The tiny case on the map, with E open today."""
    case = tiny(**parameters)
    places = (39.7, -105), (38.6, -90.2), (40, -75.2)
    markets = (replace(m, latitude=a, longitude=b) for m, (a, b) in zip(case.markets, places, strict=True))
    return with_today(
        replace(case, markets=tuple(markets), sizes=(*case.sizes, Size(2000, 9000, 9000))), E=2000
    )


def europe(**settings):
    """Lille closes, Paris is split, and Milan has no limit."""
    towns = ("Paris", 48.86, 2.35, 900), ("Madrid", 40.4, -3.7, 300), ("Rome", 41.9, 12.5, 400)
    given = {"objective": "cost", "currency": "€", "distance_unit": "km", "split_markets": True}
    return Case(
        Parameters.given(given | {"service_miles": 200} | settings),
        tuple(Market(name, a, b, annual_orders=size) for name, a, b, size in towns),
        (
            Site("Lille", None, 50.63, 3.06, current_capacity=2000, closing_cost=700),
            Site("Orléans", None, 47.9, 1.9, handling_cost=2),
            Site("Milan", None, 45.46, 9.19),
        ),
        (
            Size(2000, 0, 90_000, warehouse="Lille"),
            Size(600, 1000, 2000, warehouse="Orléans"),
            Size(float("inf"), 3000, 2000, warehouse="Milan"),
        ),
        rates=(Band(None, None, 1, None, 0.1),),
        suppliers=(Supplier("Port", 1, 0.001, 51.9, 4.5),),
        volume_unit="pallets",
    )


def growing():
    """Demand doubles each year. Near is full in year 2, when Far opens and takes B."""
    given = {"gross_profit_per_order": 30, "hurdle_rate": 0.25, "years": 2, "demand_model": "fixed"}
    return Case(
        Parameters.given(given | {"demand_growth": 1, "phased_building": True, "average_order_value": 100}),
        (Market("A", 40, -100, annual_orders=50), Market("B", 40, -90, annual_orders=40)),
        (Site("Near", "A"), Site("Far", "B")),
        (Size(100, 1000, 100, warehouse="Near"), Size(80, 2000, 100, warehouse="Far")),
        rates=(Band(100, 1, 5), Band(None, 3, 6)),
    )
