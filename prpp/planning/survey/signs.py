"""What the planner should know of the signs and the dead ends along some routes."""

from collections.abc import Iterator, Sequence

import numpy as np

from prpp.model.messages import signs as notes
from prpp.model.messages.reasons import SIGN
from prpp.model.plans.manoeuvres import manoeuvres
from prpp.model.plans.plan import Plan, Route
from prpp.model.service.settings import Settings
from prpp.model.town.marks import REVERSE_IN, TURN, Marks
from prpp.model.town.network import Network
from prpp.model.town.signage import NOT_LOCAL, arcs_of, concerning, keeps_map_hours, signed_arcs
from prpp.model.town.signs import Effect
from prpp.model.town.turning import LONGEST_REVERSE_M

_NAMED_IN_A_NOTE = 8


def hours_note(network: Network, marks: Marks, settings: Settings, routes: Sequence[Route]) -> str:
    """A note on the routes' streets with hours or seasons that are not kept; empty if none."""
    if settings.mode != "truck":
        return ""
    driven = {arc for route in routes for arc in route.arcs.tolist()}
    rules = [
        f"{_name(network, street)} ({sign.hours})"
        for street, sign in concerning(network, marks, settings)
        if sign.hours
        and not driven.isdisjoint(arcs_of(street, sign))
        and not (sign.shut and keeps_map_hours(settings))
    ]
    if not rules:
        return ""
    if settings.use_hours and not keeps_map_hours(settings):
        return notes.HOURS_NEED_A_START(streets=_some(rules))
    return notes.HOURS_NOT_KEPT(streets=_some(rules))


def direction_note(
    network: Network, marks: Marks, settings: Settings, routes: Sequence[Route]
) -> str:
    """A note on the collected two-way streets that a limit makes one-way; empty if none."""
    if settings.mode != "truck":
        return ""
    collected = {arc >> 1 for route in routes for arc in route.arcs[route.collect].tolist()}
    limited = [
        f"{_name(network, street)} ({SIGN(tag=sign.tag, hours=sign.hours)})"
        for street, sign in concerning(network, marks, settings)
        if sign.effect == Effect.BAN and street in collected and not network.direction[street]
    ]
    if not limited:
        return ""
    return notes.ONE_WAY_FOR_TRUCKS(streets=_some(limited))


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
    return notes.THROUGH_LOCAL_ROAD(streets=_some(passed))


def turning_notes(plan: Plan) -> Iterator[str]:
    """Notes on marks for reversing that have no effect, and on dead ends too long to reverse."""
    network, unused, assumed = plan.network, [], []
    for route in plan.routes if plan.settings.mode == "truck" else ():
        steps, streets = manoeuvres(plan, route), route.arcs >> 1
        forwards = route.collect & ~steps.on_foot & ~np.isin(streets, streets[steps.reversing])
        unused += streets[forwards & (plan.marks.turning[streets] == REVERSE_IN)].tolist()
        if plan.settings_of(route.truck.type).reversing:
            turned_in = steps.came_by[steps.u_turn]
            end = network.head[turned_in]
            no_room = (np.bincount(network.tail)[end] == 1) & ~network.turning_circle[end]
            no_room &= ~np.isin(end, [*plan.tips, *(site.junction for site in plan.sites)])
            no_room &= (end != plan.depot) & (plan.marks.turning[turned_in >> 1] != TURN)
            assumed += np.intersect1d(turned_in[no_room] >> 1, streets[forwards]).tolist()
    if unused:
        yield notes.NO_DEAD_END(streets=_some([_name(network, street) for street in unused]))
    if quiet := [_name(network, street) for street in assumed if not network.main_road[street]]:
        yield notes.TURNING_ASSUMED(metres=LONGEST_REVERSE_M, streets=_some(quiet))


def _name(network: Network, street: int) -> str:
    return network.names[street] or network.label(street)


def _some(entries: list[str]) -> str:
    distinct = list(dict.fromkeys(entries))
    more = len(distinct) - _NAMED_IN_A_NOTE
    return "; ".join(distinct[:_NAMED_IN_A_NOTE]) + (f"; and {more:,} more." if more > 0 else ".")
