"""A town as static/town.js reads it."""

from collections.abc import Hashable, Iterable
from typing import Any, TypeVar
from weakref import WeakKeyDictionary
from zlib import crc32

import numpy as np
from numpy.typing import ArrayLike

from prpp.model.arrays import Floats, Ints
from prpp.model.town.network import Network
from prpp.sources.schedules.names import search_text
from prpp.web.labels import straight_stretches
from prpp.web.shapes import main_roads

Value = TypeVar("Value", bound=Hashable)

_UNITS_PER_DEGREE = 200_000  # One unit is about half a metre.
# Every map of a town needs the same data, which takes a noticeable time for a city.
_known: WeakKeyDictionary[Network, dict[str, Any]] = WeakKeyDictionary()
_fingerprints: WeakKeyDictionary[Network, int] = WeakKeyDictionary()


def town_data(network: Network) -> dict[str, Any]:
    """The streets' shapes, lengths and names, and where the names can be written."""
    if network not in _known:
        names, name_of = tabulate(network.names)
        stretches = straight_stretches(network)
        _known[network] = {
            "unitsPerDegree": _UNITS_PER_DEGREE,
            "points": _differences(network.unwrap(network.points)),
            "pointCounts": np.diff(network.first_point).tolist(),
            "metres": network.length_m.round(1).tolist(),
            "main": main_roads(network).astype(int).tolist(),
            "names": names,
            "spellings": [search_text(name) for name in names],
            "nameOf": name_of,
            "labelNames": [name_of[street] for street in stretches.street],
            "labelPoints": _differences(np.hstack([stretches.start, stretches.end]).reshape(-1, 2)),
            "credit": network.credit,
        }
    return _known[network]


def fingerprint(network: Network) -> int:
    """A number that changes whenever anything does that a map shows of the streets."""
    if network not in _fingerprints:
        columns = (network.points, network.first_point, network.direction, network.inside)
        words = repr((network.names, network.highway, network.no_access, network.signs))
        content = b"".join(column.tobytes() for column in columns) + words.encode(errors="replace")
        _fingerprints[network] = crc32(content)
    return _fingerprints[network]


def on_map(network: Network, lon_lat: ArrayLike) -> list[float]:
    """Latitude and longitude, on the same side of the 180th meridian as the drawn streets."""
    return network.unwrap(lon_lat)[::-1].tolist()


def tabulate(values: Iterable[Value]) -> tuple[list[Value], list[int]]:
    """The distinct values, and the position of each given value among them."""
    listed = list(values)
    positions = {value: position for position, value in enumerate(dict.fromkeys(listed))}
    return list(positions), list(map(positions.__getitem__, listed))


def _differences(points: Floats) -> list[int]:
    """Each point as whole units from the one before, which takes a third of the room."""
    units: Ints = np.rint(points * _UNITS_PER_DEGREE).astype(np.int64)
    return np.diff(units, axis=0, prepend=0).ravel().tolist()
