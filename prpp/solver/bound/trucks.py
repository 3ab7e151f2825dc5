"""Lower bounds on the length, the time and the trucks of a period's routes."""

import math
from collections import defaultdict
from functools import reduce
from operator import or_
from typing import NamedTuple

import numpy as np

from prpp.model.arrays import Floats, Ints
from prpp.solver.bound.budget import Budget
from prpp.solver.bound.deadhead import deadhead_bound
from prpp.solver.bound.haulage import Haulage
from prpp.solver.bound.problem import BoundProblem, Limit, whole
from prpp.solver.dijkstra import UNREACHED, Labels, Links, search
from prpp.solver.problem import Problem

# Costs are rounded down to this many parts of a metre or a second.
_PARTS = 100
# Spans of days are also bounded one by one if this share of the visits has no choice of span.
_FORCED_SHARE = 0.8
_MOST_DAY_SETS = 200


class TruckBounds(NamedTuple):
    """No plan does with less of any one of these, whatever it takes of the others."""

    metres: float
    seconds: float
    trucks: int


class _Needs(NamedTuple):
    """Per edge, the least that its pass asks for on some days."""

    visits: Ints
    payloads: Floats
    shifts: Floats


class _Account(NamedTuple):
    """One way to count the share of a shift that each edge's pass takes."""

    per_visit: Floats
    per_payload: Floats


def truck_bounds(haulage: Haulage, budget: Budget) -> TruckBounds:
    """Work out the three bounds."""
    if not len(haulage.pass_street):
        return TruckBounds(0.0, 0.0, 0)
    town = _Town(haulage)
    needs = town.needs(town.period)
    seconds = town.driving(town.seconds, budget.part(0.5)) + float(needs.visits @ town.collecting)
    metres = town.driving(haulage.metres[town.street], budget.part(0.5))

    # Each route unloads, which takes time, which may take another route.
    by_day = [town.needs(day) for day in _spans(haulage.days, 1)]
    routes = max(_routes(needs), sum(map(_routes, by_day)))
    trips = max(_trips(needs), sum(map(_trips, by_day)))
    unloading = haulage.unload_seconds
    if haulage.shift_seconds > unloading:
        routes = max(routes, int(whole(seconds / (haulage.shift_seconds - unloading))))
    seconds += unloading * max(trips, routes)
    routes = max(routes, int(whole(seconds / haulage.shift_seconds)))

    trucks = math.ceil(routes / town.period.bit_count())
    for days in town.day_sets():
        trucks = max(trucks, math.ceil(_routes(town.needs(days)) / days.bit_count()))
    return TruckBounds(metres, seconds + routes * haulage.break_seconds, trucks)


def _routes(needs: _Needs) -> int:
    return int(max(whole(needs.shifts.sum()), needs.visits.max()))


def _trips(needs: _Needs) -> int:
    return max(int(whole(needs.payloads.sum())), _routes(needs))


class _Town:
    """An edge for each pass, and one for each street that these do not open in all its ways."""

    def __init__(self, haulage: Haulage) -> None:
        self.haulage = haulage
        covered = np.zeros_like(haulage.is_open)
        np.logical_or.at(covered, haulage.pass_street, haulage.pass_is_open)
        plain = np.flatnonzero((haulage.is_open & ~covered).any(axis=1))
        self.street = street = np.r_[haulage.pass_street, plain]
        self.is_open = np.concatenate([haulage.pass_is_open, haulage.is_open[plain]])
        self.u, self.v = haulage.u[street], haulage.v[street]
        self.choice = np.r_[haulage.pass_choice, np.full(len(plain), -1)]
        self.fill = np.r_[haulage.pass_fill, np.zeros(len(plain))]
        self.used = np.unique(haulage.pass_choice).tolist()
        self.period = reduce(or_, (days for k in self.used for days in haulage.patterns[k]))

        # A pass takes the time of driving, and that of collecting on top.
        drive = haulage.drive_seconds.copy()
        np.minimum.at(drive, haulage.pass_street, haulage.pass_seconds)
        self.seconds = (drive + haulage.turn_seconds)[street]
        self.collecting = np.where(self.choice >= 0, -drive[street], 0.0)
        self.collecting[: len(haulage.pass_street)] += haulage.pass_seconds

        # The way to a pass and back leaves less of a shift for work, but part of that way may be
        # work. So the driving of passes counts either as work or as way, and so does unloading.
        self.accounts = []
        for driving in (0 * self.seconds, self.seconds * (self.choice >= 0)):
            left = haulage.shift_seconds - self._round_trips(self.seconds - driving)
            for unloading in (0.0, haulage.unload_seconds):
                room = left - (haulage.unload_seconds - unloading)
                room = np.where(room > 1, room, np.inf)
                self.accounts.append(_Account((self.collecting + driving) / room, unloading / room))

    def needs(self, days: int) -> _Needs:
        """What each pass asks for on a set of days, whichever pattern it takes."""
        haulage = self.haulage
        visits, waited = np.zeros((2, len(haulage.patterns) + 1))
        within = np.array([days >> day & 1 for day in range(haulage.days)])
        for entry in self.used:
            options = haulage.patterns[entry]
            visits[entry] = min((pattern & days).bit_count() for pattern in options)
            waited[entry] = min(within @ haulage.gaps[pattern] for pattern in options)
        visits, payloads = visits[self.choice], waited[self.choice] * self.fill
        shifts = (
            np.minimum(visits * account.per_visit + payloads * account.per_payload, visits)
            for account in self.accounts
        )
        return _Needs(visits.astype(np.int64), payloads, max(shifts, key=np.sum))

    def day_sets(self) -> list[int]:
        """Sets of days on which the work may be densest."""
        open_days = {reduce(or_, self.haulage.patterns[entry]) for entry in self.used}
        return _spans(self.haulage.days, 1) + sorted(open_days, key=int.bit_count)[:_MOST_DAY_SETS]

    def driving(self, cost: Floats, budget: Budget) -> float:
        """The least cost of all passes, whether they serve or not.

        Where the patterns say how many visits fall in each week, half week or day, each of these
        spans is bounded by itself. Its trips must then be whole, and its odd junctions paired.
        """
        days = self.haulage.days
        forced = {
            span: sum(self.needs(own).visits.sum() for own in _spans(days, span))
            for span in range(1, days + 1)
            if days % span == 0
        }
        spans = {
            min(span for span, visits in forced.items() if visits >= share * forced[days])
            for share in (1, _FORCED_SHARE)
        }
        return max(self._by_spans(span, cost, budget.part(1 / len(spans))) for span in spans)

    def _by_spans(self, span: int, cost: Floats, budget: Budget) -> float:
        """The sum of the bounds of all spans of so many days. Those that are alike share one."""
        alike = defaultdict(list)
        for own in _spans(self.haulage.days, span):
            needs, first = self.needs(own), own.bit_length() - span
            patterns = tuple(
                tuple(sorted({(days & own) >> first for days in options}))
                for options in self.haulage.patterns
            )
            alike[patterns, needs.payloads.tobytes()].append(needs)
        total = 0.0
        for (patterns, _), (needs, *others) in alike.items():
            streets = Problem(
                nodes=self.haulage.nodes,
                u=self.u,
                v=self.v,
                length=_in_parts(cost),
                days=span,
                choice=np.where(needs.visits > 0, self.choice, -1),
                patterns=patterns,
                depot=self.haulage.depot,
            )
            payload = Limit(self.haulage.tips, needs.payloads)
            shift = Limit(np.array([streets.depot]), needs.shifts)
            problem = BoundProblem(
                streets=streets, open_arcs=self.is_open.ravel(), limits=(payload, shift)
            )
            deadhead = deadhead_bound(problem, budget.part(1 / len(alike))) / _PARTS
            total += (1 + len(others)) * (float(needs.visits @ cost) + deadhead)
        return total

    def _round_trips(self, seconds: Floats) -> Floats:
        """Per edge, the time of the quickest route over it and then past a tip."""
        haulage = self.haulage
        tail = np.column_stack([self.u, self.v])[self.is_open]
        head = np.column_stack([self.v, self.u])[self.is_open]
        cost = np.column_stack([seconds, seconds])[self.is_open]
        out = _distances(haulage.nodes, tail, head, cost, haulage.depot)
        home = _distances(haulage.nodes, head, tail, cost, haulage.depot)
        # A further node lies as far beyond each tip as the depot does.
        beyond = np.full(len(haulage.tips), haulage.nodes)
        links = np.r_[head, beyond], np.r_[tail, haulage.tips], np.r_[cost, home[haulage.tips]]
        back = _distances(haulage.nodes + 1, *links, haulage.nodes)
        ways = np.column_stack([out[self.u] + back[self.v], out[self.v] + back[self.u]])
        return seconds + np.where(self.is_open, ways, np.inf).min(axis=1)


def _spans(days: int, span: int) -> list[int]:
    """The period in runs of so many days."""
    return [((1 << span) - 1) << first for first in range(0, days, span)]


def _in_parts(cost: Floats) -> Ints:
    return np.floor(cost * _PARTS).astype(np.int64)


def _distances(nodes: int, tail: Ints, head: Ints, cost: Floats, source: int) -> Floats:
    labels = Labels.blank(nodes)
    search(Links.of(nodes, tail, head, _in_parts(cost)), labels, source, -1, UNREACHED)
    return labels.distance / _PARTS
