"""Notes on the places where a town's own lines may be meant to meet, and do not."""

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from prpp.model.arrays import Ints
from prpp.model.town.network import Network
from prpp.sources.points.nearest import street_lines

_SHOWN = 10


def gap_notes(network: Network, tolerance_m: float) -> list[str]:
    """Near misses, crossings with no junction, and pieces that are cut off."""
    lines = street_lines(network)
    tree = shapely.STRtree(lines)
    notes = []
    reach = max(10.0, 3 * tolerance_m)
    if gaps := _gaps(network, tree, reach):
        notes.append(
            f"Gaps that remain, where a line ends within {reach:g} m of another: {len(gaps):,}. "
            f"If they should meet, raise the tolerance from {tolerance_m:g} m or correct the "
            f"layer. {'; '.join(gaps[:_SHOWN])}{'; …' if len(gaps) > _SHOWN else '.'}"
        )
    a, b = tree.query(lines, predicate="crosses")
    if crossings := int((a < b).sum()):
        notes.append(
            f"Crossings that are left as bridges, since neither line ends there: {crossings:,}. "
            "If they are junctions, split the lines there."
        )
    size = len(network.node_id)
    graph = coo_array((np.ones(len(network)), (network.u, network.v)), shape=(size, size))
    count, piece = connected_components(graph, directed=False)
    if count > 1:
        apart = np.flatnonzero(piece[network.u] != np.bincount(piece[network.u]).argmax())
        notes.append(
            f"The streets lie in {count:,} separate pieces. Not joined to the largest: "
            f"{len(apart):,}, such as {', '.join(map(network.label, apart[:3].tolist()))}."
        )
    return notes


def _gaps(network: Network, tree: shapely.STRtree, reach: float) -> list[str]:
    loose = np.flatnonzero(np.bincount(network.tail)[network.tail] == 1)  # arcs from dead ends
    ends = network.node_points[network.tail[loose]]
    spots = shapely.points(network.to_metres(ends))
    at, other = tree.query(spots, predicate="dwithin", distance=reach)
    back: Ints = network.head[loose[at]]
    apart = (network.u[other] != back) & (network.v[other] != back)
    at, other = at[apart], other[apart]
    metres = shapely.distance(spots[at], tree.geometries[other])
    gaps: dict[frozenset[int], str] = {}
    seen = set()
    for hit in np.argsort(metres, kind="stable").tolist():
        street, (lon, lat) = int(loose[at[hit]] >> 1), ends[at[hit]]
        if at[hit] not in seen:
            seen.add(at[hit])
            gaps.setdefault(
                frozenset((street, int(other[hit]))),
                f"{metres[hit]:.1f} m from {network.label(street)} at {lat:.6f},{lon:.6f}",
            )
    return list(gaps.values())
