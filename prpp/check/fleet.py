"""Shifts, payloads and tips, with every time and load worked out afresh."""

from collections.abc import Iterator

import numpy as np

from prpp.check.shape import where
from prpp.model.arrays import Floats
from prpp.model.plan import TIP, Plan, Route
from prpp.model.roads import CROSSING_DEGREES, SPEED_FACTOR

# Files round minutes and kilograms to three decimals.
_ROUNDING = 0.002


def check_fleet(plan: Plan, whole_period: bool) -> Iterator[str]:
    """Yield the broken rules. A single day does not tell how long its waste has waited."""
    settings = plan.settings
    if settings.mode != "truck":
        yield from (f"{where(r)} has a tip in postman mode." for r in plan.routes if TIP in r.arcs)
        return
    for route, minutes, load in zip(plan.routes, step_minutes(plan), step_loads(plan), strict=True):
        if not whole_period:
            load = route.load_kg
        for name, stated, true in (
            ("minutes", route.minutes, minutes),
            ("kg", route.load_kg, load),
        ):
            for step in np.flatnonzero(~(np.abs(stated - true) <= _ROUNDING))[:1]:
                said = f"{stated[step]:.2f} {name}"
                yield f"{where(route, step)} states {said}, not {true[step]:.2f}."
        if minutes.sum() > settings.shift_hours * 60 + 1e-6:
            yield (
                f"{where(route)} takes {minutes.sum() / 60:.2f} hours, "
                f"and the shift is {settings.shift_hours:g}."
            )
        if load.max() > settings.payload_kg + _ROUNDING:
            yield (
                f"{where(route, int(load.argmax()))} carries {load.max():,.0f} kg, "
                f"and the payload is {settings.payload_kg:,g}."
            )
        yield from _unloading(plan, route)


def step_minutes(plan: Plan) -> Iterator[Floats]:
    """For each route, the time of each step."""
    network, settings = plan.network, plan.settings
    kmh = np.full(len(network), float(settings.drive_kmh))
    if settings.mode == "truck":
        kmh *= [SPEED_FACTOR.get(kind, 1.0) for kind in network.highway]
    ways_out = np.bincount(np.concatenate([network.u, network.v]))
    for route in plan.routes:
        street = route.arcs >> 1
        speed = np.where(route.collect, settings.collect_kmh, kmh[street])
        minutes = network.length_m[street] / 1000 / speed * 60
        if settings.mode == "truck":
            came, goes = route.arcs[:-1], route.arcs[1:]
            # Clockwise from the way back: 90 is a left turn, 180 straight on, 270 a right turn.
            angle = (network.heading[goes] - network.heading[came ^ 1]) % 360
            if settings.left_hand_traffic:
                crosses = angle - 180 > CROSSING_DEGREES
            else:
                crosses = 180 - angle > CROSSING_DEGREES
            lost = (crosses & (ways_out[network.head[came]] >= 3)) * float(
                settings.cross_turn_seconds
            )
            lost[goes == came ^ 1] = settings.u_turn_seconds
            minutes[1:] += lost * (came != TIP) / 60
            minutes[route.arcs == TIP] = settings.unload_minutes
        yield minutes


def step_loads(plan: Plan) -> Iterator[Floats]:
    """For each route, the load on board after each step."""
    weekly, days = _weekly_kg(plan).tolist(), plan.street_days.tolist()
    kerbs = (plan.marks.both_kerbs + 1).tolist()
    period = (1 << plan.settings.days) - 1
    waits = {mask: plan.settings.calendar.gaps(mask & period) for mask in set(days)}
    for route in plan.routes:
        load, loads = 0.0, []
        for arc, collects in zip(route.arcs.tolist(), route.collect.tolist(), strict=True):
            if arc == TIP:
                load = 0.0
            elif collects:
                s = arc >> 1
                load += weekly[s] * waits[days[s]].get(route.day - 1, 0) / 7 / kerbs[s]
            loads.append(load)
        yield np.array(loads)


def _weekly_kg(plan: Plan) -> Floats:
    network, marks, settings = plan.network, plan.marks, plan.settings
    return np.select(
        [
            np.isfinite(marks.waste_kg),
            np.isfinite(marks.households),
            np.full(len(network), settings.waste_from == "households"),
        ],
        [
            marks.waste_kg,
            settings.kg_per_household * marks.households,
            settings.kg_per_household * network.households,
        ],
        settings.kg_per_km * network.length_m / 1000,
    )


def _unloading(plan: Plan, route: Route) -> Iterator[str]:
    stops = np.flatnonzero(route.arcs == TIP)
    for stop in stops.tolist():
        before = route.arcs[:stop][route.arcs[:stop] != TIP]
        if (plan.network.head[before[-1]] if len(before) else plan.depot) not in plan.tips:
            yield f"{where(route, stop)} unloads where there is no tip."
    if route.collect[stops.max(initial=0) :].any():
        yield f"{where(route)} goes home without unloading."
