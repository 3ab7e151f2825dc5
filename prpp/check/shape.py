"""Routes are numbered, unbroken and closed, and start at the depot."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from prpp.model.plans.plan import TIP, Plan, Route


class Excess(str):
    """A sentence on a route that is too long or too late, which other work can relieve."""


def where(route: Route, step: int | None = None) -> str:
    """The place in a plan that a message is about."""
    return f"Day {route.day}, route {route.number}" + ("" if step is None else f", step {step + 1}")


def waives(plan: Plan, limit: str) -> bool:
    """Whether a plan may break a limit: only today's rounds may, and only if the plan says so."""
    return plan.settings.as_is and limit in plan.waived


def check_trucks(plan: Plan) -> Iterator[str]:
    """Yield each route whose truck type or stream the settings do not know."""
    kinds = [kind.name for kind in plan.settings.truck_types]
    for route in plan.routes:
        if route.truck.type not in kinds:
            yield f"{where(route)} has a truck of the unknown type '{route.truck.type}'."
        if not ((route.stream >= 0) & (route.stream < len(plan.settings.streams))).all():
            yield f"{where(route)} carries an unknown stream."


def check_numbers(plan: Plan) -> Iterator[str]:
    """Yield the broken rules on the numbers of days, routes and trucks."""
    settings = plan.settings
    for day, count in Counter(route.day for route in plan.routes).items():
        routes = [route for route in plan.routes if route.day == day]
        if not 1 <= day <= settings.days:
            yield f"Day {day} lies outside the period of {settings.days} days."
        numbers = sorted(route.number for route in routes)
        if plan.only_stream is plan.only_truck is None and numbers != list(range(1, count + 1)):
            yield f"Day {day}: the routes are not numbered 1 to {count}."
        if any(route.shift not in (0, 1) for route in routes):
            yield f"Day {day}: a truck has more than two crews."
        for (name, _), times in Counter((r.truck.name, r.shift) for r in routes).items():
            if times > 1:
                yield f"Day {day}: {name} has {times} routes."
    if len({r.day for r in plan.routes}) > 1 and any(r.done.any() for r in plan.routes):
        yield "Steps are marked as done, though the plan is not that of one date."
    if len({truck.name for truck in plan.trucks}) < len(plan.trucks):
        yield "Two trucks have the same name."
    if not waives(plan, "trucks"):
        yield from _too_many_trucks(plan)


def _too_many_trucks(plan: Plan) -> Iterator[str]:
    settings, fleet = plan.settings, 0
    most = 1 if settings.mode == "postman" else settings.trucks
    for kind in settings.truck_types:
        # A truck counts once, though a second crew may take it out again.
        out = {(r.day, r.truck) for r in plan.routes if r.truck.type == kind.name}
        on_day = Counter(day for day, _ in sorted(out))
        fleet += max(on_day.values(), default=0)
        for day, count in on_day.items():
            if kind.count is not None and count > kind.count:
                yield f"Day {day} has {count} {kind.name} trucks, and the limit is {kind.count}."
    if most is not None and fleet > most:
        yield f"The routes need {fleet} trucks, and the limit is {most}."


def check_shape(plan: Plan, routes: Sequence[Route]) -> Iterator[str]:
    """Yield the broken rules of some routes."""
    network, settings = plan.network, plan.settings
    if plan.depot is None and (settings.mode == "truck" or settings.depot is not None):
        yield "The plan has no depot."
    for route in routes:
        steps = np.flatnonzero(route.arcs != TIP)
        if not len(steps):
            yield f"{where(route)} drives no street."
            continue
        starts, ends = network.tail[route.arcs[steps]], network.head[route.arcs[steps]]
        for step in steps[1:][starts[1:] != ends[:-1]]:
            yield f"{where(route, step)} does not start where the step before it ended."
        depot = plan.depot_of(route.truck.type)
        # A truck goes on from a tip to its next stream, so a stream's part may begin or end there.
        handovers = plan.tips if plan.only_stream is not None else ()
        home = depot.junction if depot and starts[0] in handovers else starts[0]
        if ends[-1] not in (home, *handovers) and not has_stopped(route):
            yield f"{where(route)} does not end where it began."
        if depot and starts[0] not in (depot.junction, *handovers):
            yield f"{where(route)} does not start at the depot."


def has_stopped(route: Route) -> bool:
    """Whether a route of one date has nothing left to do, as when its truck has broken down."""
    return bool(route.done.all())
