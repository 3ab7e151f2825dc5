"""The leg between any two vertices, from a cache of recent answers or else from the hub labels."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from prpp.model.arrays import Ints
from prpp.solver.dijkstra import UNREACHED, Links
from prpp.solver.fleet.paths.hubs import HubLabels, hub_labels
from prpp.solver.fleet.paths.roads import NOT_A_STATE, Continuity, Roads, surcharge
from prpp.solver.jit import compiled, inline

CACHE_ENTRIES = 1 << 24  # at most, unless the graph is so large that the tags need more
MOST_SLOT_BITS = 11
_TAG_BITS = 9
_TAG_MASK = (1 << _TAG_BITS) - 1
_PADDING = 8  # entries after each row, so that rows do not compete in the processor's cache


class DistanceOracle(NamedTuple):
    """Threads may share one: an entry is a single word, and every answer is exact."""

    labels: HubLabels
    links: Links
    own_leg: Ints  # as in `Roads`
    continuity: Continuity
    # A row per source. The low bits of a target are its slot, and the others its tag. An entry
    # holds the leg and then the tag plus 1. Close vertices have close numbers, and so own slots.
    cache: Ints
    slot_bits: int


def oracle_of(roads: Roads, stop: Callable[[], bool]) -> DistanceOracle | None:
    """Prepare the distances on some roads, unless stopped."""
    if (labels := hub_labels(roads, stop)) is None:
        return None
    affordable = (CACHE_ENTRIES // roads.size).bit_length() - 1
    bits = min(affordable, roads.size.bit_length(), MOST_SLOT_BITS)
    bits = max(bits, (roads.size // _TAG_MASK).bit_length())
    cache = np.zeros((roads.size, (1 << bits) + _PADDING), np.int64)
    return DistanceOracle(labels, roads.links, roads.own_leg, roads.continuity, cache, bits)


@compiled
def _through_best_hub(labels: HubLabels, outward: int, inward: int) -> int:
    i, i_end = np.uint64(labels.first[outward]), np.uint64(labels.first[outward + 1])
    j, j_end = np.uint64(labels.first[inward]), np.uint64(labels.first[inward + 1])
    hub, leg, best = labels.hub, labels.leg, UNREACHED
    while i < i_end and j < j_end:
        a, b = hub[i], hub[j]
        best = min(best, leg[i] + leg[j] + UNREACHED * (a != b))
        i += np.uint64(a <= b)
        j += np.uint64(b <= a)
    return best


@compiled
def _work_out(oracle: DistanceOracle, source: int, target: int) -> int:
    links, inward = oracle.links, len(oracle.own_leg) + target
    leg = _through_best_hub(oracle.labels, source, inward)
    if oracle.own_leg[source] != NOT_A_STATE:
        if source == target:  # a second visit in the same state takes a whole circuit
            leg = UNREACHED
            for link in range(links.first[source], links.first[source + 1]):
                rest = _through_best_hub(oracle.labels, links.head[link], inward)
                leg = min(leg, links.weight[link] + rest)
        leg += surcharge(oracle.continuity, source, target) - oracle.own_leg[source]
    if leg < 1 << 63 - _TAG_BITS:
        slot = target & (1 << oracle.slot_bits) - 1
        oracle.cache[source, slot] = leg << _TAG_BITS | (target >> oracle.slot_bits) + 1
    return leg


@inline
def leg_between(oracle: DistanceOracle, source: int, target: int) -> int:
    """The cheapest leg from where one visit or stop ends to where another begins."""
    entry = oracle.cache[np.uint64(source), np.uint64(target & (1 << oracle.slot_bits) - 1)]
    if entry & _TAG_MASK == (target >> oracle.slot_bits) + 1:
        return entry >> _TAG_BITS
    return _work_out(oracle, source, target)
