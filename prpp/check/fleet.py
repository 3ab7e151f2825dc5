"""Shifts, breaks, ranges, payloads, streams and tips."""

from collections.abc import Iterator, Sequence

import numpy as np

from prpp.check.clock import Clock
from prpp.check.recount import Recount
from prpp.check.shape import Excess, has_stopped, waives, where
from prpp.model.arrays import Floats
from prpp.model.plans.manoeuvres import manoeuvres
from prpp.model.plans.plan import TIP, Plan, Route
from prpp.model.plans.wishes import BREAK_WINDOW

# Files round minutes and kilograms to three decimals.
_ROUNDING = 0.002


def check_fleet(plan: Plan, routes: Sequence[Route], whole_period: bool) -> Iterator[str]:
    """Yield the broken rules. A single day does not tell how long its waste has waited."""
    if plan.settings.mode != "truck":
        yield from (f"{where(r)} has a tip in postman mode." for r in routes if TIP in r.arcs)
        return
    recount, clock = Recount(plan), Clock(plan)
    for route in routes:
        # A street that has been closed since may have changed how a step would now be driven.
        minutes = np.where(route.done, route.minutes, recount.minutes(route))
        load = recount.loads(route) if whole_period else route.load_kg
        for name, stated, true in (
            ("minutes", route.minutes, minutes),
            ("kg", route.load_kg, load),
        ):
            for step in np.flatnonzero(~(np.abs(stated - true) <= _ROUNDING))[:1]:
                said = f"{stated[step]:.2f} {name}"
                yield f"{where(route, step)} states {said}, not {true[step]:.2f}."
        yield from _shift(plan, route, minutes, whole_period)
        # One stream's part of a route may lack the break, and does not tell what came before it.
        if plan.only_stream is None:
            yield from _break(plan, route, minutes, clock.binds(route))
            yield from clock.check(route, minutes)
        yield from _range(plan, route)
        yield from _payload(plan, route, load)
        yield from _unloading(plan, route)


def _shift(plan: Plan, route: Route, minutes: Floats, whole_period: bool) -> Iterator[str]:
    settings = plan.settings_of(route.truck.type)
    taken = float(minutes.sum() + route.wait_minutes.sum()) + route.break_minutes
    over = taken - settings.shift_hours * 60 - (0 if whole_period else settings.overtime_minutes)
    if over > (_ROUNDING if route.wait_minutes.any() else 1e-6) and not waives(plan, "shift"):
        yield Excess(
            f"{where(route)} takes {taken / 60:.2f} hours, and the shift "
            f"is {settings.shift_hours:g}: {np.ceil(over):,.0f} min too long."
        )


def _range(plan: Plan, route: Route) -> Iterator[str]:
    most = plan.settings_of(route.truck.type).range_km
    if most is not None and not waives(plan, "range"):
        km = float(manoeuvres(plan, route).driven_m.sum()) / 1000
        if km > most + 1e-6:
            yield Excess(f"{where(route)} drives {km:,.1f} km, and the range is {most:g}.")


def _break(plan: Plan, route: Route, minutes: Floats, has_hours: bool) -> Iterator[str]:
    """The break lies near the middle, unless hours or a change during the day decide its time."""
    settings, worked = plan.settings_of(route.truck.type), float(minutes.sum())
    if has_stopped(route):
        return
    if abs(route.break_minutes - settings.break_minutes) > _ROUNDING:
        yield (
            f"{where(route)} has a break of {route.break_minutes:g} minutes, "
            f"not {settings.break_minutes:g}."
        )
    elif route.break_minutes:
        from_middle = np.abs(np.concatenate([[0.0], np.cumsum(minutes)]) - worked / 2)
        allowed = max(BREAK_WINDOW * worked, from_middle.min() + _ROUNDING)
        if route.break_before > 0 and (has_hours or route.done.any()):
            allowed = worked
        if not 0 <= route.break_before < len(minutes) or from_middle[route.break_before] > allowed:
            yield f"{where(route)} has its break far from the middle."


def _payload(plan: Plan, route: Route, load: Floats) -> Iterator[str]:
    kind = plan.settings.truck_type(route.truck.type)
    for stream in sorted(set(route.stream.tolist())):
        carried, payload = (
            load * (route.stream == stream),
            plan.settings_of(kind.name, stream).payload_kg,
        )
        if not kind.takes(plan.settings.streams[stream]):
            name = plan.settings.streams[stream].name
            yield f"{where(route)} carries {name}, which {kind.name} trucks do not take."
        if carried.max() > payload + _ROUNDING:
            yield (
                f"{where(route, int(carried.argmax()))} carries {carried.max():,.0f} kg, "
                f"and the payload is {payload:,g}."
            )


def _unloading(plan: Plan, route: Route) -> Iterator[str]:
    """Each trip carries one stream, and ends at one of that stream's tips."""
    depot, first = plan.depot_of(route.truck.type), 0
    for stop in np.flatnonzero(route.arcs == TIP).tolist():
        before, stream = route.arcs[:stop][route.arcs[:stop] != TIP], int(route.stream[stop])
        junction = plan.network.head[before[-1]] if len(before) else depot and depot.junction
        if junction not in [tip.junction for tip in plan.tips_of(route.truck.type, stream)]:
            which = f" for {plan.settings.streams[stream].name}" * (len(plan.settings.streams) > 1)
            yield f"{where(route, stop)} unloads where there is no tip{which}."
        if (route.stream[first:stop][route.collect[first:stop]] != stream).any():
            yield f"{where(route, stop)} ends a trip that mixes streams."
        first = stop
    if route.collect[first:].any() and not has_stopped(route):
        yield f"{where(route)} goes home without unloading."
