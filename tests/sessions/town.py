"""The sessions' town. A street is known by its ground, however the map numbers or cuts it."""

import numpy as np
import shapely

from tests.towns import town

NAMES = "Ash Birch Cedar Dock Elm Fir Gorse Hazel Ivy Juniper Kiln Lark"
JUNCTIONS = [*((300 * x, 300 * y) for y in range(3) for x in range(3)), (800, 600)]
MAPPED = [(n, n + 1) for n in range(9) if (n + 1) % 3] + [(n, n + 3) for n in range(6)]
ENDS = [*MAPPED, (8, 9)]  # The last is no street until the planner draws it.
DRAWN = len(MAPPED)
DEPOT = 0  # a junction

_WHOLE = town(JUNCTIONS, ENDS)


def street_name(street):
    return f"{NAMES.split()[street]} Street"


def mapped(*, newer=False):
    """The town's map. The newer one has the same streets, reversed and under other numbers."""
    order = range(len(MAPPED))[:: -1 if newer else 1]
    return town(
        JUNCTIONS[:-1],
        [MAPPED[street][:: -1 if newer else 1] for street in order],
        names=tuple(map(street_name, order)),
        ids=tuple(f"{'n' if newer else 's'}{n}" for n in range(len(MAPPED))),
        node_id=np.arange(9) + (101 if newer else 1),
    )


def place(street, share):
    """The latitude and longitude of a point some way along a street."""
    first, last = _WHOLE.node_points[list(ENDS[street])]
    lon, lat = (first + share * (last - first)).tolist()
    return lat, lon


def ground(network):
    """The street on which each block of a map lies."""
    lines = shapely.linestrings(_WHOLE.node_points[np.array(ENDS)])
    middles = shapely.points((network.node_points[network.u] + network.node_points[network.v]) / 2)
    return shapely.distance(middles[:, None], lines).argmin(axis=1).tolist()
