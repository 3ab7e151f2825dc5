"""The street builder: every source hands it lines, and it cuts them into streets."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import chain
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from pyproj import Geod

from prpp.model.arrays import Bools, Floats, Ints
from prpp.model.errors import InputError
from prpp.model.limits import MAX_STREETS
from prpp.model.town.network import Network
from prpp.model.town.signs import Sign


class Limits(NamedTuple):
    """What a way or a node lets through."""

    max_size: tuple[float, float, float, float] = (inf, inf, inf, inf)  # as in `Network`
    signs: tuple[Sign, ...] = ()


NO_LIMITS = Limits()


class Way(NamedTuple):
    """A line of a source. Ways meet where they share a node, and nowhere else."""

    key: str  # the street's id; if the key makes several streets, they are key_1, key_2, …
    nodes: Sequence[int]  # positions in the builder's `points`
    name: str = ""
    highway: str = "residential"
    direction: int = 0
    no_access: str = ""
    limits: Limits = NO_LIMITS
    way_id: int = 0
    kerbless: bool = False
    max_kmh: float = 0.0


class Built(NamedTuple):
    """A network, and where its parts came from."""

    network: Network
    way: Ints  # per street, the position of its way; a way's streets follow in its own order
    junction: Ints  # per node, its junction, or -1


def build(
    ways: Sequence[Way],
    points: ArrayLike,
    *,
    title: str,
    credit: str = "",
    notes: Sequence[str] = (),
    node_ids: Ints | None = None,
    barriers: Sequence[int] = (),
    turning_circles: Sequence[int] = (),
    node_limits: Mapping[int, Limits] | None = None,
) -> Built:
    """Cut ways into streets at their ends, at shared nodes and at barriers.

    `points` holds the longitude and latitude of each node. A size limit on a node holds for every
    street through it. A way whose nodes all lie on one spot makes no street.
    """
    nodes = np.fromiter(chain.from_iterable(way.nodes for way in ways), np.int64)
    owner = np.repeat(np.arange(len(ways)), [len(way.nodes) for way in ways])
    places = _on_earth(points, nodes, title)
    same = _merge_twins(nodes, owner, places)
    nodes, owner = _drop_repeats(same[nodes], owner)

    blocked = np.zeros(len(places), bool)
    blocked[same[list(barriers)]] = True
    first, last = _cut(nodes, owner, blocked)
    require_street_count(len(first), title)

    way = owner[first]
    first_point = np.concatenate([[0], np.cumsum(last - first + 1)])
    street = np.repeat(np.arange(len(first)), np.diff(first_point))
    path = nodes[np.arange(len(street)) + (first - first_point[:-1])[street]]
    junctions = np.unique(nodes[np.concatenate([first, last])])
    junction = np.full(len(places), -1)
    junction[junctions] = np.arange(len(junctions))

    sources = [ways[w] for w in way.tolist()]
    max_size = np.array([source.limits.max_size for source in sources], float)
    signs = {(s, sign) for s, source in enumerate(sources) for sign in source.limits.signs}
    limited = [
        (same[n], limits) for n, limits in (node_limits or {}).items() if limits != NO_LIMITS
    ]
    on_path = np.flatnonzero(np.isin(path, [node for node, _ in limited]))
    for node, limits in limited:
        through = street[on_path[path[on_path] == node]]
        max_size[through] = np.minimum(max_size[through], limits.max_size)
        # A node has no direction of its own, so its signs hold both ways.
        signs |= {
            (s, sign._replace(direction=0)) for s in through.tolist() for sign in limits.signs
        }

    network = Network(
        title=title,
        credit=credit,
        notes=tuple(notes),
        ids=_street_ids([source.key for source in sources]),
        names=tuple(source.name for source in sources),
        highway=tuple(source.highway for source in sources),
        way_id=np.array([source.way_id for source in sources], np.int64),
        u=junction[nodes[first]],
        v=junction[nodes[last]],
        length_m=_lengths(places[path], first_point),
        direction=np.array([source.direction for source in sources], np.int64),
        no_access=tuple(source.no_access for source in sources),
        max_size=max_size,
        inside=np.ones(len(way), bool),
        households=np.zeros(len(way)),
        first_point=first_point,
        points=places[path],
        kerbless=np.array([source.kerbless for source in sources], bool),
        max_kmh=np.array([source.max_kmh for source in sources], float),
        node_id=np.arange(len(junctions)) if node_ids is None else node_ids[junctions],
        barrier=blocked[junctions],
        turning_circle=np.isin(junctions, same[list(turning_circles)]),
        forbidden=(),
        signs=tuple(sorted(signs)),
    )
    return Built(network, way, junction[same])


def require_street_count(count: int, title: str) -> None:
    """Refuse a source with no streets, or with too many."""
    if count == 0:
        raise InputError(f"'{title}' holds no streets. Choose another file or area.")
    if count > MAX_STREETS:
        raise InputError(
            f"'{title}' holds more than {MAX_STREETS:,} streets, which is the limit. "
            "Cut it down to the town."
        )


def _on_earth(points: ArrayLike, used: Ints, title: str) -> Floats:
    places = np.round(np.asarray(points, float).reshape(-1, 2), 7) + 0.0  # -0.0 becomes 0.0
    lost = used[~(np.abs(places[used]) <= (180, 90)).all(axis=1)]
    if len(lost):
        lon, lat = places[lost[0]]
        raise InputError(
            f"'{title}' has a point at longitude {lon}, latitude {lat}, which is not on Earth. "
            "Check its coordinate system."
        )
    return places


def _merge_twins(nodes: Ints, owner: Ints, places: Floats) -> Ints:
    """For each node, the node that stands for it.

    Twins lie on one spot and either follow each other on a way or face each other across the
    180th meridian, where mappers cut roads in two.
    """
    lon, lat = places[nodes].T
    repeats = np.flatnonzero((np.diff(owner) == 0) & (np.diff(lon) == 0) & (np.diff(lat) == 0))
    twins = list(zip(nodes[repeats].tolist(), nodes[repeats + 1].tolist(), strict=True))
    on_meridian: dict[float, int] = {}
    for node in nodes[np.abs(lon) == 180].tolist():
        twins.append((node, on_meridian.setdefault(places[node, 1], node)))

    same = np.arange(len(places))
    for a, b in twins:
        while same[a] != a or same[b] != b:
            same[a], same[b] = same[same[a]], same[same[b]]
            a, b = same[a], same[b]
        same[max(a, b)] = min(a, b)
    while (same[same] != same).any():
        same = same[same]
    return same


def _drop_repeats(nodes: Ints, owner: Ints) -> tuple[Ints, Ints]:
    """Drop nodes that repeat the one before, and then ways that are down to one node."""
    fresh = (np.diff(nodes, prepend=-1) != 0) | (np.diff(owner, prepend=-1) != 0)
    nodes, owner = nodes[fresh], owner[fresh]
    long_enough = np.bincount(owner)[owner] > 1
    return nodes[long_enough], owner[long_enough]


def _cut(nodes: Ints, owner: Ints, blocked: Bools) -> tuple[Ints, Ints]:
    """The positions in `nodes` at which each street starts and ends."""
    starts, ends = np.diff(owner, prepend=-1) != 0, np.diff(owner, append=-1) != 0
    cuts = starts | ends | blocked[nodes] | (np.bincount(nodes)[nodes] > 1)
    return np.flatnonzero(cuts & ~ends), np.flatnonzero(cuts & ~starts)


def _lengths(points: Floats, first_point: Ints) -> Floats:
    steps = np.array(Geod(ellps="WGS84").line_lengths(*points.T), ndmin=1)
    steps[first_point[1:-1] - 1] = 0  # the jumps from one street to the next
    return np.maximum(np.round(np.add.reduceat(steps, first_point[:-1]), 1), 0.1)


def _street_ids(keys: list[str]) -> tuple[str, ...]:
    uses, numbered = Counter(keys), Counter[str]()
    ids = []
    for key in keys:
        street = key
        while uses[key] > 1 and street in uses:  # a source may have a key such as "a_1" itself
            numbered[key] += 1
            street = f"{key}_{numbered[key]}"
        ids.append(street)
    return tuple(ids)
