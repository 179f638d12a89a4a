"""Puts places on a flat frame for the map. Alaska and Hawaii go in its lower left corner."""

import json
from pathlib import Path

import numpy as np

from omniloc.model.case import Flags, Floats

WIDTH, HEIGHT = 100.0, 62.0
# US Census Bureau cartographic boundaries (2019), simplified by python/scripts/make_sample.py.
OUTLINES = Path(__file__).with_name("state_outlines.json")

# South, north, west and east edges.
_MAINLAND, _ALASKA, _HAWAII = (24, 50, -125.5, -66.5), (51, 72, -180, -129), (18, 23, -161, -154)


def project(places: Floats) -> tuple[Floats, Floats]:
    """Rows of latitude and longitude as x and y, and the state outlines if the places are in the US."""
    known = places[~np.isnan(places).any(axis=1)]
    is_american = _within(known, _MAINLAND) | _within(known, _ALASKA) | _within(known, _HAWAII)
    if is_american.mean() < 0.95 or not _touches_a_state(known[is_american]):
        return _fitted(places, known), np.zeros((0, 2))
    lines = [np.reshape(line, (-1, 2))[:, ::-1] for line in json.loads(OUTLINES.read_text())]
    gap = np.full((1, 2), np.nan)
    return _american(places), _american(np.vstack([part for line in lines for part in (line, gap)]))


def _within(places: Floats, box: tuple[float, ...]) -> Flags:
    lat, lon = places.T
    inside: Flags = (box[0] <= lat) & (lat <= box[1]) & (box[2] <= lon) & (lon <= box[3])
    return inside


def _touches_a_state(places: Floats) -> bool:
    """The mainland's box also covers the cities of southern Canada and northern Mexico."""
    lat, lon = places.T
    canada = np.interp(
        lon,
        [-95, -84.5, -82.4, -82.9, -79, -79.2, -76.5, -74.7, -71, -69, -67],
        [49, 46.6, 43, 42, 42.6, 43.4, 43.8, 45, 45, 47.5, 47],
    )
    mexico = np.interp(lon, [-117.2, -111, -106.5, -101, -97.3, -97], [32.5, 31.3, 31.7, 29.7, 25.8, 24])
    return bool((((mexico <= lat) & (lat <= canada)) | (lon < -140)).mean() >= 0.5)


def _albers(places: Floats, parallels: tuple[float, float], centre: tuple[float, float]) -> Floats:
    """Albers' equal-area conic projection of a unit sphere, with `centre` at the origin."""
    low, high = np.sin(np.radians(parallels))
    n = (low + high) / 2

    def radius(lat: Floats | float) -> Floats:
        return np.asarray(np.sqrt(1 + low * high - 2 * n * np.sin(np.radians(lat))) / n)

    angle, reach = n * np.radians(places[:, 1] - centre[1]), radius(places[:, 0])
    return np.column_stack([reach * np.sin(angle), radius(centre[0]) - reach * np.cos(angle)])


def _american(places: Floats) -> Floats:
    points = 124 * _albers(places, (29.5, 45.5), (38, -96)) + (48.5, 30.5)
    alaska, hawaii = _within(places, _ALASKA), _within(places, _HAWAII)
    points[alaska] = 42 * _albers(places[alaska], (55, 65), (62, -152)) + (12, 7.5)
    points[hawaii] = 124 * _albers(places[hawaii], (18, 22), (20.5, -157)) + (29, 5)
    points[((points < 0) | (points > (WIDTH, HEIGHT))).any(axis=1)] = np.nan
    return points


def _fitted(places: Floats, known: Floats) -> Floats:
    squeeze = (np.cos(np.radians(known[:, 0].mean())), 1)
    points, extent = places[:, ::-1] * squeeze, known[:, ::-1] * squeeze
    scale = (0.84 * np.array([WIDTH, HEIGHT]) / np.maximum(np.ptp(extent, axis=0), 1e-6)).min()
    fitted: Floats = (points - (extent.min(axis=0) + extent.max(axis=0)) / 2) * scale + (
        WIDTH / 2,
        HEIGHT / 2,
    )
    return fitted
