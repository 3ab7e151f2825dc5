"""What a planner has asked for, kept in plain sets and dicts that share no code with prpp.

The checker sees only the marks that survived. This model remembers what was said, so a mark that
gets lost on its way shows as a difference between the two.
"""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import networkx as nx

from tests.sessions.town import DEPOT, ENDS

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri")
WEEKS = 2
DAYS = len(WEEKDAYS) * WEEKS
BOTH = ("refuse", "paper")


class Often(NamedTuple):
    """What a rule means in a fortnight."""

    visits: int
    weekdays: frozenset = frozenset()  # the only ones that it allows, if it names any


RULES = {
    "week": Often(2),
    "twice a week": Often(4),
    "2 weeks": Often(1),
    "Tue": Often(2, frozenset({1})),
    "Mon+Thu": Often(4, frozenset({0, 3})),
}


@dataclass(frozen=True)
class Ask:
    """One stream's work in one street."""

    rule: str | None = None
    barred: frozenset = frozenset()  # weekdays
    both_kerbs: bool = False
    hours: tuple[int, int] | None = None  # minutes after midnight


class Service(NamedTuple):
    """A service file, and what it means."""

    text: str
    streams: tuple[str, ...]
    every: str | None = None  # the rule of all its streams, in place of the streets' own
    tie: str | None = None  # of the second stream to the first: "same day" or "alternate"


class Bank(NamedTuple):
    """A container."""

    name: str
    street: int
    stream: str
    rule: str


@dataclass
class Asked:
    """All that holds now. A session copies it for each step that can be undone."""

    service: Service
    common: list[Ask]
    own: dict[str, list[Ask]] = field(default_factory=dict)  # of the streams that differ
    own_streets: set[str] = field(default_factory=set)  # these take no street from `common`
    closed: set[int] = field(default_factory=set)
    avoided: dict[int, tuple[int, int]] = field(default_factory=dict)
    banks: list[Bank] = field(default_factory=list)
    locked: dict[tuple, list[int]] = field(default_factory=dict)  # by day, truck and crew
    given: dict[tuple[int, str], tuple[int, int]] = field(default_factory=dict)
    is_fitted: bool = False  # a service file then puts back the figures that it states
    is_planned: bool = False  # nothing that bears on the routes has changed since

    def asks(self, stream):
        return self.own.get(stream, self.common)

    def mark(self, streets, stream=None, **values):
        """A mark for all streams reaches each that serves the street, and no other."""
        self.is_planned = False
        if stream is not None:
            asks = self.own.setdefault(stream, list(self.common))
            served = {street for street, ask in enumerate(self.common) if ask.rule}
            remarked = {s for s in streets if values.get("rule", asks[s].rule) != asks[s].rule}
            for street in streets:
                asks[street] = replace(asks[street], **values)
            if remarked and served <= remarked:
                self.own_streets.add(stream)
            return
        for street in streets:
            for name, asks in self.own.items():
                had_choice = self.common[street].rule or name in self.own_streets
                kept_from = had_choice and not asks[street].rule
                asks[street] = replace(
                    asks[street], **values | ({"rule": None} if kept_from else {})
                )
            self.common[street] = replace(self.common[street], **values)

    def change_service(self, service):
        """Streams live on by their names, and the first also under a new one."""
        names = {name: name for name in self.service.streams if name in service.streams}
        if service.streams[0] not in names:
            names.setdefault(self.service.streams[0], service.streams[0])
        self.own = {names[name]: asks for name, asks in self.own.items() if name in names}
        self.own_streets = {names[name] for name in self.own_streets if name in names}
        self.banks = [b._replace(stream=names[b.stream]) for b in self.banks if b.stream in names]
        self.is_planned &= service == self.service and not self.is_fitted
        self.service = service

    def lift_bars(self, streets, weekdays):
        """The days that a file names win over earlier bars."""
        for asks in (self.common, *self.own.values()):
            for street in streets:
                asks[street] = replace(asks[street], barred=asks[street].barred - weekdays)

    def free_days(self):
        """The case for change lifts the weekdays that only state today's days."""
        freed = {"Tue": "week", "Mon+Thu": "twice a week"}
        for asks in (self.common, *self.own.values()):
            asks[:] = [replace(ask, rule=freed.get(ask.rule, ask.rule)) for ask in asks]

    def jobs(self):
        """Each stream and street with work along its kerbs."""
        return {
            (stream, street): ask
            for stream in self.service.streams
            for street, ask in enumerate(self.asks(stream))
            if ask.rule
        }

    def visits(self, ask):
        return RULES[self.service.every or ask.rule].visits

    def marked(self):
        return {street for _, street in self.jobs()} | {bank.street for bank in self.banks}

    def reachable(self):
        """The streets that a truck can get to. It can turn round anywhere in this town."""
        graph = nx.Graph(pair for street, pair in enumerate(ENDS) if street not in self.closed)
        graph.add_node(DEPOT)
        near = nx.node_connected_component(graph, DEPOT)
        return {s for s, (u, _) in enumerate(ENDS) if s not in self.closed and u in near}

    def is_cut_off_without(self, street):
        """Whether closing one more street would leave the depot with no work in reach."""
        return not self.marked() & replace(self, closed=self.closed | {street}).reachable()

    def clashing(self):
        """The streets whose own wishes may leave no days, or none that tied streams share."""
        jobs, found = self.jobs(), set()
        for (_, street), ask in jobs.items():
            tied = {(own.rule, own.barred) for (_, other), own in jobs.items() if other == street}
            if RULES[ask.rule].weekdays & ask.barred or (self.service.tie and len(tied) > 1):
                found.add(street)
        return found
