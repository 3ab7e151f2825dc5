"""Sharing the work anew with little change: after an overrun, or with a truck more or fewer."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import count

import numpy as np

from prpp.check import check_plan, check_routes
from prpp.model.errors import InputError, RulesError
from prpp.model.messages.notes import some
from prpp.model.plans.plan import Plan
from prpp.model.plans.route import Route, Truck, name_truck
from prpp.model.results.money import trucks_by_type
from prpp.model.service.settings import Settings
from prpp.planning.budget import portion
from prpp.planning.carrying_on import searched_among, slot, unimproved, with_reprint
from prpp.planning.hand.giving import free_of_rounds
from prpp.planning.hand.picking import surveyed
from prpp.planning.pipeline import plan_week
from prpp.planning.search import ready
from prpp.solver.control import Control


def rebalance(before: Plan, control: Control) -> Plan:
    """Bring every route within its limits with the trucks that there are.

    The other routes of the same days help first, and then those of all days. Given streets and
    locked routes stay. If no route needs help, all take part.
    """
    plan = _editable(before)
    control = ready("truck", "search", control, plan.work.visits)
    faulty = [route for route in plan.routes if check_routes(plan, [route])]
    if locked := [plan.round_name(route) for route in faulty if route.locked]:
        raise RulesError(
            f"These rounds break a rule, and are locked: {some(locked, between='; ')}. Unlock them "
            "first."
        )
    days = {route.day for route in faulty}
    same_days = {slot(route) for route in plan.routes if route.day in days}
    if len(faulty) < len(same_days) < len(plan.routes):
        with suppress(RulesError):
            limits = portion(control, [1, 2], 0)
            return with_reprint(before, searched_among(plan, same_days, limits, plan.trucks), plan)
    try:
        shared = _searched(plan, plan.settings, plan.trucks, portion(control, [1, 2], 1))
    except RulesError as error:
        if not check_plan(plan):
            return unimproved(plan)
        raise RulesError(f"Nothing was changed. {_held_by_hand(plan, faulty)}{error}") from None
    return with_reprint(before, shared, plan if faulty else None)


def add_truck(before: Plan, truck_type: str, control: Control) -> Plan:
    """Share the work among one truck more, by default of the busiest type."""
    plan = _editable(before)
    names = [kind.name for kind in plan.settings.truck_types]
    if truck_type and truck_type not in names:
        raise InputError(f"There is no truck type '{truck_type}'. Use one of {', '.join(names)}.")
    kind = truck_type or max(plan.routes, key=lambda r: _hours(plan, r.truck)).truck.type
    taken = {truck.number for truck in plan.trucks}
    new = name_truck(plan.settings, kind, next(n for n in count(1) if n not in taken))
    trucks = tuple(sorted((*plan.trucks, new), key=lambda truck: truck.number))
    try:
        return with_reprint(before, _shared(plan, trucks, kind, +1, control))
    except RulesError as error:
        raise RulesError(f"No truck can be added, so nothing was changed. {error}") from None


def remove_truck(before: Plan, truck: Truck | None, control: Control) -> Plan:
    """Share a truck's work among the others; without one, that of the least busy that can go."""
    plan = _editable(before)
    if len(plan.trucks) == 1:
        raise InputError(f"{plan.trucks[0].name} is the only truck, so it cannot be taken away.")
    if truck is None:
        truck = min(
            reversed(plan.trucks),
            key=lambda own: (bool(_held(plan, own) or _only_for(plan, own)), _hours(plan, own)),
        )
    if held := _held(plan, truck):
        raise InputError(
            f"The round {plan.round_name(held[0])} is locked or has given streets. Unlock or "
            "release them first, or take another truck away."
        )
    refusal = f"{truck.name} cannot be taken away, so nothing was changed."
    if streets := _only_for(plan, truck):
        raise RulesError(f"{refusal} No other truck can serve {some(streets)}.")
    trucks = tuple(other for other in plan.trucks if other != truck)
    try:
        return with_reprint(before, _shared(plan, trucks, truck.type, -1, control))
    except RulesError as error:
        raise RulesError(f"{refusal} {error}") from None


def _editable(plan: Plan) -> Plan:
    if plan.settings.mode != "truck":
        raise InputError("Work can be shared anew in truck mode only. Plan in that mode.")
    return free_of_rounds(plan)


def _hours(plan: Plan, truck: Truck) -> float:
    return sum(route.hours for route in plan.routes if route.truck == truck)


def _held(plan: Plan, truck: Truck) -> list[Route]:
    return [r for r in plan.routes if r.truck == truck and (r.locked or r.given.any())]


def _names(plan: Plan, streets: np.ndarray) -> list[str]:
    network = plan.network
    return list(dict.fromkeys(network.names[s] or network.label(s) for s in streets.tolist()))


def _only_for(plan: Plan, truck: Truck) -> list[str]:
    """The names of the plan's streets that no other of its trucks can serve."""
    found, alone = surveyed(plan), plan.job_days > 0
    for other in plan.trucks:
        if other != truck:
            alone &= ~found.reach_of(other.type).able
    return _names(plan, plan.work.street[alone])


def _held_by_hand(plan: Plan, routes: list[Route]) -> str:
    """A sentence for each of some routes that has given streets, which no search may move."""
    return "".join(
        f"{plan.round_name(route)} keeps the streets that were given to it: "
        f"{some(_names(plan, route.arcs[route.given] >> 1))}. Free some of them, or add a truck. "
        for route in routes
        if route.given.any()
    )


def _shared(
    plan: Plan, trucks: tuple[Truck, ...], truck_type: str, change: int, control: Control
) -> Plan:
    """The plan's work for exactly some trucks, of which one type has one more or one fewer."""
    shared = _searched(plan, _with_fleet(plan, truck_type, change), trucks, control)
    if lost := _names(plan, plan.work.street[(plan.job_days > 0) & (shared.job_days == 0)]):
        raise RulesError(f"No other truck can serve {some(lost)}.")
    if trucks_by_type(shared.routes).total() < trucks_by_type(plan.routes).total() + change:
        raise RulesError("There is too little work that could move. Unlock or free some.")
    return shared


def _searched(plan: Plan, settings: Settings, trucks: tuple[Truck, ...], control: Control) -> Plan:
    """A search by exactly some trucks, on the plan's days if the work then fits, or else on any."""
    start = plan.changed(routes=tuple(route for route in plan.routes if route.truck in trucks))
    search = partial(plan_week, plan.network, plan.marks, settings, start=start, trucks=trucks)
    with suppress(RulesError):
        return search(portion(control, [2, 1], 0), keep_days=plan)
    return search(portion(control, [2, 1], 1))


def _with_fleet(plan: Plan, truck_type: str, change: int) -> Settings:
    """The settings that ask for the changed fleet, so that later searches keep it too."""
    settings, fleet = plan.settings, trucks_by_type(plan.routes)
    total = max(fleet.total() + change, 1)
    if not settings.service.truck_types:
        return replace(settings, trucks=total, use_all_trucks=True)
    kinds = []
    for kind in settings.truck_types:
        if kind.name == truck_type:
            number = fleet[kind.name] + change
            own = {**kind.settings, "use_all_trucks": number > 0}
            kind = replace(kind, count=number, settings=own)
        kinds.append(kind)
    service = replace(settings.service, truck_types=tuple(kinds))
    return replace(settings, trucks=total, service=service)
