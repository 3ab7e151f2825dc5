"""The solver's vehicle types and trucks, and the town's trucks that they stand for.

A *crew type* is a truck type on one shift, or a single truck that is under way. Each is a vehicle
type to the solver. A truck that works two shifts is two of the solver's trucks.
"""

from collections.abc import Iterable, Mapping, Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

from prpp.model.arrays import Bools, Floats
from prpp.model.plans.route import Truck, name_truck
from prpp.model.service.hours import DAY_MINUTES, Span
from prpp.model.town.signage import leaving_span
from prpp.planning.survey import Survey
from prpp.planning.survey.reach import Reach

# Minutes after midnight. Night work ends by the first, or begins no sooner than the second.
NIGHT_ENDS, NIGHT_BEGINS = 7 * 60 + 30, 18 * 60
WAY_OUT = 20  # minutes before its first window opens, the second crew has the truck
LEAST_WORK = 90  # minutes that a window must leave to a crew, or the day is not divided


class Underway(NamedTuple):
    """Where a truck stands in the middle of its day."""

    junction: int
    minutes: float  # after midnight
    worked: float = 0.0  # the minutes of its shift that have passed, with any break
    stream: int = 0  # of its load
    load_kg: float = 0.0
    rested: bool = False
    arc: int | None = None  # by which it came, unless it is at its depot or has just unloaded


class CrewType(NamedTuple):
    """Crews that the solver may exchange."""

    reach: int  # its truck type's entry in `Survey.reaches`
    jobs: Bools  # per entry of `Work` and day, whether that visit falls to this shift
    shift: int = 0  # as `Route.shift`
    period: Span = Span(0, 4 * DAY_MINUTES)  # in which it has the truck
    underway: tuple[Truck, Underway] | None = None


def crew_types(
    found: Survey, hours: Floats, underway: Mapping[Truck, Underway] | None = None
) -> list[CrewType]:
    """The crew types for work with these `posted_hours`."""
    everything, types = np.ones(hours.shape[:2], bool), []
    for number, reach in enumerate(found.reaches):
        leaving = leaving_span(found.blank.settings_of(reach.kind.name))
        change = _change_of_crews(hours, _possible_visits(found, reach), leaving)
        if change is None:
            types.append(CrewType(number, everything))
        else:
            minutes, first = change
            types.append(CrewType(number, first, 0, Span(0, minutes)))
            types.append(CrewType(number, ~first, 1, Span(minutes, 4 * DAY_MINUTES)))
    for truck, where in (underway or {}).items():
        types.append(CrewType(found.position(truck.type) or 0, everything, underway=(truck, where)))
    return types


def _possible_visits(found: Survey, reach: Reach) -> Bools:
    """Per entry of `Work` and day, whether a truck type may serve it then."""
    days = {own: np.bitwise_or.reduce([0, *own]) for own in set(reach.patterns)}
    masks = np.where(reach.able, [days[own] for own in reach.patterns], 0)
    return masks[:, None] >> np.arange(found.blank.settings.days) & 1 == 1


def _change_of_crews(hours: Floats, able: Bools, leaving: Span) -> tuple[int, Bools] | None:
    """When a truck goes from its first crew to its second, and the first one's visits.

    That is only where there is both night work and day work, and each has time enough.
    """
    opens, closes = np.moveaxis(hours, 2, 0)
    first = closes <= NIGHT_ENDS
    if not (first & able).any():
        first = ~(opens >= NIGHT_BEGINS)
    if not (first & able).any() or not (~first & able).any():
        return None
    first_opens, first_closes = (
        np.fmax.reduce(own[first & able], initial=0) for own in (opens, closes)
    )
    second_opens, second_closes = (np.fmin.reduce(own[~first & able]) for own in (opens, closes))
    minutes = first_closes + LEAST_WORK if np.isnan(second_opens) else second_opens - WAY_OUT
    minutes = max(minutes, max(first_opens, leaving.start) + LEAST_WORK)
    if minutes > leaving.end or minutes + LEAST_WORK > second_closes:
        return None
    return int(minutes), first


class Crews:
    """Numbers the trucks for the solver, and names those that it adds."""

    def __init__(self, found: Survey, types: Sequence[CrewType], known: Iterable[Truck]) -> None:
        self._found, self.types = found, types
        self._underway = {own.underway[0]: n for n, own in enumerate(types) if own.underway}
        self._taken = {truck.number for truck in known} | {t.number for t in self._underway}
        self._trucks: list[list[Truck]] = [[] for _ in found.reaches]
        for truck in sorted(set(known) - set(self._underway), key=lambda truck: truck.number):
            if (reach := found.position(truck.type)) is not None:
                self._trucks[reach].append(truck)

    def of(self, truck: Truck) -> list[int]:
        """The solver's trucks for a known truck, one for each shift."""
        if truck in self._underway:
            return [self._underway[truck]]
        reach = self._found.position(truck.type) or 0
        first = self._trucks[reach].index(truck) * len(self.types)
        own = (n for n, kind in enumerate(self.types) if kind.reach == reach and not kind.underway)
        return [first + kind for kind in own]

    def for_visit(self, truck: Truck, job: int, day: int) -> int:
        """The one of those on whose shift an entry of `Work` falls on a day from 0."""
        return next(n for n in self.of(truck) if self.type_of(n).jobs[job, day])

    def type_of(self, number: int) -> CrewType:
        """The type of one of the solver's trucks."""
        return self.types[number % len(self.types)]

    def named(self, numbers: Iterable[int]) -> dict[int, Truck]:
        """The truck behind each of the solver's. New ones get the lowest numbers that are free."""
        named, settings = {}, self._found.blank.settings
        free = (number for number in count(1) if number not in self._taken)
        for kind, crew in enumerate(self.types):
            own = sorted(n for n in set(numbers) if n % len(self.types) == kind)
            trucks = self._trucks[crew.reach]
            places = {number // len(self.types) for number in own}
            spare = (place for place in count() if place >= len(trucks) or place not in places)
            known = len(trucks)
            for number in own:
                place = number // len(self.types)
                place = place if place < known else next(spare)
                if crew.underway:
                    named[number] = crew.underway[0]
                    continue
                if place >= len(trucks):
                    name = self._found.reaches[crew.reach].kind.name
                    trucks.append(name_truck(settings, name, next(free)))
                named[number] = trucks[place]
        return named
