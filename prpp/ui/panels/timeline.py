"""Each day by the clock, with a row per truck: what it does when, and the hours that bind it."""

from collections.abc import Iterable, Iterator, Sequence
from html import escape
from itertools import groupby
from math import ceil, floor
from typing import NamedTuple

import numpy as np
import streamlit as st

from prpp.model.plans.plan import TIP, Plan, Route
from prpp.model.service.hours import ANY_TIME, Span, time_of_day
from prpp.model.service.work import NO_WORK
from prpp.model.words import clock
from prpp.ui.state.memo import remembered
from prpp.ui.widgets import small

ALL_DAYS_UP_TO = 40  # routes
_ACTIVITIES = ("collecting", "driving", "waiting", "tip", "break")
_MOST_TICKS = 12
_ROUNDING_MINUTES = 0.01


class Stretch(NamedTuple):
    """A time in which a crew does one thing, in minutes on the plan's clock."""

    activity: str  # one of `_ACTIVITIES`, or "late" for collecting outside the street's hours
    start: float
    end: float


class Window(NamedTuple):
    """Hours to which some of a route's steps must keep."""

    span: Span
    owner: str  # "Streets", or a tip


def has_all_days(plan: Plan) -> bool:
    """Whether the plan is small enough to show all its days at once."""
    return len(plan.routes) <= ALL_DAYS_UP_TO


def show(plan: Plan, days: Iterable[int]) -> None:
    """Draw the timelines of some days, on one scale."""
    st.html(_figure(plan, tuple(days)))
    if all(plan.leaves(route) is None for route in plan.routes):
        small("These are hours from leaving. For times of day, say when trucks leave, in Settings.")


def stretches(plan: Plan, route: Route) -> list[Stretch]:
    """All that a crew does, from leaving to returning."""
    found = []
    for activity, run in groupby(_steps(plan, route), key=lambda step: step.activity):
        steps = list(run)
        found.append(Stretch(activity, steps[0].start, steps[-1].end))
    return found


def windows(plan: Plan, route: Route) -> list[Window]:
    """The hours of the streets that a route collects, and of the tips that it may use."""
    times, found = _times(plan, route), set()
    for step, spans in _spans(plan, route).items():
        if spans:
            nearest = min(spans, key=lambda span: _outside(span, times[step], route.minutes[step]))
            found.add(Window(nearest, "Streets"))
    for stream in np.unique(route.stream).tolist() if plan.leaves(route) is not None else ():
        for site in plan.tips_of(route.truck.type, stream):
            if (tip := plan.settings.place("tip", site.name)) and tip.open:
                found.add(Window(tip.open, f"Tip {tip.name}"))
    return sorted(window for window in found if window.span != ANY_TIME)


def _times(plan: Plan, route: Route) -> list[float]:
    times: list[float] = ((plan.leaves(route) or 0) + route.elapsed).tolist()
    return times


def _spans(plan: Plan, route: Route) -> dict[int, tuple[Span, ...]]:
    """By step, the spans of each visit that has any on the route's day."""
    if plan.leaves(route) is None:
        return {}
    jobs, weekday = plan.jobs(route), plan.settings.calendar.weekday(route.day - 1)
    timed = np.flatnonzero((jobs != NO_WORK) & plan.work.timed[jobs]).tolist()
    spans = {step: plan.work.spans(int(jobs[step]), weekday) for step in timed}
    return {step: own for step, own in spans.items() if own is not None}


def _outside(span: Span, start: float, minutes: float) -> float:
    """The minutes by which a visit misses a span."""
    return max(span.start - start, start + minutes - span.end, 0.0)


def _steps(plan: Plan, route: Route) -> Iterator[Stretch]:
    times, spans = _times(plan, route), _spans(plan, route)
    for step, start in enumerate(times):
        is_return = step == len(route.arcs)
        arrives = start if is_return else start - float(route.wait_minutes[step])
        if route.break_minutes and step == route.break_before:
            yield Stretch("break", arrives - route.break_minutes, arrives)
        if is_return:
            return
        if arrives < start:
            yield Stretch("waiting", arrives, start)
        minutes = float(route.minutes[step])
        if route.arcs[step] == TIP:
            activity = "tip"
        elif not route.collect[step]:
            activity = "driving"
        elif step in spans and all(
            _outside(span, start, minutes) > _ROUNDING_MINUTES for span in spans[step]
        ):
            activity = "late"
        else:
            activity = "collecting"
        yield Stretch(activity, start, start + minutes)


class _Scale(NamedTuple):
    """The stretch of the clock that the figure's width stands for."""

    first: int
    last: int
    has_clock: bool

    def words(self, minutes: float) -> str:
        return time_of_day(minutes) if self.has_clock else clock(minutes)

    def style(self, start: float, end: float) -> str:
        left, right = (
            (min(max(time, self.first), self.last) - self.first) / (self.last - self.first)
            for time in (start, end)
        )
        return f"left:{left:.2%};width:{right - left:.2%}"


@remembered
def _figure(plan: Plan, days: tuple[int, ...]) -> str:
    done = {route: stretches(plan, route) for route in plan.routes if route.day in days}
    every = [stretch for own in done.values() for stretch in own]
    if not every:
        return '<p class="prpp-small">No truck goes out on this day.</p>'
    scale = _Scale(
        60 * floor(min(stretch.start for stretch in every) / 60),
        60 * ceil(max(stretch.end for stretch in every) / 60 + 1e-6),
        any(plan.leaves(route) is not None for route in done),
    )
    apart = 60 * ceil((scale.last - scale.first) / 60 / _MOST_TICKS)
    ticks = "".join(
        f'<span style="{scale.style(tick, tick + apart)}">{scale.words(tick)}</span>'
        for tick in range(scale.first, scale.last, apart)
    )
    keys = {activity: activity.capitalize() for activity in _ACTIVITIES}
    if any(stretch.activity == "late" for stretch in every):
        keys["late"] = "Outside its hours"
    legend = "".join(f'<span><i class="{key}"></i>{words}</span>' for key, words in keys.items())
    rows = []
    for day in sorted({route.day for route in done}):
        name = plan.settings.calendar.name(day - 1)
        rows.append(f'<h4>{name}</h4><div class="ticks">{ticks}</div><b></b>')
        for truck in plan.trucks:
            own = {r: done[r] for r in done if (r.day, r.truck) == (day, truck)}
            rows.append(_row(plan, own, scale) if own else "")
    return (
        f'<figure class="prpp-timeline"><figcaption>{legend}</figcaption>{"".join(rows)}</figure>'
    )


def _row(plan: Plan, done: dict[Route, list[Stretch]], scale: _Scale) -> str:
    """One truck's day, with both its crews if it has two."""
    bars = "".join(
        f'<i class="{activity}" style="{scale.style(start, end)}" '
        f'title="{activity.capitalize()}, {scale.words(start)}–{scale.words(end)}"></i>'
        for own in done.values()
        for activity, start, end in own
    )
    lanes = "".join(
        f'<div class="window">{"".join(_bracket(window, scale) for window in lane)}</div>'
        for lane in _in_lanes({window for route in done for window in windows(plan, route)})
    )
    names = "<br>".join(escape(plan.round_name(route)) for route in done)
    hours = "<br>".join(f"{clock(route.hours * 60)} h" for route in done)
    told = escape("; ".join(_in_words(own, scale) for own in done.values()))
    return (
        f'<p>{names}</p><div><div class="bar" role="img" aria-label="{told}">{bars}</div>'
        f"{lanes}</div><b>{hours}</b>"
    )


def _in_lanes(own: Iterable[Window]) -> list[list[Window]]:
    """Windows in as few rows as keep them from overlapping."""
    lanes: list[list[Window]] = []
    for window in sorted(own):
        if free := [lane for lane in lanes if lane[-1].span.end <= window.span.start]:
            free[0].append(window)
        else:
            lanes.append([window])
    return lanes


def _bracket(window: Window, scale: _Scale) -> str:
    words = escape(f"{window.owner} {_span_words(window.span)}")
    return f'<span style="{scale.style(*window.span)}" title="{words}">{words}</span>'


def _span_words(span: Span) -> str:
    """A span that is only what the rush hour leaves has one end that matters."""
    if span.start == ANY_TIME.start:
        return f"until {time_of_day(span.end)}"
    return f"from {time_of_day(span.start)}" if span.end == ANY_TIME.end else str(span)


def _in_words(own: Sequence[Stretch], scale: _Scale) -> str:
    minutes: dict[str, float] = {}
    for activity, start, end in own:
        minutes[activity] = minutes.get(activity, 0) + end - start
    parts = ", ".join(f"{activity} {clock(total)}" for activity, total in minutes.items())
    return f"From {scale.words(own[0].start)} to {scale.words(own[-1].end)}: {parts}"
