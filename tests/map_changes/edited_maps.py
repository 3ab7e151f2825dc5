"""Random edits of a town's map, as a year of mapping makes them."""

from collections import Counter
from dataclasses import replace
from itertools import count

import numpy as np

from prpp.model.town.network import METRES_PER_DEGREE
from prpp.sources.streets.builder import Way, build


def edited(network, seed, share=0.05, *, removing=True, shift_m=0.0):
    """The town after its ways were split, joined, reversed, renumbered, added and removed.

    With `shift_m`, every point moves too, as from one survey to another.
    """
    random, numbers = np.random.default_rng(seed), {}
    lines = [network.line(2 * street).tolist() for street in range(len(network))]
    ways = [
        Way(
            "",
            [numbers.setdefault(tuple(point), len(numbers)) for point in line],
            network.names[street],
            network.highway[street],
            int(network.direction[street]),
            network.no_access[street],
        )
        for street, line in enumerate(lines)
        if not (removing and random.random() < share / 3)
    ]
    points = [np.array(point) for point in numbers]
    ways = _joined([_reversed(way) if random.random() < 0.3 else way for way in ways], random)
    for n in np.flatnonzero(random.random(len(ways)) < share).tolist():
        way = ways[n]
        at = int(random.integers(1, len(way.nodes)))
        before, after = points[way.nodes[at - 1]], points[way.nodes[at]]
        points.append(before + (after - before) * random.uniform(0.1, 0.9))
        node = len(points) - 1
        ways[n] = way._replace(nodes=[*way.nodes[:at], node])
        ways.append(way._replace(nodes=[node, *way.nodes[at:]]))
        if random.random() < 0.5 and not way.highway.startswith("motorway"):
            east, north = (after - before) / np.hypot(*(after - before))
            points.append(points[node] + np.array([north, -east]) * 30 / METRES_PER_DEGREE)
            ways.append(Way("", [node, node + 1], "New Close"))
    way_ids = (random.permutation(len(ways)) + 1).tolist()
    ways = [
        ways[n]._replace(key=f"w{own}", way_id=own) for own, n in zip(count(1), np.argsort(way_ids))
    ]
    places = np.array(points)
    places += (1 + 0.2 * random.uniform(-1, 1, places.shape)) * shift_m / METRES_PER_DEGREE
    node_ids = random.permutation(len(places)) + 1
    return build(ways, places, title=network.title, node_ids=node_ids).network


def _reversed(way):
    return way._replace(nodes=way.nodes[::-1], direction=-way.direction)


def _joined(ways, random):
    """Join most pairs of like ways that meet where no third one does."""
    degree = Counter(way.nodes[end] for way in ways for end in (0, -1))
    waiting, joined, used = {}, [], set()
    for n, way in enumerate(ways):
        for turned in (way, _reversed(way)):
            node = turned.nodes[0]
            m, other = waiting.setdefault(node, (n, _reversed(turned)))
            alike = m != n and other[2:] == turned[2:] and used.isdisjoint((m, n))
            if degree[node] == 2 and alike and random.random() < 0.8:
                joined.append(other._replace(nodes=[*other.nodes, *turned.nodes[1:]]))
                used |= {m, n}
    return joined + [way for n, way in enumerate(ways) if n not in used]


def all_inside(project):
    """A project whose town has no rim, since an edited map has none."""
    network = replace(project.network, inside=np.ones(len(project.network), bool))
    return replace(project, network=network)
