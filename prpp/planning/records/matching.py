"""Finding the route of the plan that each row of the records is about."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

from prpp.model.plans.plan import Plan, Route
from prpp.model.service.calendar import Calendar
from prpp.model.service.dates import actual_date, day_of_period, holiday_dates
from prpp.sources.records.reader import Entry, Records, Unused
from prpp.sources.tables.header import heading_key

ALL_STREAMS = -1
_SAME_HOURS = 0.02  # tickets that repeat their route's hours may round them differently


class Record(NamedTuple):
    """One figure of one route on one date: its hours, or the tonnes of a stream or of all."""

    rows: tuple[int, ...]
    date: date
    route: int  # a position in Plan.routes
    stream: int  # a position in Settings.streams, or ALL_STREAMS
    amount: float


class Matched(NamedTuple):
    """The records that belong to routes of the plan, and the rows that do not."""

    hours: list[Record]
    tonnes: list[Record]
    unused: list[Unused]
    notes: list[str]


class _NoRecord(Exception):
    """Some rows give no figure of a route. Its words say why."""


def match(plan: Plan, records: Records) -> Matched:
    """Gather the rows of each route and date into its hours and its tonnes."""
    found = Matched([], [], list(records.unreadable), list(_notes(plan, records)))
    finder = _RouteFinder(plan)
    driven = defaultdict(list)
    for entry in records.entries:
        try:
            driven[entry.date, finder.position(entry)].append(entry)
        except _NoRecord as reason:
            found.unused.append(Unused((entry.row,), str(reason)))

    for (when, route), entries in driven.items():
        rows = tuple(entry.row for entry in entries)
        hours, tonnes = None, {}
        faults = []
        try:
            hours = _hours(entries)
        except _NoRecord as reason:
            faults.append(f"{reason}, so the hours are not used")
        try:
            tonnes = _tonnes(plan, plan.routes[route], entries)
        except _NoRecord as reason:
            faults.append(f"{reason}, so the weight is not used")
        if hours is not None:
            found.hours.append(Record(rows, when, route, ALL_STREAMS, hours))
        found.tonnes.extend(Record(rows, when, route, *load) for load in tonnes.items())
        if hours is None and not tonnes and not faults:
            faults.append("neither the hours nor a weight is given")
        found.unused.extend(Unused(rows, fault) for fault in faults)
    return found


class _RouteFinder:
    """Knows each route by its date, and by the names of its truck and its round."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._trucks = {_key(str(truck.number)): truck for truck in plan.trucks}
        self._trucks |= {_key(truck.name): truck for truck in plan.trucks}
        self._rounds = defaultdict(list)
        for route in plan.routes:
            for name in {route.round, plan.round_name(route)} - {""}:
                self._rounds[_key(name)].append(route)
        self._days: dict[date, set[int | None]] = {}

    def position(self, entry: Entry) -> int:
        """The position among the plan's routes of the one that a row is about."""
        if entry.date not in self._days:
            self._days[entry.date] = _days_driven(self._plan.settings.calendar, entry.date)
        routes = [route for route in self._plan.routes if route.day - 1 in self._days[entry.date]]
        if not routes:
            raise _NoRecord(f"the plan has no route on {entry.date:%A} {entry.date}")
        routes = self._named(entry, routes)
        if (stream := _stream_named(self._plan, entry.stream)) != ALL_STREAMS:
            routes = [route for route in routes if stream in route.stream[route.collect]]
            if not routes:
                raise _NoRecord(f"that route collects no {entry.stream} in the plan")
        if (
            len(routes) > 1
            and entry.out is not None
            and len({(r.day, r.truck) for r in routes}) == 1
        ):
            out = entry.out  # It tells a truck's two crews apart.
            routes = [min(routes, key=lambda route: abs((route.leaves or 0) - out))]
        if len(routes) > 1:
            names = "; ".join(self._plan.round_name(route) for route in routes[:4])
            raise _NoRecord(f"it may be any of several rounds ({names}); name one")
        return self._plan.routes.index(routes[0])

    def _named(self, entry: Entry, routes: list[Route]) -> list[Route]:
        """Of a day's routes, those that a row names. Its round wins, for trucks stand in."""
        names = [name for name in (entry.round, entry.truck) if name]
        for name in names:
            if _key(name) in self._rounds:
                named = [route for route in routes if route in self._rounds[_key(name)]]
                break
        else:
            known = [name for name in reversed(names) if _key(name) in self._trucks]
            if names and not known:
                trucks = ", ".join(truck.name for truck in self._plan.trucks[:6])
                raise _NoRecord(
                    f"the plan has no truck or round '{names[-1][:40]}'; its trucks are {trucks}"
                )
            if not known:
                return routes
            name = known[0]
            named = [route for route in routes if route.truck == self._trucks[_key(name)]]
        if not named:
            raise _NoRecord(
                f"in the plan, '{name}' does not go out on {entry.date:%A} {entry.date}"
            )
        return named


def _days_driven(calendar: Calendar, when: date) -> set[int | None]:
    """The planned days, from 0, whose routes are driven on a date. A holiday may bring others."""
    usual = (day for day in {when, *holiday_dates(calendar)} if actual_date(calendar, day) == when)
    return {day_of_period(calendar, day) for day in usual}


def _key(name: str) -> str:
    return heading_key(name).lstrip("0")


def _stream_named(plan: Plan, name: str) -> int:
    names = [heading_key(stream.name) for stream in plan.settings.streams]
    return names.index(heading_key(name)) if heading_key(name) in names else ALL_STREAMS


def _hours(entries: Sequence[Entry]) -> float | None:
    """The hours that some rows state, or else those from the first time out to the last back."""
    stated = [entry.hours for entry in entries if entry.hours is not None]
    outs = [entry.out for entry in entries if entry.out is not None]
    backs = [entry.back for entry in entries if entry.back is not None]
    if stated and max(stated) - min(stated) <= _SAME_HOURS:
        hours = stated[0]
    elif faults := [entry.faults["hours"] for entry in entries if "hours" in entry.faults]:
        raise _NoRecord(faults[0])
    elif outs and backs:
        hours = (max(backs) - min(outs)) / 60 % 24
    elif stated:
        raise _NoRecord("one route has different hours on one date")
    elif outs or backs:
        raise _NoRecord(f"the time {'back' if outs else 'out'} is missing")
    else:
        return None
    if not 0 < hours <= 24:
        raise _NoRecord(f"no route takes {hours:g} hours")
    return hours


def _tonnes(plan: Plan, route: Route, entries: Sequence[Entry]) -> dict[int, float]:
    """The sum of a route's tickets: by stream, if it carries several and each ticket says which."""
    if faults := [entry.faults["weight"] for entry in entries if "weight" in entry.faults]:
        raise _NoRecord(faults[0])
    tickets = [(_stream_named(plan, e.stream), e.kg) for e in entries if e.kg is not None]
    by_stream = len(set(route.stream[route.collect].tolist())) > 1 and all(
        stream != ALL_STREAMS for stream, _ in tickets
    )
    tonnes: dict[int, float] = defaultdict(float)
    for stream, kg in tickets:
        tonnes[stream if by_stream else ALL_STREAMS] += kg / 1000
    if tonnes and min(tonnes.values()) <= 0:
        raise _NoRecord("nothing was weighed")
    return tonnes


def _notes(plan: Plan, records: Records) -> Iterator[str]:
    calendar = plan.settings.calendar
    if calendar.weeks > 1 and calendar.start is None:
        yield (
            f"The plan repeats after {calendar.weeks} weeks and has no start date, so its weeks "
            "are counted as in the residents' calendars. Set the start date if that is wrong."
        )
    named = {entry.stream for entry in records.entries} - {""}
    unknown = sorted(name for name in named if _stream_named(plan, name) == ALL_STREAMS)
    if unknown and (len(named) > 1 or len(plan.settings.streams) > 1):
        yield (
            f"The plan has no stream {', '.join(name[:40] for name in unknown[:10])}. Such tickets "
            "count towards their route's whole weight. Leave out those that are other work."
        )
