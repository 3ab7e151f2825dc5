"""The least driving that a route needs to collect a single street."""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from prpp.check.reach import Trails
from prpp.check.recount import Recount
from prpp.model.arrays import Floats, Ints
from prpp.model.service.settings import Settings

# A sparse graph has no links of length zero, so each is given at least this many minutes.
_INSTANT = 1e-9


def round_trip_minutes(
    trails: Trails, recount: Recount, settings: Settings, tips: Sequence[int]
) -> Floats:
    """Per arc, the fastest drive from the depot to its start, and from its end by a tip home."""
    network, arc, (before, after) = trails.network, trails.last_arc, trails.links
    drive = recount.driving.drive_minutes(settings, arc >> 1)
    minutes = drive[after] + recount.driving.turn_minutes(settings, arc[before], arc[after])

    def fastest(source: Ints, target: Ints, roots: Ints, root_minutes: Floats) -> Floats:
        outside = np.full(len(roots), len(arc))
        ends = np.concatenate([source, outside]), np.concatenate([target, roots])
        graph = csr_array(
            (np.concatenate([minutes, root_minutes]) + _INSTANT, ends), (len(arc) + 1,) * 2
        )
        return dijkstra(graph, indices=len(arc))[:-1]

    def leaving(junction: int) -> Ints:
        return np.flatnonzero(trails.fresh & (network.tail[arc] == junction))

    first, last = leaving(trails.depot), np.flatnonzero(network.head[arc] == trails.depot)
    out = fastest(before, after, first, drive[first]) - drive
    home = fastest(after, before, last, np.zeros(len(last)))
    from_tip = np.zeros(len(network.node_id))
    for tip in set(tips) - {trails.depot}:
        from_tip[tip] = (drive + home)[leaving(tip)].min(initial=np.inf)
    at_tip = np.flatnonzero(np.isin(network.head[arc], tips))
    back = fastest(after, before, at_tip, from_tip[network.head[arc[at_tip]]])
    least = np.full(2 * len(network), np.inf)
    np.minimum.at(least, arc, out + back)
    return least
