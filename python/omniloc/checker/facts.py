"""What one lane costs and captures, worked out from the case's own rows."""

import math
from typing import NamedTuple

from omniloc.checker.statement import Assignment, StoreAssignment
from omniloc.model.case import Case, Market, Site


class _Lane(NamedTuple):
    miles: float | None
    days: float | None
    parcel_cost: float | None
    pallet_cost: float | None


class Facts:
    """The case, looked up by name."""

    def __init__(self, case: Case) -> None:
        self.case = case
        self.markets = {market.name: market for market in case.markets}
        self.sites = {site.name: site for site in case.sites}
        self.stores = {row.msa: row for row in case.stores}
        self._row = {name: i for i, name in enumerate(self.markets)}
        self._column = {name: j for j, name in enumerate(self.sites)}
        self._bands = sorted(
            ((math.inf if band.up_to_miles is None else band.up_to_miles, band) for band in case.rates),
            key=lambda pair: pair[0],
        )
        self._total_weight = math.fsum(map(_weight, case.markets))

    def serve(self, msa: str, warehouse: str) -> Assignment | None:
        """The market served from that warehouse, or None if the lane cannot be used."""
        parameters, market = self.case.parameters, self.markets[msa]
        lane = self._lane(msa, warehouse)
        if lane is None or lane.parcel_cost is None:
            return None
        slowest = parameters.max_delivery_days
        if slowest is not None and (lane.days is None or lane.days > slowest):
            return None
        share = 1.0
        if parameters.demand_model == "service":
            if lane.days is None:
                return None
            share = self._share(market, lane.days)
        size = market.annual_orders
        if size is None:
            size = (parameters.total_annual_orders or 0) * _weight(market) / (self._total_weight or 1)
        orders = size * share
        margin = orders * (parameters.gross_profit_per_order - lane.parcel_cost)
        return Assignment(
            msa, warehouse, lane.days, lane.miles, size, share, orders, lane.parcel_cost, margin
        )

    def supply(self, msa: str, warehouse: str) -> StoreAssignment | None:
        """The market's stores supplied from that warehouse, or None if the lane cannot be used."""
        lane, row = self._lane(msa, warehouse), self.stores[msa]
        if lane is None or lane.pallet_cost is None:
            return None
        pallets, cost = row.pallets_per_year, lane.pallet_cost
        return StoreAssignment(msa, warehouse, row.stores, pallets, lane.miles, cost, pallets * cost)

    def _share(self, market: Market, days: float) -> float:
        parameters = self.case.parameters
        penalty, uplift = market.competitor_penalty, market.store_uplift
        slowness = days * (parameters.market_share_factor or 0)
        share = 1 / slowness if slowness else math.inf
        share -= market.competitor_chains * (parameters.competitor_penalty if penalty is None else penalty)
        if market.name in self.stores:
            share += parameters.store_uplift if uplift is None else uplift
        return min(1.0, max(0.0, share))

    def _lane(self, msa: str, warehouse: str) -> _Lane | None:
        miles = self._miles(self.markets[msa], self.sites[warehouse])
        band = next((band for limit, band in self._bands if miles is not None and miles <= limit), None)
        figures: list[float | None]
        figures = [band.days, band.parcel_cost, band.pallet_cost] if band else [None, None, None]
        if lanes := self.case.lanes:
            pair = self._row[msa], self._column[warehouse]
            if not lanes.allowed[pair]:
                return None
            for n, table in enumerate((lanes.days, lanes.parcel_cost, lanes.pallet_cost)):
                if not math.isnan(table[pair]):
                    figures[n] = float(table[pair])
        return _Lane(miles, *figures)

    def _miles(self, market: Market, site: Site) -> float | None:
        origin: Market | Site = site
        if site.msa is not None and None in (site.latitude, site.longitude):
            origin = self.markets[site.msa]
        ends = []
        for place in (origin, market):
            if place.latitude is None or place.longitude is None:
                return None
            lat, lon = math.radians(place.latitude), math.radians(place.longitude)
            ends.append((math.cos(lat) * math.cos(lon), math.cos(lat) * math.sin(lon), math.sin(lat)))
        # The arc over the chord between two points on the unit sphere.
        return 3958.8 * 2 * math.asin(min(1.0, math.dist(*ends) / 2))


def _weight(market: Market) -> float:
    return (market.players or 0) * (market.median_income or 0)
