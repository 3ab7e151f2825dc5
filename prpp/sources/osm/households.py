"""Households per street, estimated from OpenStreetMap's addresses and buildings."""

import re
from typing import NamedTuple

import numpy as np
import shapely

from prpp.model.arrays import Bools, Floats, Ints
from prpp.model.town.network import Network
from prpp.model.town.roads import NEVER_COLLECTED
from prpp.sources.osm.access import Tags
from prpp.sources.points.nearest import nearest_streets

HOME_KEYS = ("building", "addr:housenumber")
REACH_M = 200.0
SMALLEST_HOUSE_M2 = 40.0
FLAT_M2 = 100.0
USUAL_LEVELS = 3

_DWELLINGS = {"house", "detached", "semidetached_house", "terrace", "bungalow", "farm", "cabin"}
_DWELLINGS |= {"residential", "apartments", "dormitory", "static_caravan"}


class Home(NamedTuple):
    """What the tags of an address or a building say about the people there."""

    households: int
    least_m2: float = 0.0  # a smaller footprint is taken for a shed
    levels: int = 0  # of a block of flats whose flats are not counted


def home(tags: Tags) -> Home | None:
    """What a node or a way adds to the count, if anything."""
    building = tags.get("building", "no")
    if flats := _count(tags.get("building:flats", "")) or _flats(tags.get("addr:flats", "")):
        return Home(flats)
    if building == "apartments":
        return Home(1, levels=_count(tags.get("building:levels", "")) or USUAL_LEVELS)
    if "addr:housenumber" in tags or building in _DWELLINGS:
        return Home(1)
    return Home(1, least_m2=SMALLEST_HOUSE_M2) if building == "yes" else None


def count_households(network: Network, homes: list[Home], corners: Floats, owner: Ints) -> Floats:
    """Households on each street. `owner` gives the home of each corner, in rising order.

    A building counts as its own estimate or as the addresses in it, whichever is more.
    """
    present, owner, sizes = np.unique(owner, return_inverse=True, return_counts=True)
    households, least_m2, levels = np.array(homes, float)[present].T
    centres = middles(network, corners, owner)

    outlined = sizes > 3
    buildings, addresses = np.flatnonzero(outlined), np.flatnonzero(~outlined)
    if len(buildings):
        rings = shapely.linearrings(
            network.to_metres(corners[outlined[owner]]),
            indices=np.repeat(np.arange(len(buildings)), sizes[buildings]),
        )
        outlines = np.asarray(shapely.polygons(rings))
        area = shapely.area(outlines)
        own = np.maximum(households[buildings], np.round(levels[buildings] * area / FLAT_M2))
        own[area < least_m2[buildings]] = 0
        spots = shapely.points(network.to_metres(centres[addresses]))
        address, building = shapely.STRtree(outlines).query(spots, "dwithin", distance=0.5)
        address, first = np.unique(addresses[address], return_index=True)
        housed = np.bincount(building[first], households[address], len(buildings))
        households[buildings] = np.maximum(own, housed)
        households[address] = 0

    street = nearest_streets(network, centres, _has_bins(network), REACH_M)
    return np.bincount(street[street >= 0], households[street >= 0], len(network)).astype(float)


def middles(network: Network, corners: Floats, owner: Ints) -> Floats:
    """The mean of each home's corners, for the homes that have any."""
    _, owner, sizes = np.unique(owner, return_inverse=True, return_counts=True)
    sums = np.column_stack([np.bincount(owner, axis) for axis in network.unwrap(corners).T])
    return sums / sizes[:, None]


def _has_bins(network: Network) -> Bools:
    """Nobody puts a bin out on a motorway, and few on a service road with no name."""
    return np.array(
        [
            kind not in NEVER_COLLECTED and (kind != "service" or bool(name))
            for kind, name in zip(network.highway, network.names, strict=True)
        ]
    )


def _count(text: str) -> int:
    return int(text) if re.fullmatch(r"\d{1,4}", text) else 0


def _flats(text: str) -> int:
    """The number of flats in a list such as "1-12;14"."""
    ranges = [part.strip().partition("-") for part in re.split("[;,]", text) if part.strip()]
    return sum(max(1, _count(last) - _count(first) + 1) for first, _, last in ranges)
