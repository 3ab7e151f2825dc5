"""Times of day: the start, posted hours, hours to avoid, tips' hours, and a truck's two crews."""

from collections.abc import Iterator

import numpy as np

from prpp.check.shape import Excess, waives, where
from prpp.model.arrays import Floats, Objects
from prpp.model.plans.plan import TIP, Plan, Route
from prpp.model.service.hours import DAY_MINUTES, Span, time_of_day
from prpp.model.service.work import NO_WORK
from prpp.model.town.shut import shut_hours

# Files round each wait to three decimals, and the errors add up along a route.
_SLACK = 0.02


class Clock:
    """Follows a plan's routes step by step, in the order of their days, trucks and shifts."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._shut: dict[str, Objects] = {
            kind: shut_hours(plan.network, plan.marks_of(kind), plan.settings_of(kind))
            for kind in {route.truck.type for route in plan.routes}
        }

    def binds(self, route: Route) -> bool:
        """Whether any step of a route has hours to keep or to avoid."""
        jobs, streets = self._plan.jobs(route), route.arcs[route.arcs != TIP] >> 1
        return (
            bool(self._plan.work.timed[jobs[jobs != NO_WORK]].any())
            or any(self._shut[route.truck.type][streets])
            or any(
                self._tip_hours(route, stop) for stop in np.flatnonzero(route.arcs == TIP).tolist()
            )
        )

    def check(self, route: Route, minutes: Floats) -> Iterator[str]:
        """Yield the broken rules of a route whose steps take these minutes."""
        if not (np.isfinite(route.wait_minutes) & (route.wait_minutes >= 0)).all():
            yield f"{where(route)} has a wait that is no length of time."
            return
        leaves = self._plan.leaves(route)
        if leaves is None:
            if route.shift or self.binds(route):
                yield f"{where(route)} has hours to keep, and no time to leave."
            return
        yield from self._after_the_first_crew(route, leaves)
        if waives(self._plan, "hours"):
            return
        yield from self._start(route, leaves)
        if not self.binds(route):
            return
        now = leaves
        for step, (wait, takes) in enumerate(zip(route.wait_minutes, minutes, strict=True)):
            now += wait + (route.break_minutes if step == route.break_before else 0)
            if not route.done[step] and (fault := self._fault(route, step, now, now + takes)):
                yield Excess(f"{where(route, step)} {fault}.")
            now += takes

    def _start(self, route: Route, leaves: float) -> Iterator[str]:
        settings = self._plan.settings_of(route.truck.type)
        first, last = 0, 2 * DAY_MINUTES
        if settings.start_minutes is not None:
            first, last = settings.start_span or (settings.start_minutes, settings.start_minutes)
        if not first - _SLACK <= leaves <= last + _SLACK:
            start = settings.start_time or "on its own day"
            yield Excess(
                f"{where(route)} leaves at {time_of_day(leaves)}, and the start is {start}."
            )

    def _after_the_first_crew(self, route: Route, leaves: float) -> Iterator[str]:
        for first in self._plan.routes if route.shift else ():
            if (first.day, first.truck, first.shift) == (route.day, route.truck, 0):
                back = (self._plan.leaves(first) or 0.0) + 60 * first.hours
                if self._plan.leaves(first) is None or leaves < back - _SLACK:
                    yield (
                        f"{where(route)} leaves at {time_of_day(leaves)}, and {route.truck.name} "
                        f"is out with its first crew until {time_of_day(back)}."
                    )

    def _fault(self, route: Route, step: int, begins: float, ends: float) -> str:
        """What is wrong with a step at these times; empty if nothing is."""
        plan, arc = self._plan, route.arcs[step]
        if arc == TIP:
            hours = self._tip_hours(route, step)
            if hours and (begins - hours.start + _SLACK) % DAY_MINUTES > hours.minutes + 2 * _SLACK:
                return f"unloads at {time_of_day(begins)}, outside the hours {hours} of the tip"
            return ""
        weekday, job = plan.settings.calendar.weekday(route.day - 1), int(plan.jobs(route)[step])
        spans = None if job == NO_WORK else plan.work.spans(job, weekday)
        if spans is not None and not any(
            span.start - _SLACK <= begins and ends <= span.end + _SLACK for span in spans
        ):
            return f"collects {self._visit(arc, begins, ends)}, outside the hours of that work"
        for weekdays, span in self._shut[route.truck.type][arc >> 1]:
            for later in (-1, 0, 1):
                start, end = span.shifted(later * DAY_MINUTES)
                holds = weekdays >> (weekday + later) % 7 & 1
                if holds and begins < end - _SLACK and ends > start + _SLACK:
                    return (
                        f"is in {self._visit(arc, begins, ends)}, inside the hours {span} to avoid"
                    )
        return ""

    def _visit(self, arc: int, begins: float, ends: float) -> str:
        return (
            f"{self._plan.network.label(arc >> 1)} from {time_of_day(begins)} to "
            f"{time_of_day(ends)}"
        )

    def _tip_hours(self, route: Route, stop: int) -> Span | None:
        plan, kind = self._plan, route.truck.type
        before, depot = route.arcs[:stop][route.arcs[:stop] != TIP], plan.depot_of(kind)
        junction = plan.network.head[before[-1]] if len(before) else depot and depot.junction
        for tip in plan.tips_of(kind, int(route.stream[stop])):
            if tip.junction == junction:
                place = plan.settings.place("tip", tip.name)
                return None if place is None else place.open
        return None
