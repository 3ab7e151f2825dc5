"""A planned period: every day's routes, and what was left out."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from prpp.model.arrays import Floats, Ints
from prpp.model.errors import InputError
from prpp.model.plans.route import TIP, Route, Truck
from prpp.model.service.settings import Settings
from prpp.model.service.work import NO_CONTAINER, NO_WORK, Work, list_work
from prpp.model.town.marks import Marks
from prpp.model.town.network import Network

__all__ = ["TIP", "Plan", "Route", "Site", "Truck", "Unserved", "by_reason"]

DEFAULT_NAME = "Plan"
_MAKE_THE_WORK = ("network", "marks", "settings", "emptied_apart")


class Unserved(NamedTuple):
    """A street with marked work that is not in the plan. It may stand there once per reason."""

    street: int
    reason: str


def by_reason(unserved: Iterable[Unserved]) -> list[tuple[str, list[int]]]:
    """Each reason with its streets, the commonest first."""
    streets = defaultdict(list)
    for street, reason in unserved:
        streets[reason].append(street)
    return sorted(streets.items(), key=lambda group: -len(group[1]))


class Site(NamedTuple):
    """The junction that stands for a depot or a tip. It may differ between truck types."""

    kind: str  # "depot" or "tip"
    name: str  # from the service, or else empty
    truck_type: str
    junction: int


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Plan:
    """Routes in order of day and number, with the streets, marks and settings behind them."""

    network: Network
    marks: Marks
    settings: Settings
    routes: tuple[Route, ...]
    name: str = DEFAULT_NAME  # every file of the plan bears it
    reprint: tuple[str, ...] = ()  # the rounds that changed since the plan that it came from
    unserved: tuple[Unserved, ...] = ()
    # Containers, by position, that stay out of their street's pass since it would fail with them.
    emptied_apart: tuple[int, ...] = ()
    depot: int | None = None  # a junction; of the first truck type
    tips: tuple[int, ...] = ()  # of all truck types
    sites: tuple[Site, ...] = ()  # with a service, which of these is whose

    # No plan for the served work does with less. Zero where nothing is proven.
    lower_bound_m: float = 0.0
    lower_bound_hours: float = 0.0
    lower_bound_trucks: int = 0
    missing_minutes: float | None = None  # for one truck fewer, where the work nearly fits it

    waived: tuple[str, ...] = ()  # the wishes and limits that it does not keep; see `wishes.py`
    notes: tuple[str, ...] = ()  # sentences for the planner, first one for each that is waived
    only_stream: str | None = None  # set where this is one stream's part of a plan
    only_truck: str | None = None  # or one truck's

    def __repr__(self) -> str:
        return f"<Plan for {self.network.title!r}: {len(self.routes)} routes>"

    @cached_property
    def work(self) -> Work:
        """All that the marks ask for."""
        return list_work(self.network, self.marks, self.settings, self.emptied_apart)

    @cached_property
    def visits_by_stream(self) -> Ints:
        """Per stream and street, the visits that the marks ask for, containers aside."""
        work, own = self.work, self.work.container == NO_CONTAINER
        visits = np.zeros((len(self.settings.streams), len(self.network)), np.int64)
        np.add.at(visits, (work.stream[own], work.street[own]), work.visits[own])
        return visits

    def changed(self, **changes: Any) -> "Plan":
        """A copy with some fields replaced. It keeps `work` where that is still the same."""
        plan = replace(self, **changes)
        if "work" in vars(self) and changes.keys().isdisjoint(_MAKE_THE_WORK):
            vars(plan).update(work=self.work, _jobs=self._jobs.copy(), _applied=self._applied)
        return plan

    def jobs(self, route: Route) -> Ints:
        """The entry of `work` that each step of a route serves, or NO_WORK."""
        if route not in self._jobs:
            jobs, steps = np.full(len(route.arcs), NO_WORK), route.collect
            jobs[steps] = self.work.find(
                route.stream[steps],
                route.arcs[steps] >> 1,
                route.side[steps],
                route.container[steps],
            )
            self._jobs[route] = jobs
        return self._jobs[route]

    @cached_property
    def _jobs(self) -> dict[Route, Ints]:
        return {}

    def households(self, route: Route) -> Floats:
        """The homes that each step of a route collects from."""
        per_pass = np.append(self.work.households / self.work.passes, 0.0)
        return per_pass[self.jobs(route)]

    @cached_property
    def job_days(self) -> Ints:
        """The days on which each entry of `work` is collected, as bit masks."""
        days = np.zeros(len(self.work), np.int64)
        for route in self.routes:
            jobs = self.jobs(route)
            days[jobs[jobs != NO_WORK]] |= 1 << (route.day - 1)
        return days

    @cached_property
    def street_days(self) -> Ints:
        """The days on which anything is collected in each street, as bit masks."""
        days = np.zeros(len(self.network), np.int64)
        for route in self.routes:
            days[route.arcs[route.collect] >> 1] |= 1 << (route.day - 1)
        return days

    @cached_property
    def trucks(self) -> tuple[Truck, ...]:
        """The trucks that have a route, by their numbers."""
        return tuple(sorted({route.truck for route in self.routes}, key=lambda t: t.number))

    def settings_of(self, truck_type: str, stream: int | None = None) -> Settings:
        """The plain settings that hold for a truck type, and for a stream if one is given."""
        if (truck_type, stream) not in self._applied:
            own = None if stream is None else self.settings.streams[stream]
            kind = self.settings.truck_type(truck_type)
            self._applied[truck_type, stream] = self.settings.applied(own, kind)
        return self._applied[truck_type, stream]

    @cached_property
    def _applied(self) -> dict[tuple[str, int | None], Settings]:
        return {}

    def clock(self, route: Route) -> Floats | None:
        """Minutes after midnight at the start of each step and at the return, if a start is set."""
        start = self.leaves(route)
        return None if start is None else start + route.elapsed

    def leaves(self, route: Route) -> float | None:
        """When a route leaves: at its own time, or else at its truck type's start."""
        if route.leaves is not None:
            return route.leaves
        return self.settings_of(route.truck.type).start_minutes

    def round_name(self, route: Route, day_name: str | None = None) -> str:
        """The one name of a round, such as 'Truck 2, Mon'. `day_name` is for another language."""
        day = day_name or self.settings.calendar.name(route.day - 1, short=True)
        crew = route.truck.name if self.settings.mode == "truck" else f"Route {route.number}"
        name = f"{route.round or crew}, {day}"
        return f"{name} ({route.shift + 1})" if route.shift else name

    def depot_of(self, truck_type: str) -> Site | None:
        """Where the routes of a truck type start. A postman's may start anywhere."""
        plain = None if self.depot is None else Site("depot", "", truck_type, self.depot)
        own = (site for site in self.sites if (site.kind, site.truck_type) == ("depot", truck_type))
        return next(own, plain)

    def tips_of(self, truck_type: str, stream: int) -> list[Site]:
        """Where trucks of a type may unload a stream."""
        if not self.sites:
            return [Site("tip", "", truck_type, junction) for junction in self.tips]
        names = self.settings.streams[stream].tips
        tips = [site for site in self.sites if (site.kind, site.truck_type) == ("tip", truck_type)]
        return [site for site in tips if not names or site.name in names]

    def of_stream(self, name: str) -> "Plan":
        """One stream's part of the plan, to be shown or exported. It cannot be checked alone."""
        names = [stream.name for stream in self.settings.streams]
        if name not in names:
            raise InputError(f"There is no stream '{name}'. Use one of {', '.join(names)}.")
        if len(names) == 1:
            return self
        stream, routes = names.index(name), []
        for route in self.routes:
            if len(steps := np.flatnonzero(route.stream == stream)):
                routes.append(route.part(int(steps[0]), int(steps[-1]) + 1))
        missed = set(self.work.street[(self.work.stream == stream) & (self.job_days == 0)].tolist())
        unserved = tuple(entry for entry in self.unserved if entry.street in missed)
        return self.unproven(routes=tuple(routes), unserved=unserved, only_stream=name)

    def of_truck(self, name: str) -> "Plan":
        """One truck's part of the plan, to be shown or exported."""
        truck = self.truck_named(name)
        routes = tuple(route for route in self.routes if route.truck == truck)
        return self.unproven(routes=routes, only_truck=truck.name)

    def truck_named(self, name: str) -> Truck:
        """The truck with a name, in any case, or else with a number."""
        wanted = str(name).strip().casefold()
        by_name = [truck for truck in self.trucks if truck.name.casefold() == wanted]
        if found := by_name or [truck for truck in self.trucks if str(truck.number) == wanted]:
            return found[0]
        names = ", ".join(truck.name for truck in self.trucks)
        raise InputError(f"The plan has no truck '{name}'. Use one of {names}.")

    def unproven(self, **changes: Any) -> "Plan":
        """A changed copy for which the bounds no longer hold, such as a part of the plan."""
        return self.changed(
            lower_bound_m=0.0,
            lower_bound_hours=0.0,
            lower_bound_trucks=0,
            missing_minutes=None,
            **changes,
        )

    @cached_property
    def street_visits(self) -> Ints:
        """The most visits that any work in each street asks for, in the streams that are shown."""
        shown = [self.only_stream in (None, stream.name) for stream in self.settings.streams]
        return self.work.marked_streets(len(self.network), np.array(shown)[self.work.stream])

    def marks_of(self, truck_type: str) -> Marks:
        """The marks as a truck type sees them: a street has a frequency if it has work for it."""
        kind = self.settings.truck_type(truck_type)
        takes = np.array([kind.takes(stream) for stream in self.settings.streams])
        visits = self.work.marked_streets(len(self.network), takes[self.work.stream])
        return replace(self.marks, frequency=visits)

    @property
    def counts_homes(self) -> bool:
        """Whether the planner asked for homes to be counted, or gave their number."""
        tables = [self.settings_of(self.settings.truck_types[0].name, stream)
                  for stream in range(len(self.settings.streams))]  # fmt: skip
        return not np.isnan(self.marks.households).all() or any(
            own.waste_from == "households" or own.seconds_per_household is not None
            for own in tables
        )

    def matches(self, marks: Marks, settings: Settings) -> bool:
        """Whether the plan is up to date with these marks and settings."""
        return self.settings == settings and self.marks == marks.fitted(settings.calendar)
