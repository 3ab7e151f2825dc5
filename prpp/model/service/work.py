"""The work to be done: each street, kerb or group of containers, for each stream."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np

from prpp.model.arrays import Bools, Floats, Ints, Objects, freeze
from prpp.model.service.calendar import Calendar, mask_of
from prpp.model.service.hours import (
    Span,
)
from prpp.model.service.in_pass import NO_CONTAINER as NO_CONTAINER
from prpp.model.service.in_pass import with_containers_in_pass
from prpp.model.service.job_hours import days_with_hours, duty_spans, kerb_hours, open_spans
from prpp.model.service.parts import Stream
from prpp.model.service.rule import WEEKLY, Rule
from prpp.model.service.settings import Settings
from prpp.model.town.marks import LEFT, RIGHT, WHOLE_STREET, Marks
from prpp.model.town.network import Network

NO_WORK = -1
Patterns = tuple[int, ...]  # sets of days, as bit masks
_Columns = dict[str, Any]


@dataclass(frozen=True, eq=False, kw_only=True)
class Work:
    """One entry per job. A job has one set of days, and is done whole on each of them."""

    stream: Ints  # a position in Settings.streams
    street: Ints
    side: Ints  # WHOLE_STREET, RIGHT or LEFT
    kerb: Ints  # the side along which it is driven: its own, or that of the containers in its pass
    container: Ints  # in a job of containers alone, the first of them; or else NO_CONTAINER
    containers: Objects  # the positions in Marks.containers of all that it empties
    tied: Bools  # whether the ties between streams bind it
    passes: Ints  # in each visit: 2 along both kerbs, or else 1
    rule: Objects  # a Rule, or None for a bare frequency
    visits: Ints  # in the period
    patterns: Objects  # the Patterns open to it, before ties between streams; may be empty
    households: Floats
    weekly_kg: Floats  # with the fitted factor
    time_factor: Floats  # fitted, on the time of collecting
    hours: Objects  # Hours, as are the next; read both through `spans`
    no_collecting: Objects
    duty: tuple[Span, ...] = ()  # per truck type with a start: from then to its latest return

    def __post_init__(self) -> None:
        freeze(self)

    def __len__(self) -> int:
        return len(self.street)

    def find(self, stream: Ints, street: Ints, side: Ints, container: Ints) -> Ints:
        """The job that each of some passes serves, or NO_WORK."""
        keys = zip(stream.tolist(), street.tolist(), side.tolist(), container.tolist(), strict=True)
        return np.array([self._jobs.get(key, NO_WORK) for key in keys], np.int64)

    def spans(self, job: int, weekday: int) -> tuple[Span, ...] | None:
        """When a job may be served on a weekday, on that day's clock. None is at any time."""
        return open_spans(self.hours[job], self.no_collecting[job], weekday, self.duty)

    @cached_property
    def timed(self) -> Bools:
        """The jobs that have spans on some weekday."""
        return self.hours.astype(bool) | self.no_collecting.astype(bool)

    def marked_streets(self, streets: int, jobs: Bools) -> Ints:
        """Per street, the most visits that any of some jobs asks for."""
        visits = np.zeros(streets, np.int64)
        np.maximum.at(visits, self.street[jobs], self.visits[jobs])
        return visits

    def on_streets(self, streets: Ints, stream: int | None = None) -> Bools:
        """The jobs on some streets, of one stream or of all."""
        return np.isin(self.street, streets) & (stream is None or self.stream == stream)

    @cached_property
    def _jobs(self) -> dict[tuple[int, ...], int]:
        keys = np.column_stack([self.stream, self.street, self.side, self.container]).tolist()
        return {tuple(key): job for job, key in enumerate(keys)}


def list_work(
    network: Network, marks: Marks, settings: Settings, apart: Collection[int] = ()
) -> Work:
    """All the work that the marks ask for, stream by stream, whether or not it can be done.

    The containers at the positions `apart` have a pass of their own in any case.
    """
    parts = []
    for number, stream in enumerate(settings.streams):
        own = marks.of_stream(stream.name)
        kerbside = _concatenated(list(_street_jobs(network, marks, settings, stream)))
        jobs = _concatenated([kerbside, _container_jobs(marks, settings, stream)])
        jobs["weekly_kg"] *= own.waste_factor[jobs["street"]]
        jobs["time_factor"] = own.time_factor[jobs["street"]]
        jobs["no_collecting"] = own.no_collecting[jobs["street"]]
        jobs["stream"] = np.full(len(jobs["street"]), number)
        jobs["kerb"] = jobs["side"].copy()
        parts.append(with_containers_in_pass(jobs, network, marks, settings, stream, apart))
    return Work(**_concatenated(parts), duty=tuple(duty_spans(settings)))


def _concatenated(parts: list[_Columns]) -> _Columns:
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def street_households(network: Network, marks: Marks, settings: Settings) -> Floats:
    """The homes on each street: the planner's own count, or else the map's, scaled to the town."""
    mapped, own = network.households, ~np.isnan(marks.households)
    counted = mapped[network.collectable & ~own].sum()
    if settings.known_households is not None and counted > 0:
        mapped = mapped * max(settings.known_households - marks.households[own].sum(), 0) / counted
    return np.where(own, marks.households, mapped)


def stream_rule(settings: Settings, stream: Stream) -> Rule | None:
    """The rule of a stream's streets. One that alternates with another takes that one's."""
    if stream.every is None and stream.alternates_with is not None:
        leader = next(other for other in settings.streams if other.name == stream.alternates_with)
        return stream_rule(settings, leader)
    return stream.every


def rounds_days(patterns: Patterns, today: int) -> int:
    """The set of days open to a job that has the most in common with a street's rounds."""
    return max(patterns, key=lambda mask: (mask & today).bit_count(), default=today)


def _container_groups(marks: Marks, settings: Settings, stream: Stream) -> list[tuple[int, ...]]:
    """The positions of a stream's containers, in the groups that one pass empties."""
    groups = defaultdict(list)
    for position, container in enumerate(marks.containers):
        if (container.stream or settings.streams[0].name) == stream.name:
            alike = (container.street, container.side, container.rule, container.hours)
            groups[*alike, container.round].append(position)
    return [tuple(group) for group in groups.values()]


def _street_jobs(
    network: Network, marks: Marks, settings: Settings, stream: Stream
) -> Iterator[_Columns]:
    """A stream's whole streets, then its right kerbs, then its left ones."""
    own, calendar = marks.of_stream(stream.name), settings.calendar
    every = stream_rule(settings, stream)
    households = street_households(network, own, settings)
    weekly_kg = _weekly_kg(network, own, settings.applied(stream), households)
    follows = _follows(marks, settings, stream)
    whole = own.served & ~own.by_kerb
    for side, marked, rules in (
        (WHOLE_STREET, whole, own.rule),
        (RIGHT, own.right_rule.astype(bool), own.right_rule),
        (LEFT, own.left_rule.astype(bool), own.left_rule),
    ):
        streets = np.flatnonzero(marked & (not stream.containers_only))
        hours = kerb_hours(own, streets, side)
        pinned = np.where(side == WHOLE_STREET, own.pinned[streets], 0)
        wishes = list(
            zip(
                follows[streets].tolist(),
                rules[streets].tolist(),
                own.frequency[streets].tolist(),
                pinned.tolist(),
                own.barred[streets].tolist(),
                strict=True,
            )
        )
        days = {wish: _open_days(calendar, every, *wish) for wish in set(wishes)}
        open_days = [
            (days[wish][0], days_with_hours(calendar, days[wish][1], posted))
            for wish, posted in zip(wishes, hours, strict=True)
        ]
        if settings.as_is:
            own_rounds = (
                marks.has_own_streets(stream.name) or marks.overrides(stream.name, "rounds").any()
            )
            has_own = side == WHOLE_STREET and bool(every is None or own_rounds)
            open_days = [
                _as_today(*found, rounds, has_own)
                for found, rounds in zip(open_days, own.rounds[streets], strict=True)
            ]
        share = 1.0 if side == WHOLE_STREET else 0.5
        both_kerbs = own.both_kerbs[streets] & (side == WHOLE_STREET) & (settings.mode == "truck")
        yield {
            "street": streets,
            "side": np.full(len(streets), side),
            "container": np.full(len(streets), NO_CONTAINER),
            "containers": _objects([()] * len(streets)),
            "passes": 1 + both_kerbs.astype(np.int64),
            "rule": _objects([every or rule for rule in rules[streets]]),
            "visits": np.array([visits for visits, _ in open_days], np.int64),
            "patterns": _objects([patterns for _, patterns in open_days]),
            "households": households[streets] * share,
            "weekly_kg": weekly_kg[streets] * share,
            "hours": _objects(hours),
            "tied": np.ones(len(streets), bool),
        }


def _follows(marks: Marks, settings: Settings, stream: Stream) -> Bools:
    """The streets on which a stream takes its days from the stream that it is tied to.

    Days that were set for all streams bind only the leading one there.
    """
    leader = next((other for other in settings.streams if other.name == stream.tied_to), None)
    if leader is None or leader.containers_only:
        return np.zeros(len(marks), bool)
    own = marks.of_stream(stream.name)
    own_days = marks.overrides(stream.name, "pinned") & (own.pinned > 0)
    for name in ("rule", "left_rule", "right_rule"):
        rules, common = getattr(own, name), getattr(marks, name)
        for street in np.flatnonzero(marks.overrides(stream.name, name) & rules.astype(bool)):
            own_days[street] |= bool(rules[street].day_sets) and rules[street] != common[street]
    return marks.of_stream(leader.name).served & ~own_days


def _container_jobs(marks: Marks, settings: Settings, stream: Stream) -> _Columns:
    """A stream's containers. One is taken to be full at a visit, if its visits are even."""
    calendar, density = settings.calendar, settings.applied(stream).kg_per_litre
    groups = _container_groups(marks, settings, stream)
    firsts = [marks.containers[group[0]] for group in groups]
    every = stream_rule(settings, stream)
    rules = [first.rule or every or WEEKLY for first in firsts]
    visits = np.array([calendar.visits(rule) for rule in rules], np.int64)
    volumes = np.array([container.litres * container.count for container in marks.containers])
    litres = np.array([volumes[list(group)].sum() for group in groups], float)
    barred = marks.of_stream(stream.name).barred
    patterns = []
    for first, rule in zip(firsts, rules, strict=True):
        days = calendar.patterns_of(rule)
        if settings.containers_in_pass:  # They keep to their street's bars, if their rule allows.
            days = calendar.patterns_of(rule, 0, barred[first.street]) or days
        patterns.append(days_with_hours(calendar, days, first.hours))
    return {
        "street": np.array([first.street for first in firsts], np.int64),
        "side": np.array([first.side for first in firsts], np.int64),
        "container": np.array([group[0] for group in groups], np.int64),
        "containers": _objects(groups),
        "passes": np.ones(len(groups), np.int64),
        "rule": _objects(rules),
        "visits": visits,
        "patterns": _objects(patterns),
        "households": np.zeros(len(groups)),
        "weekly_kg": litres * density * visits / calendar.weeks,
        "hours": _objects([first.hours for first in firsts]),
        "tied": np.array([_is_streams_rule(rule, every, stream) for rule in rules], bool),
    }


def _is_streams_rule(rule: Rule, every: Rule | None, stream: Stream) -> bool:
    """Whether containers have their stream's rule, and so its ties, and not one of their own."""
    if every is None:
        return rule == WEEKLY and stream.alternates_with is None
    return rule == every


def _weekly_kg(network: Network, marks: Marks, settings: Settings, households: Floats) -> Floats:
    by_households = (settings.waste_from == "households") | ~np.isnan(marks.households)
    by_length = network.length_m / 1000 * settings.kg_per_km
    weekly = np.where(by_households, households * settings.kg_per_household, by_length)
    return np.where(np.isnan(marks.waste_kg), weekly, marks.waste_kg)


@cache
def _open_days(
    calendar: Calendar,
    every: Rule | None,
    follows: bool,
    rule: Rule | None,
    frequency: int,
    pinned: int,
    barred: int,
) -> tuple[int, Patterns]:
    """A street's visits and its sets of days. The stream's rule `every` replaces the street's."""
    names_days = rule is not None and bool(rule.day_sets)
    if every is None:
        if rule is None:
            return frequency, calendar.patterns(frequency, 0 if follows else pinned, barred)
        return calendar.visits(rule), calendar.patterns_of(rule, 0 if follows else pinned, barred)
    visits, patterns = calendar.visits(every), calendar.patterns_of(every, 0, barred)
    if follows or not (pinned or names_days):
        return visits, patterns
    # The street's own days still say on which days the stream's visits fall.
    own = calendar.patterns_of(rule, pinned) if rule is not None and names_days else (pinned,)
    nested = tuple(mask for mask in patterns if any(mask & days in (mask, days) for days in own))
    wider = (mask for days in own for mask in calendar.patterns_of(every, days, barred))
    return visits, nested or tuple(dict.fromkeys(wider))


def _as_today(
    visits: int, patterns: Patterns, rounds: tuple[tuple[int, str], ...], has_own: bool
) -> tuple[int, Patterns]:
    """A street's visits and its one set of days in today's rounds.

    Unless the job `has_own` rounds, they also hold the days of another kerb or stream.
    """
    today = mask_of(day for day, _ in rounds)
    if not today:
        return visits, patterns
    days = today if has_own else rounds_days(patterns, today)
    return days.bit_count(), (days,)


def _objects(values: list[Any]) -> Objects:
    return np.fromiter(values, object, len(values))
