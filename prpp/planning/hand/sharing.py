"""Sharing the work anew with little change: after an overrun, or with a truck more or fewer."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from prpp.model.errors import InputError, RulesError
from prpp.model.plans.plan import Plan
from prpp.model.plans.route import Route, Truck
from prpp.model.results.figures import overruns
from prpp.model.results.money import trucks_by_type
from prpp.model.service.settings import Settings
from prpp.planning.budget import portion
from prpp.planning.hand.picking import route_name
from prpp.planning.pipeline import plan_week
from prpp.solver.control import Control


def rebalance(plan: Plan, control: Control) -> Plan:
    """Move work from routes that overrun to their neighbours, or further if these have no room.

    Given streets and locked routes stay. Without an overrun, all routes take part.
    """
    settings = replace(plan.settings, as_is=False)
    if (near := _neighbouring(plan, list(overruns(plan)))) and len(near) < len(plan.routes):
        others_held = tuple(r if r in near else replace(r, locked=True) for r in plan.routes)
        with suppress(RulesError):
            local = _planned(
                plan.changed(routes=others_held), settings, portion(control, [1, 1], 0)
            )
            if trucks_by_type(local.routes) <= trucks_by_type(plan.routes):
                locked = {(route.day, route.truck) for route in plan.routes if route.locked}
                return local.changed(
                    routes=tuple(
                        replace(r, locked=(r.day, r.truck) in locked) for r in local.routes
                    )
                )
    return _planned(plan, settings, portion(control, [1, 1], 1))


def add_truck(plan: Plan, truck_type: str, control: Control) -> Plan:
    """Share the work among one truck more. The plan's settings then ask for that many."""
    names = [kind.name for kind in plan.settings.truck_types]
    if truck_type and truck_type not in names:
        raise InputError(f"There is no truck type '{truck_type}'. Use one of {', '.join(names)}.")
    return _planned(plan, _with_fleet(plan, truck_type or names[0], +1), control)


def remove_truck(plan: Plan, truck: Truck | None, control: Control) -> Plan:
    """Share a truck's work among the others; without a truck, that of the one with the least."""
    hours = {t: sum(r.hours for r in plan.routes if r.truck == t) for t in plan.trucks}
    truck = truck or min(reversed(plan.trucks), key=hours.__getitem__)
    if len(plan.trucks) == 1:
        raise InputError(f"{truck.name} is the only truck, so it cannot be taken away.")
    for route in plan.routes:
        if route.truck == truck and (route.locked or route.given.any()):
            raise InputError(
                f"The route of {route_name(plan, route.day, truck)} is locked or has given "
                "streets. Unlock or release them first, or take another truck away."
            )
    rest = plan.changed(routes=tuple(route for route in plan.routes if route.truck != truck))
    return _planned(rest, _with_fleet(plan, truck.type, -1), control, days_of=plan)


def _with_fleet(plan: Plan, truck_type: str, change: int) -> Settings:
    """The settings with the trucks of a type changed, all of which are then to be used."""
    if plan.settings.mode != "truck":
        raise InputError("Trucks can be added or taken away in truck mode only. Plan in that mode.")
    settings, fleet = replace(plan.settings, as_is=False), trucks_by_type(plan.routes)
    if not settings.service.truck_types:
        return replace(settings, trucks=max(fleet.total() + change, 1), use_all_trucks=True)
    kinds = []
    for kind in settings.truck_types:
        if kind.name == truck_type:
            count = fleet[kind.name] + change
            kind = replace(
                kind, count=count, settings={**kind.settings, "use_all_trucks": count > 0}
            )
        kinds.append(kind)
    most = settings.trucks and max(settings.trucks, fleet.total() + change)
    return replace(
        settings, trucks=most, service=replace(settings.service, truck_types=tuple(kinds))
    )


def _planned(
    start: Plan, settings: Settings, control: Control, days_of: Plan | None = None
) -> Plan:
    return plan_week(
        start.network, start.marks, settings, control, start=start, keep_days=days_of or True
    )


def _neighbouring(plan: Plan, routes: list[Route]) -> list[Route]:
    """Some routes, with those that collect a street at one of their junctions, on any day."""

    def junctions(route: Route) -> np.ndarray:
        arcs = route.arcs[route.collect]
        return np.union1d(plan.network.tail[arcs], plan.network.head[arcs])

    if not routes:
        return []
    shared = np.concatenate([junctions(route) for route in routes])
    return [route for route in plan.routes if np.isin(junctions(route), shared).any()]
