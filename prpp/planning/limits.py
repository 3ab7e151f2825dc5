"""The planner's limits that a search works towards, but may be unable to keep."""

from collections import defaultdict
from collections.abc import Iterator
from math import ceil

import numpy as np

from prpp.model.errors import RulesError, listing
from prpp.model.messages.notes import some
from prpp.model.plans.plan import TIP, Plan, Route
from prpp.model.results.figures import beyond_range, overruns
from prpp.model.results.money import trucks_by_type
from prpp.model.results.today import changed_homes
from prpp.model.service.hours import Span
from prpp.model.words import UNNAMED, count
from prpp.planning.clock import Lateness, late_routes
from prpp.planning.proof import shortfall

_STREETS_NAMED, _LINES = 5, 10


def require_limits(plan: Plan) -> None:
    """Refuse a plan that the search could not bring within the limits, and say what would help."""
    if plan.settings.as_is:
        return
    _require_trucks(plan)
    _require_cap(plan)
    if late := late_routes(plan):
        lines = listing(list(_missed_hours(plan, late)), _LINES)
        raise RulesError(f"The hours cannot be kept. {_help_with_hours(plan, late)}\n{lines}")
    if too_long := [*_overruns(plan), *_beyond_range(plan)]:
        remedies = ["use one more truck"]
        if overruns(plan):
            remedies.append("lengthen the shift")
        if any(route.wait_minutes.any() for route in overruns(plan)):
            remedies.append("let the trucks leave inside a span, so that they need not wait")
        if beyond_range(plan):
            remedies.append("allow a longer range")
        raise RulesError(
            f"The work does not fit {count(trucks_by_type(plan.routes).total(), 'truck')}. "
            f"Search for longer, or {', or '.join(remedies)}.\n{listing(too_long, _LINES)}"
        )


def excesses(plan: Plan) -> list[str]:
    """A sentence for each overrun, each missed span and each route beyond its range."""
    return [*_overruns(plan), *_missed_hours(plan, late_routes(plan)), *_beyond_range(plan)]


def _overruns(plan: Plan) -> Iterator[str]:
    for route, minutes in overruns(plan).items():
        shift = plan.settings_of(route.truck.type).shift_hours
        name = plan.round_name(route)
        yield f"{name} runs {minutes:,} min over the shift of {shift:g} hours."


def _beyond_range(plan: Plan) -> Iterator[str]:
    for route, km in beyond_range(plan).items():
        most = plan.settings_of(route.truck.type).range_km
        yield f"{plan.round_name(route)} drives {km:,.1f} km more than the range of {most:g} km."


def _missed_hours(plan: Plan, late: dict[Route, Lateness]) -> Iterator[str]:
    """For each route, the spans that it misses with their streets."""
    for route, (minutes, steps, spans) in late.items():
        places: dict[Span, dict[str, None]] = defaultdict(dict)
        for step, span in zip(steps, spans, strict=True):
            street = int(route.arcs[step] >> 1)
            name = plan.network.names[street] or plan.network.label(street)
            places[span]["the tip" if route.arcs[step] == TIP else name] = None
        where = "; ".join(
            f"{some(list(names), _STREETS_NAMED)} ({span})" for span, names in places.items()
        )
        cause = where or "its truck is still out with the first crew"
        yield f"{plan.round_name(route)} misses its hours by {ceil(minutes):,} min: {cause}."


def _help_with_hours(plan: Plan, late: dict[Route, Lateness]) -> str:
    worst = max(late, key=lambda route: late[route].minutes)
    minutes, steps, spans = late[worst]
    remedies = [f"a span that is {count(ceil(minutes), 'minute')} wider"]
    start = plan.settings_of(worst.truck.type).start_minutes
    opens = spans[0].start if steps else 0
    has_waited = bool(steps) and worst.wait_minutes[: steps[0] + 1].any()
    if (
        start is not None
        and not has_waited
        and opens < start + worst.elapsed[worst.collect.argmax()]
    ):
        remedies.insert(0, f"a start {count(ceil(minutes), 'minute')} earlier")
    if start is None or not steps or start < spans[0].end:
        remedies.append("one more truck")
    return f"What would help: {', or '.join(remedies)}."


def _require_trucks(plan: Plan) -> None:
    settings, fleet = plan.settings, trucks_by_type(plan.routes)
    for kind in settings.truck_types:
        if kind.count is not None and fleet[kind.name] > kind.count:
            hours = plan.settings_of(kind.name).shift_hours
            too_few = _too_few(f"{kind.name} truck", kind.count, fleet[kind.name], hours)
            raise RulesError(too_few + _busiest_span(plan))
    if settings.trucks is not None and fleet.total() > settings.trucks:
        too_few = _too_few("truck", settings.trucks, fleet.total(), settings.shift_hours)
        raise RulesError(f"{too_few} {shortfall(plan, settings.trucks)}{_busiest_span(plan)}")


def _busiest_span(plan: Plan) -> str:
    """A sentence on the span that is fullest, where work has hours that may force more trucks."""
    minutes: dict[tuple[int, Span], float] = defaultdict(float)
    streets: dict[tuple[int, Span], dict[str, None]] = defaultdict(dict)
    for route in plan.routes if plan.work.timed.any() else ():
        weekday = plan.settings.calendar.weekday(route.day - 1)
        for step in np.flatnonzero(route.collect).tolist():
            spans = plan.work.spans(int(plan.jobs(route)[step]), weekday)
            if spans is not None and len(spans) == 1:
                street = int(route.arcs[step] >> 1)
                minutes[route.day, spans[0]] += route.minutes[step]
                streets[route.day, spans[0]][plan.network.names[street] or UNNAMED] = None
    if not minutes:
        return ""
    day, span = fullest = max(minutes, key=lambda key: minutes[key] / key[1].minutes)
    return (
        f" The fullest span is {span} on {plan.settings.calendar.name(day - 1)}, with "
        f"{minutes[fullest] / 60:,.1f} hours of work in "
        f"{some(list(streets[fullest]), _STREETS_NAMED)}. "
        "A wider span or an earlier start may help."
    )


def _require_cap(plan: Plan) -> None:
    most = plan.settings.max_changed_homes
    if most is not None and changed_homes(plan) > most + 1e-6:
        raise RulesError(
            f"The rules and pins make {np.ceil(changed_homes(plan)):,.0f} homes change day, and "
            f"{most:,.0f} may. Allow more, or pin today's days."
        )


def _too_few(noun: str, most: int, needed: int, shift_hours: float) -> str:
    return (
        f"The work does not fit {count(most, noun)} in shifts of {shift_hours:g} hours; "
        f"{count(needed, noun)} would do. Allow {needed}, lengthen the shift, or collect less "
        "often."
    )
