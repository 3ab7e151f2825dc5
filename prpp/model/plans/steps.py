"""A route's steps as files show them: one row per street driven, tip, break and wait."""

from typing import Any, NamedTuple

import numpy as np

from prpp.model.arrays import Ints
from prpp.model.plans.plan import Plan
from prpp.model.plans.route import TIP, Route, time_of_day
from prpp.model.service.work import NO_CONTAINER, NO_WORK
from prpp.model.town.marks import LEFT, RIGHT

SIDE_NAMES = {LEFT: "left", RIGHT: "right"}  # as the street is drawn in its source
STOPS = ("tip", "break", "wait")  # the actions that happen at a point

# The properties that a step has only where they apply, with their types.
OPTIONAL_PROPERTIES: dict[str, type] = {
    "truck": str,
    "households": float,
    "time": str,
    "stream": str,
    "truck_type": str,
    "depot": str,
    "tip": str,
    "side": str,
    "container": int,  # the position of the first one emptied, in the marks' containers
    "container_name": str,
    "round": str,
    "given": bool,
    "locked": bool,
    "done": bool,
    "crew": int,  # 2 for a truck's second crew of the day
}


class StepRows(NamedTuple):
    """One entry per row."""

    arcs: Ints  # TIP in the row of any stop
    ends: Ints  # the junction at which the row ends
    action: list[str]
    frequency: Ints
    minutes: list[float]
    load_kg: list[float]
    optional: dict[str, list[Any]]  # None where a row lacks the property


def step_rows(plan: Plan, route: Route) -> StepRows:
    """A route's rows. Its break and each wait are rows of their own."""
    driven = route.arcs != TIP
    # Before the first arc, -1 wraps round to the last one, which ends where the route starts.
    ends = plan.network.head[route.arcs[driven][np.cumsum(driven) - 1]]
    rows = StepRows(
        arcs=route.arcs,
        ends=ends,
        action=np.where(driven, np.where(route.collect, "collect", "travel"), "tip").tolist(),
        frequency=_frequency(plan, route),
        minutes=route.minutes.tolist(),
        load_kg=route.load_kg.tolist(),
        optional=_of_each_step(plan, route, ends),
    )
    if pauses := _pauses(route):
        rows = _with_pauses(plan, route, rows, pauses)
    shared = {name: [value] * len(rows.arcs) for name, value in of_the_route(plan, route).items()}
    return rows._replace(optional=shared | rows.optional)


def of_the_route(plan: Plan, route: Route) -> dict[str, Any]:
    """The optional properties that all steps of a route share."""
    settings, depot = plan.settings, plan.depot_of(route.truck.type)
    shared: dict[str, Any] = {}
    if settings.mode == "truck":
        shared["truck"] = route.truck.name
    if settings.service:
        shared |= {"truck_type": route.truck.type, "depot": (depot and depot.name) or "depot"}
    if route.round:
        shared["round"] = route.round
    if route.shift:
        shared["crew"] = route.shift + 1
    if route.locked:
        shared["locked"] = True
    return shared


def _frequency(plan: Plan, route: Route) -> Ints:
    """The visits that each step's street has for the stream on board, or its container's."""
    work, jobs = plan.work, plan.jobs(route)
    frequency = plan.visits_by_stream[route.stream, route.arcs >> 1] * (route.arcs != TIP)
    emptying = (route.container != NO_CONTAINER) & (jobs != NO_WORK)
    frequency[emptying] = work.visits[jobs[emptying]]
    return frequency


def _of_each_step(plan: Plan, route: Route, ends: Ints) -> dict[str, list[Any]]:
    columns: dict[str, list[Any]] = {}
    if plan.counts_homes:
        columns["households"] = _where(route.collect, plan.households(route).round(3))
    if (clock := plan.clock(route)) is not None:
        columns["time"] = [time_of_day(minutes) for minutes in clock[:-1].tolist()]
    if plan.settings.service:
        names = [stream.name for stream in plan.settings.streams]
        columns["stream"] = [names[stream] for stream in route.stream.tolist()]
        columns["tip"] = [None] * len(route.arcs)
        for step in np.flatnonzero(route.arcs == TIP):
            tips = plan.tips_of(route.truck.type, int(route.stream[step]))
            here = (tip.name for tip in tips if tip.junction == ends[step])
            columns["tip"][step] = next(here, "") or "tip"
    if route.side.any():
        columns["side"] = [SIDE_NAMES.get(side) for side in route.side.tolist()]
    if (emptying := route.container != NO_CONTAINER).any():
        columns["container"] = _where(emptying, route.container)
    if plan.marks.containers:
        # A street's own pass may empty containers too. Each step names the first of its own.
        jobs = plan.jobs(route).tolist()
        emptied = [() if job == NO_WORK else plan.work.containers[job] for job in jobs]
        columns["container_name"] = [
            plan.marks.containers[positions[0]].name if positions else None for positions in emptied
        ]
    if route.given.any():
        columns["given"] = _where(route.given, route.given)
    if route.done.any():
        columns["done"] = _where(route.done, route.done)
    return columns


class _Pause(NamedTuple):
    """A break or a wait."""

    before: int  # a step
    action: str
    minutes: float
    early: float  # the minutes from its start to that step's


def _pauses(route: Route) -> list[_Pause]:
    """A route's pauses in order. Before one step, the break comes first."""
    waits = [*route.wait_minutes.tolist(), 0.0]
    pauses = [_Pause(step, "wait", wait, wait) for step, wait in enumerate(waits) if wait > 0]
    if route.break_minutes:
        step, minutes = route.break_before, float(route.break_minutes)
        pauses.append(_Pause(step, "break", minutes, minutes + waits[step]))
    return sorted(pauses, key=lambda pause: (pause.before, -pause.early))


def _with_pauses(plan: Plan, route: Route, rows: StepRows, pauses: list[_Pause]) -> StepRows:
    steps = [pause.before for pause in pauses]
    own: dict[str, list[Any]] = {}
    if (clock := plan.clock(route)) is not None:
        own["time"] = [time_of_day(clock[pause.before] - pause.early) for pause in pauses]
    if "stream" in rows.optional:
        own["stream"] = [rows.optional["stream"][max(step - 1, 0)] for step in steps]

    def inserted(column: list[Any], values: list[Any]) -> list[Any]:
        longer: list[Any] = np.insert(
            np.array(column, object), steps, np.array(values, object)
        ).tolist()
        return longer

    first = route.arcs[0]
    start = rows.ends[0] if first == TIP else plan.network.tail[first]
    absent = [None] * len(pauses)
    return StepRows(
        arcs=np.insert(rows.arcs, steps, TIP),
        ends=np.insert(rows.ends, steps, np.insert(rows.ends, 0, start)[steps]),
        action=inserted(rows.action, [pause.action for pause in pauses]),
        frequency=np.insert(rows.frequency, steps, 0),
        minutes=inserted(rows.minutes, [pause.minutes for pause in pauses]),
        load_kg=inserted(rows.load_kg, [rows.load_kg[step - 1] if step else 0.0 for step in steps]),
        optional={
            name: inserted(column, own.get(name, absent)) for name, column in rows.optional.items()
        },
    )


def _where(present: Any, values: Any) -> list[Any]:
    return np.where(present, values.astype(object), np.array(None)).tolist()
