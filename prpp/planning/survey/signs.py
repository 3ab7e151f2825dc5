"""What the map's signs mean for one truck, and what the planner should know of them."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from prpp.model.arrays import Bools, Ints
from prpp.model.plans.plan import Route
from prpp.model.service.settings import Settings
from prpp.model.town.marks import OPENED, Marks
from prpp.model.town.network import Network
from prpp.model.town.signs import Effect, Sign

NOT_LOCAL = -1
_NAMED_IN_A_NOTE = 8


class SignedArcs(NamedTuple):
    """The arcs that signs shut to a truck, or open to it only for work."""

    shut: Bools  # per arc: banned, or in a local road that has no work
    local_road: Ints  # per arc: the number of its local road, or NOT_LOCAL


def signed_arcs(network: Network, marks: Marks, settings: Settings) -> SignedArcs:
    """Apply the signs.

    A *local road* is a run of joined streets of one name that admit only trucks with work there.
    """
    banned, local = np.zeros((2, 2 * len(network)), bool)
    for street, sign in concerning(network, marks, settings):
        if sign.effect != Effect.CAUTION:
            (banned if sign.effect == Effect.BAN else local)[arcs_of(street, sign)] = True
    road = np.repeat(_roads(network, local[0::2] | local[1::2]), 2)
    has_work = np.isin(road, road[0::2][(marks.frequency > 0) & network.collectable])
    return SignedArcs(banned | (local & ~has_work), np.where(local, road, NOT_LOCAL))


def concerning(network: Network, marks: Marks, settings: Settings) -> Iterator[tuple[int, Sign]]:
    """The signs that hold for the truck, on streets that the planner has not opened."""
    for street, sign in network.signs:
        too_large = not sign.measure or getattr(settings, sign.measure) > sign.limit
        if too_large and marks.access[street] != OPENED:
            yield street, sign


def arcs_of(street: int, sign: Sign) -> list[int]:
    """The arcs for which a sign stands."""
    return [2 * street + back for back in (0, 1) if sign.direction != (1 if back else -1)]


def hours_note(network: Network, marks: Marks, settings: Settings, routes: Sequence[Route]) -> str:
    """A note on the streets of some routes whose rules change with the hour; empty if none."""
    if settings.mode != "truck":
        return ""
    driven = {arc for route in routes for arc in route.arcs.tolist()}
    rules = [
        f"{_name(network, street)} ({sign.hours})"
        for street, sign in concerning(network, marks, settings)
        if sign.hours and not driven.isdisjoint(arcs_of(street, sign))
    ]
    if not rules:
        return ""
    return (
        "The map gives hours for some streets of the routes, and the search does not keep them. "
        f"Check when the trucks get there: {_some(rules)}"
    )


def direction_note(
    network: Network, marks: Marks, settings: Settings, routes: Sequence[Route]
) -> str:
    """A note on the collected two-way streets that a limit makes one-way; empty if none."""
    if settings.mode != "truck":
        return ""
    collected = {arc >> 1 for route in routes for arc in route.arcs[route.collect].tolist()}
    limited = [
        f"{_name(network, street)} ({sign.tag})"
        for street, sign in concerning(network, marks, settings)
        if sign.effect == Effect.BAN and street in collected and not network.direction[street]
    ]
    if not limited:
        return ""
    return f"Driven one way only, for the other way is barred to the truck: {_some(limited)}"


def through_traffic_note(
    network: Network, marks: Marks, settings: Settings, routes: Sequence[Route]
) -> str:
    """A note on the local roads that a route drives with no work in them; empty if none."""
    if settings.mode != "truck":
        return ""
    local_road = signed_arcs(network, marks, settings).local_road
    road_of_street = np.maximum(local_road[0::2], local_road[1::2])
    passed = []
    for route in routes:
        arcs = route.arcs[route.arcs >= 0]
        worked = [NOT_LOCAL, *road_of_street[route.arcs[route.collect] >> 1]]
        passed += [_name(network, arc >> 1) for arc in arcs[~np.isin(local_road[arcs], worked)]]
    if not passed:
        return ""
    return (
        "For want of another way nearby, a route passes through a street that admits only trucks "
        f"with work in it. Ask for a permit, or close the street: {_some(passed)}"
    )


def _roads(network: Network, local: Bools) -> Ints:
    """Number the runs of local streets that meet and share a name, or else a way of the map."""
    road = np.full(len(network), NOT_LOCAL)
    if not (streets := np.flatnonzero(local).tolist()):
        return road
    ends: dict[tuple[int, str | int], int] = {}
    u, v = (
        [
            ends.setdefault((junction[s], network.names[s] or network.way_id[s]), len(ends))
            for s in streets
        ]
        for junction in (network.u, network.v)
    )
    links = coo_array((np.ones(len(streets)), (u, v)), shape=(len(ends), len(ends)))
    road[streets] = connected_components(links, directed=False)[1][u]
    return road


def _name(network: Network, street: int) -> str:
    return network.names[street] or network.label(street)


def _some(entries: list[str]) -> str:
    distinct = list(dict.fromkeys(entries))
    more = len(distinct) - _NAMED_IN_A_NOTE
    return "; ".join(distinct[:_NAMED_IN_A_NOTE]) + (f"; and {more:,} more." if more > 0 else ".")
