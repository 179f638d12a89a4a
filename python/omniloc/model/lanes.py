"""Days and costs for every pair of market and site: Rates by distance, overridden by Lanes."""

import numpy as np

from omniloc.model.case import Case, Floats, Lanes

EARTH_RADIUS_MILES = 3958.8


def site_coordinates(case: Case) -> Floats:
    """Latitude and longitude by site. A site with none takes its MSA's, or else NaN."""
    markets = {market.name: market for market in case.markets}
    places = [
        markets[site.msa] if site.msa and (site.latitude is None or site.longitude is None) else site
        for site in case.sites
    ]
    return np.array([(place.latitude, place.longitude) for place in places], dtype=float).reshape(-1, 2)


def miles(case: Case) -> Floats:
    """Great-circle miles, markets by sites. NaN where either end has no coordinates."""
    markets = np.radians(np.array([(m.latitude, m.longitude) for m in case.markets], dtype=float))
    sites = np.radians(site_coordinates(case))
    lat, lon = markets[:, :1], markets[:, 1:]
    haversine = (
        np.sin((sites[:, 0] - lat) / 2) ** 2
        + np.cos(lat) * np.cos(sites[:, 0]) * np.sin((sites[:, 1] - lon) / 2) ** 2
    )
    distance: Floats = 2 * EARTH_RADIUS_MILES * np.arcsin(np.sqrt(np.minimum(haversine, 1)))
    return distance


def resolve_lanes(case: Case) -> Lanes:
    """Every pair's figures. NaN is left where neither sheet gives one."""
    given = case.lanes or Lanes.blank(len(case.markets), len(case.sites))
    if not case.rates:
        return given
    bands = np.array([(b.up_to_miles, b.days, b.parcel_cost, b.pallet_cost) for b in case.rates], dtype=float)
    bands[np.isnan(bands[:, 0]), 0] = np.inf
    bands = bands[np.argsort(bands[:, 0], kind="stable")]
    # Distances past the last band, and unknown ones, sort to the extra row of NaN.
    band = np.searchsorted(bands[:, 0], miles(case), side="left")
    figures = np.vstack([bands[:, 1:], np.full(3, np.nan)])
    days, parcel_cost, pallet_cost = (
        np.where(np.isnan(own), figures[band, column], own)
        for column, own in enumerate((given.days, given.parcel_cost, given.pallet_cost))
    )
    return Lanes(days, parcel_cost, pallet_cost, given.allowed)
