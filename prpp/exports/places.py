"""The depots, tips and containers that a plan's routes use."""

from typing import NamedTuple

import numpy as np

from prpp.exports.routes import stops
from prpp.model.plans.plan import TIP, Plan, Route
from prpp.model.service.work import NO_CONTAINER, NO_WORK


class Place(NamedTuple):
    """A depot or a tip."""

    kind: str  # "depot" or "tip"
    name: str  # from the service, or else empty
    junction: int
    guessed: bool  # the planner has not placed it


def depot_of(plan: Plan, route: Route) -> Place | None:
    """Where a route's truck is kept. A postman may have no depot."""
    if (site := plan.depot_of(route.truck.type)) is None:
        return None
    guessed = plan.settings_of(route.truck.type).depot is None
    return Place("depot", site.name, site.junction, guessed)


def unloadings(plan: Plan, route: Route) -> dict[int, Place]:
    """The tip of each step at which a route unloads."""
    found, ends, kind = {}, stops(plan.network, route), route.truck.type
    for step in np.flatnonzero(route.arcs == TIP).tolist():
        stream, junction = int(route.stream[step]), int(ends[step])
        names = (tip.name for tip in plan.tips_of(kind, stream) if tip.junction == junction)
        guessed = not plan.settings_of(kind, stream).tips
        found[step] = Place("tip", next(names, ""), junction, guessed)
    return found


def places(plan: Plan) -> list[Place]:
    """The depots, and then the tips, of all routes."""
    depots = (depot_of(plan, route) for route in plan.routes)
    tips = (tip for route in plan.routes for tip in unloadings(plan, route).values())
    return [place for place in dict.fromkeys([*depots, *tips]) if place is not None]


def guess_label(plan: Plan) -> str:
    """A warning to stand beside figures that rest on a guessed place; empty if none does."""
    kinds = list(dict.fromkeys(place.kind for place in places(plan) if place.guessed))
    if not kinds or plan.settings.mode != "truck":
        return ""
    if kinds == ["tip"]:
        return "These figures rest on a guessed tip: none was given, so trucks unload at the depot."
    return f"These figures rest on a guessed {' and '.join(kinds)}, and are likely too low."


def emptied(plan: Plan, route: Route, step: int) -> tuple[int, ...]:
    """The positions in the marks of the containers that a step empties."""
    job = plan.jobs(route)[step]
    return () if job == NO_WORK else plan.work.containers[job]


def job_parts(plan: Plan, job: int) -> list[tuple[int, str]]:
    """The rows that a job has in a table, each with its side and its containers' names.

    A street's own row has no names. Containers that are emptied in its pass have rows too.
    """
    work = plan.work
    parts = [(int(work.side[job]), "")] if work.container[job] == NO_CONTAINER else []
    containers = [plan.marks.containers[position] for position in work.containers[job]]
    for side in dict.fromkeys(own.side for own in containers):
        names = dict.fromkeys(own.name or "container" for own in containers if own.side == side)
        parts.append((side, "; ".join(names)))
    return parts
