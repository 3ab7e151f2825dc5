"""When a route leaves and where it waits, so that it keeps to every span and is shortest.

Times are minutes after the midnight with which the route's day begins. A visit lies wholly inside
one of its job's spans, unloading begins while the tip is open, and no step touches the hours in
which its street is shut. Before one step, the break comes first and then the wait.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from prpp.model.arrays import Bools, Floats, Objects
from prpp.model.plans.plan import Plan
from prpp.model.plans.route import TIP, Route
from prpp.model.service.hours import DAY_MINUTES, EVERY_DAY, Span, spans_around, without
from prpp.model.service.work import NO_WORK
from prpp.model.town.shut import shut_hours

# A truck that may leave at any time leaves at this one, or else as soon after it as suits its work.
USUAL_START = 6 * 60
TOLERANCE = 1e-6  # minutes
_ALWAYS = Span(0, 4 * DAY_MINUTES)
_NEVER = Span(0, 0)


class Window(NamedTuple):
    """The times at which one step of a route may begin."""

    step: int
    spans: tuple[Span, ...]  # in order; the step keeps to any one of them
    minutes: float  # how much of the step must lie inside: all of it, or nothing at a tip


class Timing(NamedTuple):
    """One way to drive a route by the clock."""

    leaves: float
    waits: Floats  # before each step
    returns: float
    fault: float  # the minutes by which it misses a span, and those by which it overruns the shift

    @property
    def rank(self) -> tuple[float, float]:
        """Lower is better."""
        return round(self.fault, 4), round(self.returns - self.leaves, 4)


class Lateness(NamedTuple):
    """By how much a route misses its hours; 0 and no steps if it keeps them."""

    minutes: float  # of the worst step
    steps: tuple[int, ...]  # all that miss, the worst first
    spans: tuple[Span, ...]  # the nearest span of each of them


class Timetable:
    """The hours that bind a plan's routes."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._shut: dict[str, tuple[Objects, Bools]] = {}

    @property
    def has_hours(self) -> bool:
        """Whether any work, tip or street has hours."""
        settings = self._plan.settings
        return settings.mode == "truck" and (
            bool(self._plan.work.timed.any())
            or any(tip.open for tip in settings.service.tips)
            or any(self._shut_to(kind.name)[1].any() for kind in settings.truck_types)
        )

    def windows(self, route: Route) -> list[Window]:
        """The windows of those steps of a route that have any, and are still to be driven."""
        plan = self._plan
        if plan.settings.mode != "truck":
            return []
        weekday = plan.settings.calendar.weekday(route.day - 1)
        jobs, (shut, is_shut) = plan.jobs(route), self._shut_to(route.truck.type)
        timed = np.append(plan.work.timed, False)[jobs]
        bound = np.where(route.arcs == TIP, True, timed | is_shut[route.arcs >> 1])
        windows = []
        for step in np.flatnonzero(bound & ~route.done).tolist():
            if route.arcs[step] == TIP:
                if (opening := self._opening(route, step)) is not None:
                    windows.append(Window(step, spans_around(((EVERY_DAY, opening),), weekday), 0))
                continue
            posted = None if jobs[step] == NO_WORK else plan.work.spans(int(jobs[step]), weekday)
            barred = spans_around(shut[route.arcs[step] >> 1], weekday)
            if posted is not None or barred:
                spans = without([_ALWAYS] if posted is None else posted, barred) or (_NEVER,)
                windows.append(Window(step, spans, float(route.minutes[step])))
        return windows

    def start(self, truck_type: str) -> tuple[float, float]:
        """The earliest and the latest time at which a truck may leave."""
        settings = self._plan.settings_of(truck_type)
        if settings.start_minutes is None:
            return 0, 2 * DAY_MINUTES
        return settings.start_span or (settings.start_minutes, settings.start_minutes)

    def lateness(self, route: Route) -> Lateness:
        """By how much a timed route misses its hours, and the steps to blame."""
        if (clock := self._plan.clock(route)) is None:
            return Lateness(0.0, (), ())
        misses = []
        for step, spans, minutes in self.windows(route):
            begins = float(clock[step])
            miss, span = min((max(s.start - begins, begins + minutes - s.end), s) for s in spans)
            if miss > TOLERANCE:
                misses.append((miss, step, span))
        misses.sort(key=lambda entry: -entry[0])
        # A second crew may find that its truck is not back in time.
        held_up = 0.0 if route.done.any() else self._held_up(route)
        return Lateness(
            minutes=max(held_up, misses[0][0] if misses else 0.0),
            steps=tuple(step for _, step, _ in misses),
            spans=tuple(span for _, _, span in misses),
        )

    def _held_up(self, route: Route) -> float:
        late = (route.leaves or 0.0) - self.start(route.truck.type)[1]
        return late if late > TOLERANCE else 0.0

    def _shut_to(self, truck_type: str) -> tuple[Objects, Bools]:
        if truck_type not in self._shut:
            plan = self._plan
            shut = shut_hours(plan.network, plan.marks_of(truck_type), plan.settings_of(truck_type))
            self._shut[truck_type] = shut, shut.astype(bool)
        return self._shut[truck_type]

    def _opening(self, route: Route, step: int) -> Span | None:
        """The hours of the tip at which a step unloads."""
        plan, driven = self._plan, np.flatnonzero(route.arcs != TIP)
        # Before the first street, -1 wraps round to the last one, which ends at the depot.
        junction = plan.network.head[route.arcs[driven[np.searchsorted(driven, step) - 1]]]
        tips = plan.tips_of(route.truck.type, int(route.stream[step]))
        name = next((tip.name for tip in tips if tip.junction == junction), "")
        place = plan.settings.place("tip", name)
        return None if place is None else place.open


def lateness(plan: Plan, route: Route) -> Lateness:
    """By how much one of a plan's routes misses its hours, and the steps to blame."""
    return Timetable(plan).lateness(route)


def late_routes(plan: Plan) -> dict[Route, Lateness]:
    """The routes that miss their hours."""
    timetable = Timetable(plan)
    found = {route: timetable.lateness(route) for route in plan.routes}
    return {route: late for route, late in found.items() if late.minutes}


def timed(
    offsets: Floats,
    windows: Sequence[Window],
    start: tuple[float, float],
    shift_minutes: float,
    *,
    usual: float = 0.0,
    back_early: bool = False,
) -> Timing:
    """The best time to leave within `start`: with the least fault, and then the shortest.

    `offsets` holds the minutes from leaving to each step and lastly to the return, without waits.
    Among equals the truck leaves first from `usual` on. With `back_early`, an early return counts
    for more than a short route.
    """
    leaves = _times_to_leave(offsets, windows, start, usual)
    delay, late = np.zeros((2, len(leaves)))
    waits = np.zeros((len(windows), len(leaves)))
    for row, window in enumerate(windows):
        arrives = leaves + delay + offsets[window.step]
        waits[row], miss = _wait_and_miss(window, arrives, leaves + shift_minutes)
        delay += waits[row]
        late = np.maximum(late, miss)
    minutes = offsets[-1] + delay
    fault = late + np.maximum(minutes - shift_minutes, 0)
    aim = leaves + minutes if back_early else minutes
    # The last key counts most.
    best = np.lexsort((leaves, leaves % 1 > 0, leaves < usual, aim.round(6), fault.round(6)))[0]
    step_waits = np.zeros(len(offsets) - 1)
    step_waits[[window.step for window in windows]] = waits[:, best]
    returns = leaves[best] + minutes[best]
    return Timing(float(leaves[best]), step_waits, float(returns), float(fault[best]))


def _times_to_leave(
    offsets: Floats, windows: Sequence[Window], start: tuple[float, float], usual: float
) -> Floats:
    """The times among which the best one lies.

    A later start shortens a route until either nothing waits or a step reaches the end of its
    span. In both cases some step meets a span's edge with no wait before it. The nearest whole
    minutes are tried too, since they read better on a sheet.
    """
    times = [*start, usual]
    if start[0] < start[1]:
        for step, spans, minutes in windows:
            for span in spans:
                first, last = span.start - offsets[step], span.end - minutes - offsets[step]
                times += [first, np.ceil(first), last, np.floor(last)]
    return np.unique(np.clip(np.array(times, float), *start))


def _wait_and_miss(window: Window, arrives: Floats, shift_ends: Floats) -> tuple[Floats, Floats]:
    """For each time of arrival, the wait for the first span that fits, or else the least miss.

    A truck that has missed one span does not wait for another that begins after its shift.
    """
    wait, miss = np.zeros(len(arrives)), np.full(len(arrives), np.inf)
    for span in window.spans:
        begins = np.maximum(arrives, span.start)
        own_miss = begins + window.minutes - span.end
        own_miss[own_miss <= TOLERANCE / 2] = 0
        better = (own_miss < miss) & ((span.start < shift_ends) | np.isinf(miss))
        wait[better], miss[better] = (begins - arrives)[better], own_miss[better]
    wait[wait <= TOLERANCE / 2] = 0
    return wait, miss
