"""OpenStreetMap's house numbers, placed along the streets that they name."""

import re
from collections import defaultdict
from typing import NamedTuple

import numpy as np
import shapely

from prpp.model.arrays import Floats, Ints
from prpp.model.town.addresses import NO_ADDRESSES, Addresses
from prpp.model.town.network import Network
from prpp.sources.osm.access import Tags
from prpp.sources.osm.households import REACH_M
from prpp.sources.points.nearest import kerb_places, nearest_streets, street_lines
from prpp.sources.tables.text import fold

# An address that names no street is given to the nearest, but only if it stands right beside it.
UNNAMED_REACH_M = 40.0
# The start of a house number, a list or a range. What follows a slash or a letter is a flat.
_NUMBER = re.compile(r"(?:^\D*?|[;,&+–-]\s*)(\d{1,6})(?!\d)")


class Address(NamedTuple):
    """What the tags of a node or a building say of its address."""

    numbers: tuple[int, ...]
    street_name: str


def address(tags: Tags) -> Address | None:
    """The address in some tags, if they have a house number that counts along a street."""
    text = tags.get("addr:streetnumber") or tags.get("addr:housenumber", "")
    numbers = [int(number) for number in _NUMBER.findall(text)]
    if not numbers or ("addr:place" in tags and "addr:street" not in tags):
        return None
    # In "120-3" the second number is a flat and not the end of a range.
    return Address(tuple(n for n in numbers if n >= numbers[0]), tags.get("addr:street", ""))


def place_addresses(network: Network, found: list[Address], points: Floats) -> Addresses:
    """Put each address on its street. One whose street is not near its point is left out."""
    streets = _streets_of(network, [each.street_name for each in found], points)
    placed = np.flatnonzero(streets >= 0)
    if not len(placed):
        return NO_ADDRESSES
    side, along_m = kerb_places(network, points[placed], streets[placed])
    numbers = [found[at].numbers for at in placed.tolist()]
    owner = np.repeat(np.arange(len(placed)), [len(each) for each in numbers])
    number = np.array([n for each in numbers for n in each], np.int64)
    # A house is often mapped several times: as a building, as its doors and as its shops.
    entries = np.column_stack([streets[placed][owner], number, side[owner]])
    entries, first = np.unique(entries, axis=0, return_index=True)
    street, number, side = entries.T.copy()
    return Addresses(number=number, street=street, side=side, along_m=along_m[owner[first]])


def _streets_of(network: Network, names: list[str], points: Floats) -> Ints:
    """For each address, the nearest street of its street's name, or -1."""
    folded = {name: fold(name) for name in {*names, *network.names}}
    streets_named, addresses_named = defaultdict(list), defaultdict(list)
    for street, name in enumerate(network.names):
        streets_named[folded[name]].append(street)
    for at, name in enumerate(names):
        addresses_named[folded[name]].append(at)

    streets = np.full(len(names), -1)
    if unnamed := addresses_named.pop("", None):
        named = np.array(network.names) != ""
        streets[unnamed] = nearest_streets(network, points[unnamed], named, UNNAMED_REACH_M)
    lines, spots = street_lines(network), np.asarray(shapely.points(network.to_metres(points)))
    for name in addresses_named.keys() & streets_named.keys():
        members, candidates = np.array(addresses_named[name]), np.array(streets_named[name])
        near, line = shapely.STRtree(lines[candidates]).query_nearest(
            spots[members], max_distance=REACH_M, all_matches=False
        )
        streets[members[near]] = candidates[line]
    return streets
