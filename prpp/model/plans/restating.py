"""The same routes under new dates, prices or names."""

from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from typing import Any

import numpy as np

from prpp.model.errors import InputError
from prpp.model.plans.plan import Plan, Route, Site
from prpp.model.plans.route import name_truck
from prpp.model.service.bearing import DATES, FIGURES, WORDS, changed_values, same_routes
from prpp.model.service.other_calendar import marks_under, renumbers_days
from prpp.model.service.parts import Place, Stream, TruckType
from prpp.model.service.settings import Settings


def restated(plan: Plan, old: Settings, new: Settings) -> Plan:
    """A plan after its project's settings have changed, with all that needs no search."""
    if same_routes(plan.settings, new) and (carried := _under(plan, new)):
        return carried
    return with_values(plan, changed_values(old, new, (DATES, FIGURES, WORDS)))


def with_values(plan: Plan, values: Mapping[str, Any]) -> Plan:
    """A plan with settings that do not bear on its routes, less a start that does not suit it."""
    for tried in (values, {name: values[name] for name in values.keys() - {"start_date"}}):
        try:
            settings = plan.settings.changed(**tried)
        except InputError:  # The start is none of this plan's working days.
            continue
        if same_routes(plan.settings, settings) and (carried := _under(plan, settings)):
            return carried
    return plan


def same_plan(first: Plan, second: Plan) -> bool:
    """Whether two plans have the same routes, marks and settings."""
    return first is second or (
        len(first.routes) == len(second.routes)
        and all(map(_same_route, first.routes, second.routes))
        and (first.settings, first.marks) == (second.settings, second.marks)
    )


def _same_route(first: Route, second: Route) -> bool:
    values = ((getattr(first, f.name), getattr(second, f.name)) for f in fields(Route))
    return first is second or all(
        np.array_equal(own, other) if isinstance(own, np.ndarray) else own == other
        for own, other in values
    )


def _under(plan: Plan, new: Settings) -> Plan | None:
    """A plan under settings that ask for the same routes; None if its days cannot follow."""
    old = plan.settings
    if new == old:
        return plan
    streams, kinds = _renamed(old.streams, new.streams), _renamed(old.truck_types, new.truck_types)
    depots = _renamed(old.service.depots, new.service.depots)
    tips = _renamed(old.service.tips, new.service.tips)
    if streams is None or kinds is None or depots is None or tips is None:
        return None
    days = list(range(old.days))
    if renumbers_days(old.calendar, new.calendar):
        targets = [new.calendar.carried_over(day, old.calendar) for day in days]
        if any(len(found) != 1 for found in targets):
            return None
        days = [found[0] for found in targets]
    elif old.first_weekday != new.first_weekday:
        return None
    routes = (
        replace(
            route,
            day=days[route.day - 1] + 1,
            truck=name_truck(new, kinds[route.truck.type], route.truck.number),
        )
        for route in plan.routes
    )
    names = {"depot": depots, "tip": tips}
    carried = replace(
        plan,
        settings=new,
        marks=marks_under(plan.marks, old.calendar, new.calendar).with_streams_named(streams),
        routes=tuple(sorted(routes, key=lambda route: (route.day, route.number))),
        sites=tuple(
            Site(kind, names[kind].get(name, name), kinds[truck_type], junction)
            for kind, name, truck_type, junction in plan.sites
        ),
    )
    if plan.reprint:
        moved = {(days[route.day - 1] + 1, route.number): route for route in plan.routes}
        rounds = {
            plan.round_name(moved[r.day, r.number]): carried.round_name(r) for r in carried.routes
        }
        carried = carried.changed(reprint=tuple(rounds.get(name, name) for name in plan.reprint))
    return carried if days == sorted(days) or _keeps_its_days(plan, carried, days) else None


def _renamed(
    old: Sequence[Place | Stream | TruckType], new: Sequence[Place | Stream | TruckType]
) -> dict[str, str] | None:
    """Each part's new name, by its old one. None if parts have changed places instead."""
    names = {before.name: after.name for before, after in zip(old, new, strict=True)}
    return None if any(to != name and to in names for name, to in names.items()) else names


def _keeps_its_days(plan: Plan, carried: Plan, days: list[int]) -> bool:
    """Whether each job still has days that are open to it, with the same waits between visits."""
    if len(plan.work) != len(carried.work):
        return False
    columns = (plan.job_days, carried.job_days, plan.work.patterns, carried.work.patterns)
    for before, after, was_open, is_open in set(zip(*(c.tolist() for c in columns), strict=True)):
        gaps = {days[day]: gap for day, gap in plan.settings.calendar.gaps(before).items()}
        if gaps != carried.settings.calendar.gaps(after) or (before in was_open) > (
            after in is_open
        ):
            return False
    return True
