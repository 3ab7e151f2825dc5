"""Giving the solver's tours to trucks that keep their names, with as few trucks as will do."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import count
from typing import Any

import numpy as np

from prpp.model.plans.plan import Plan
from prpp.model.plans.route import STEP_COLUMNS, Route, Truck, name_truck
from prpp.planning.routes import Stopwatch
from prpp.planning.trucks.holds import Holds

# The routes that one truck drives for one stream, at most one a day.
Duty = list[Route]

# What speaks for a truck, in falling order: a given street, that it has other work and so saves
# a truck, the share of the duty that it did in the earlier plan, and that it exists at all.
_GIVEN, _SHARED, _FAMILIAR, _EXISTS = 1e6, 1e3, 10.0, 1.0
_TOO_LONG = -1e5
_LOCKED = -1e9


def roster(blank: Plan, groups: Sequence[Sequence[Duty]], holds: Holds) -> list[Route]:
    """All routes, the locked ones too. The duties of a group, all of one type, get a truck each.

    A truck may take duties of several groups on one day, one after the other, if its shift allows.
    """
    from scipy.optimize import linear_sum_assignment

    crews = _Crews(blank, holds)
    for duties in sorted(filter(None, groups), key=lambda group: -max(map(crews.longest, group))):
        kind = duties[0][0].truck.type
        trucks = crews.of_type(kind)
        scores = np.zeros((len(duties), len(trucks) + len(duties)))
        for row, duty in enumerate(duties):
            scores[row, : len(trucks)] = crews.scores(duty, trucks)
        for row, column in zip(*linear_sum_assignment(scores, maximize=True), strict=True):
            crews.assign(duties[row], trucks[column] if column < len(trucks) else crews.hire(kind))
    return [*holds.locked, *crews.routes()]


def joined(parts: Sequence[Route]) -> Route:
    """One route that drives some routes of a day one after the other."""
    columns: dict[str, Any] = {
        name: np.concatenate([getattr(part, name) for part in parts]) for name in STEP_COLUMNS
    }
    return replace(parts[0], **columns)


class _Crews:
    """The trucks so far, and what each does on each day."""

    def __init__(self, blank: Plan, holds: Holds) -> None:
        self._blank, self._stopwatch = blank, Stopwatch(blank)
        self._trucks = list(holds.earlier.trucks)
        self._work: dict[tuple[Truck, int], list[Route]] = defaultdict(list)
        self._minutes: dict[Route, float] = {}
        self._locked = {(route.truck, route.day) for route in holds.locked}
        self._given = {(job, day + 1): truck for job, day, truck in holds.given}
        self._earlier = np.zeros((blank.settings.days + 1, len(blank.work) + 1), np.int32)
        for route in holds.earlier.routes:
            # Row 0 knows a job's truck on whichever day it had.
            self._earlier[[[0], [route.day]], holds.earlier.jobs(route)] = route.truck.number

    def of_type(self, kind: str) -> list[Truck]:
        return [truck for truck in self._trucks if truck.type == kind]

    def hire(self, kind: str) -> Truck:
        taken = {truck.number for truck in self._trucks}
        number = next(n for n in count(1) if n not in taken)
        self._trucks.append(name_truck(self._blank.settings, kind, number))
        return self._trucks[-1]

    def longest(self, duty: Duty) -> float:
        return max(map(self._minutes_of, duty))

    def scores(self, duty: Duty, trucks: list[Truck]) -> list[float]:
        """How much speaks for giving a duty to each of some trucks. A new truck scores 0."""
        drove: Counter[int] = Counter()
        given = set()
        for route in duty:
            jobs = self._blank.jobs(route)[route.collect]
            on_day = self._earlier[route.day, jobs]
            drove.update(np.where(on_day > 0, on_day, self._earlier[0, jobs]).tolist())
            given |= {self._given.get((job, route.day)) for job in jobs.tolist()}
        busy = {truck for truck, _ in (*self._work, *self._locked)}
        return [
            _EXISTS
            + _GIVEN * (truck in given)
            + _SHARED * (truck in busy)
            + _FAMILIAR * drove[truck.number] / drove.total()
            + _TOO_LONG * (not all(self._has_time(truck, route) for route in duty))
            + _LOCKED * any((truck, route.day) in self._locked for route in duty)
            for truck in trucks
        ]

    def assign(self, duty: Duty, truck: Truck) -> None:
        for route in duty:
            self._work[truck, route.day].append(route)

    def routes(self) -> list[Route]:
        """One route for each truck and day, with its given steps marked."""
        routes = []
        for (truck, day), parts in self._work.items():
            route = joined(parts)
            jobs = self._blank.jobs(route).tolist()
            given = np.array([self._given.get((job, day)) == truck for job in jobs])
            routes.append(replace(route, truck=truck, given=given))
        return routes

    def _has_time(self, truck: Truck, route: Route) -> bool:
        if not (parts := self._work.get((truck, route.day))):
            return True
        own = self._blank.settings_of(truck.type)
        # Between two streams the truck passes its depot, where it may have to turn.
        turning = len(parts) * max(own.u_turn_seconds, own.cross_turn_seconds) / 60
        minutes = sum(map(self._minutes_of, [*parts, route])) + turning + own.break_minutes
        return minutes <= own.shift_hours * 60

    def _minutes_of(self, route: Route) -> float:
        if route not in self._minutes:
            self._minutes[route] = float(self._stopwatch.minutes(route).sum())
        return self._minutes[route]
