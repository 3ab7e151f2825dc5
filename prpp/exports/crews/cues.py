"""A route as cues: codes with values, which `wording.py` puts into the crew's language.

A cue is one thing that a driver does: follow a street, go into a side street and come out again,
go round a roundabout, or stop. `instructions.py` joins cues for paper.
"""

from collections.abc import Iterator
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from prpp.exports.crews.turns import Turn, Turns
from prpp.exports.junctions import Kind, Landmark
from prpp.exports.places import emptied, unloadings
from prpp.exports.routes import break_begins, first_step
from prpp.model.plans.manoeuvres import manoeuvres
from prpp.model.plans.plan import TIP, Plan, Route
from prpp.model.service.hours import Span, spans_on
from prpp.model.service.work import NO_CONTAINER, NO_WORK
from prpp.model.town.marks import LEFT, RIGHT, WHOLE_STREET, Container

_SHORTEST_WAIT_MINUTES = 0.5  # A driver cannot keep a shorter one, so it gets no cue.
_ONE_JUNCTION_M = 30.0


class Action(StrEnum):
    """What the crew does. With TRAVEL it may still empty containers."""

    COLLECT = "collect"
    TRAVEL = "travel"
    TIP = "tip"
    BREAK = "break"
    WAIT = "wait"


class Hand(StrEnum):
    """The side on which the driver has a kerb."""

    ANY = ""
    LEFT = "left"
    RIGHT = "right"
    BOTH = "both"


class Cue(NamedTuple):
    """Some consecutive steps of a route, or a stop between two."""

    action: Action
    minutes: float  # from leaving the depot to its start
    steps: range  # empty for a break or a wait
    stream: int = 0

    turn: Turn = Turn.STRAIGHT  # as the truck is facing then
    onward: Turn = Turn.STRAIGHT  # as it was facing before any cues that came back to this spot
    exit: int = 0  # of a roundabout
    full_circle: bool = False  # before that exit
    street: Landmark = Landmark()  # after a roundabout, the exit's; at a tip, its name
    until: Landmark = Landmark()  # where it ends, or where it turns back
    metres: float = 0.0  # both ways, where it comes back

    comes_back: bool = False  # to where it began
    on_way_back: bool = False  # only then does it collect
    reversed_m: float = 0.0
    on_foot: bool = False
    kerb: Hand = Hand.ANY
    posted: tuple[Span, ...] = ()
    containers: tuple[tuple[Container, Hand], ...] = ()

    lasts: float = 0.0  # the minutes of a break or a wait
    load_kg: float = 0.0  # that is unloaded

    @property
    def is_stop(self) -> bool:
        """Whether the truck stands: at a tip, for the break, or to wait."""
        return self.action not in (Action.COLLECT, Action.TRAVEL)

    def is_like(self, other: "Cue") -> bool:
        """Whether two cues do the same plain work on the same street."""
        return self._work() == other._work() and not (self.containers or other.containers)

    def _work(self) -> tuple[object, ...]:
        name = self.street.name if self.street.kind == Kind.STREET else ""
        manner = (self.comes_back, self.on_foot, self.reversed_m > 0, self.exit)
        return self.action, name, self.stream, self.kerb, self.posted, manner

    def extended(self, following: "Cue") -> "Cue":
        """This cue, going on to the end of another."""
        return self._replace(
            steps=range(self.steps.start, following.steps.stop),
            until=following.until,
            metres=self.metres + following.metres,
            reversed_m=self.reversed_m + following.reversed_m,
        )


def cues(plan: Plan, route: Route, turns: Turns) -> list[Cue]:
    """The cues of a route in order, from its first step that is not yet done."""
    found: list[Cue] = []
    for cue in _Steps(plan, route, turns).cues():
        last = found[-1] if found else None
        if last is not None and _follows_on(last, cue) and last.is_like(cue):
            found[-1] = last.extended(cue)
        else:
            found.append(cue)
    return found


def _follows_on(last: Cue, cue: Cue) -> bool:
    """Whether the driver has nothing new to do. A map draws a bend in a square as several."""
    if cue.is_stop or cue.comes_back:
        return False
    same_bend = cue.turn == last.turn and cue.turn in (Turn.BEAR_LEFT, Turn.BEAR_RIGHT)
    return cue.turn == Turn.STRAIGHT or (same_bend and last.metres < _ONE_JUNCTION_M)


class _Steps:
    """Reads a route step by step."""

    def __init__(self, plan: Plan, route: Route, turns: Turns) -> None:
        self._plan, self._route, self._turns = plan, route, turns
        self._arcs: list[int] = route.arcs.tolist()
        self._begun, self._moves = route.elapsed.tolist(), manoeuvres(plan, route)
        self._jobs, self._kerbs = plan.jobs(route).tolist(), _kerbs(plan, route)
        self._reversed = set(route.arcs[self._moves.reversing].tolist())
        self._first = first_step(route)
        # No cue reaches across the start of these steps.
        self._cuts = {n for n in range(len(self._arcs) + 1) if any(self._pauses(n))}
        self._cuts |= {
            n + after for n, arc in enumerate(self._arcs) if arc == TIP for after in (0, 1)
        }
        self._cuts |= {self._first, len(self._arcs)}

    def cues(self) -> Iterator[Cue]:
        """A cue for each stop, side trip and roundabout, and for each step outside them."""
        tips, step = unloadings(self._plan, self._route), self._first
        facing = before_trips = TIP  # the last arc driven, and the last that did not come back
        after_roundabout = False
        while step < len(self._arcs):
            yield from self._pauses(step)
            if self._arcs[step] == TIP:
                load = float(self._route.load_kg[step - 1]) if step else 0.0
                cue = Cue(Action.TIP, self._begun[step], range(step, step + 1), load_kg=load)
                tip = Landmark(Kind.STREET, tips[step].name)
                yield cue._replace(stream=int(self._route.stream[step]), street=tip)
                facing, before_trips, step = TIP, TIP, step + 1
                continue
            turn, onward = self._turn(facing, step), self._turn(before_trips, step)
            if after_roundabout:
                turn = onward = Turn.STRAIGHT
            cue = (
                self._walk(step)
                or self._roundabout(facing, step)
                or self._side_trip(before_trips, onward, step)
                or self._through_a_gap(step)
                or self._one(step)
            )
            if cue.turn == Turn.STRAIGHT:
                cue = cue._replace(turn=turn, onward=onward)
            yield cue
            step, after_roundabout = cue.steps.stop, cue.turn == Turn.ROUNDABOUT
            if not cue.on_foot:
                facing = self._arcs[step - 1]
            if not cue.comes_back:
                before_trips = facing
        yield from self._pauses(step)

    def _pauses(self, step: int) -> Iterator[Cue]:
        route, here = self._route, range(step, step)
        if route.break_minutes and step == route.break_before:
            yield Cue(Action.BREAK, break_begins(route), here, lasts=route.break_minutes)
        if step < len(self._arcs) and route.wait_minutes[step] >= _SHORTEST_WAIT_MINUTES:
            wait = float(route.wait_minutes[step])
            yield Cue(Action.WAIT, self._begun[step] - wait, here, lasts=wait)

    def _turn(self, before: int, step: int) -> Turn:
        if before == TIP:
            return Turn.SET_OFF
        turn = self._turns.between(before, self._arcs[step])
        return Turn.DRIVE_OUT if turn == Turn.ROUND and before in self._reversed else turn

    def _one(self, step: int) -> Cue:
        """One step alone, without its turn."""
        plan, arc, job = self._plan, self._arcs[step], self._jobs[step]
        collects = job != NO_WORK and plan.work.container[job] == NO_CONTAINER
        weekday = plan.settings.calendar.weekday(self._route.day - 1)
        backwards = bool(self._moves.reversing[step])
        containers = (plan.marks.containers[at] for at in emptied(plan, self._route, step))
        kerb = self._kerbs.get(step) if collects else None
        return Cue(
            action=Action.COLLECT if collects else Action.TRAVEL,
            minutes=self._begun[step],
            steps=range(step, step + 1),
            stream=int(self._route.stream[step]),
            street=self._turns.junctions.street(arc),
            until=self._until(step),
            metres=float(plan.network.length_m[arc >> 1]),
            reversed_m=float(self._moves.reversed_m[step]) if backwards else 0.0,
            kerb=Hand.ANY if kerb is None else _hand(kerb, arc, backwards),
            posted=() if job == NO_WORK else spans_on(plan.work.hours[job], weekday),
            containers=tuple((own, _hand(own.side, arc, backwards)) for own in containers),
        )

    def _until(self, step: int) -> Landmark:
        """Where a step ends: at the street that comes next, or else at whatever crosses there."""
        network, arc = self._plan.network, self._arcs[step]
        after = self._arcs[step + 1] if step + 1 < len(self._arcs) else TIP
        if after != TIP and self._turns.ring(after) and not self._turns.ring(arc):
            return Landmark(Kind.ROUNDABOUT)
        if after != TIP and network.names[after >> 1] not in ("", network.names[arc >> 1]):
            return Landmark(Kind.STREET, network.names[after >> 1])
        crossing = self._turns.junctions.cross_street(network.head[arc], arc >> 1)
        is_vague = crossing.kind in (Kind.NOTHING, Kind.UNNAMED)
        if is_vague and (house := self._turns.junctions.house_at(arc ^ 1)):
            return Landmark(Kind.HOUSE, house=house)
        return crossing

    def _together(self, first: int, beyond: int) -> Cue:
        """Some steps as one cue, which collects if any of them does."""
        parts = [self._one(step) for step in range(first, beyond)]
        collecting = [part for part in parts if part.action == Action.COLLECT]
        kerbs = {part.kerb for part in collecting}
        return parts[0]._replace(
            action=Action.COLLECT if collecting else Action.TRAVEL,
            steps=range(first, beyond),
            metres=sum(part.metres for part in parts),
            reversed_m=sum(part.reversed_m for part in parts),
            kerb=kerbs.pop() if len(kerbs) == 1 else Hand.ANY,
            posted=tuple(sorted({span for part in parts for span in part.posted})),
            containers=tuple(own for part in parts for own in part.containers),
        )

    def _walk(self, first: int) -> Cue | None:
        """The steps on foot from the truck and back to it."""
        network, on_foot, beyond = self._plan.network, self._moves.on_foot, first + 1
        if not on_foot[first]:
            return None
        mouth = network.tail[self._arcs[first]]
        while beyond not in self._cuts and on_foot[beyond]:
            if network.head[self._arcs[beyond - 1]] == mouth:
                break
            beyond += 1
        return self._together(first, beyond)._replace(comes_back=True, on_foot=True, kerb=Hand.ANY)

    def _roundabout(self, facing: int, first: int) -> Cue | None:
        """The steps round a roundabout, if the truck enters it here and leaves it unbroken."""
        ring, beyond = self._turns.ring(self._arcs[first]), first + 1
        if not ring or facing == TIP or facing in ring:
            return None
        while beyond not in self._cuts and self._arcs[beyond] in ring:
            beyond += 1
        if beyond in self._cuts or self._moves.on_foot[beyond]:
            return None
        return self._together(first, beyond)._replace(
            turn=Turn.ROUNDABOUT,
            onward=Turn.ROUNDABOUT,
            exit=self._turns.exit_number(self._arcs[first:beyond]),
            full_circle=beyond - first > len(ring),
            street=self._turns.junctions.street(self._arcs[beyond]),
        )

    def _through_a_gap(self, first: int) -> Cue | None:
        """A turn onto the other carriageway, with the gap that leads there."""
        second = first + 1
        if second in self._cuts or not self._moves.u_turn[second] or self._route.collect[first]:
            return None
        if self._arcs[second] == self._arcs[first] ^ 1:
            return None
        gap, road = self._one(first), self._one(second)
        both = gap.extended(road)
        return road._replace(
            turn=Turn.ROUND,
            onward=Turn.ROUND,
            steps=both.steps,
            minutes=gap.minutes,
            metres=both.metres,
        )

    def _side_trip(self, facing: int, turn: Turn, first: int) -> Cue | None:
        """The steps along one street and back, if each of its blocks has the same work.

        A truck that only goes on along its street is told to turn round at the end instead.
        """
        arcs, names = self._arcs, self._plan.network.names
        goes_on = turn == Turn.STRAIGHT and names[arcs[first] >> 1] == names[facing >> 1]
        if turn in (Turn.ROUND, Turn.DRIVE_OUT) or (goes_on and not self._moves.reversing[first]):
            return None
        apex = first + 1
        while apex not in self._cuts and self._follows(apex):
            apex += 1
        beyond = 2 * apex - first
        if arcs[apex:beyond] != [arc ^ 1 for arc in reversed(arcs[first:apex])]:
            return None
        if not self._cuts.isdisjoint(range(first + 1, beyond)):
            return None
        blocks = [(self._one(first + n), self._one(beyond - 1 - n)) for n in range(apex - first)]
        work = {
            (inward.reversed_m > 0, *_work_in_and_out(inward, outward))
            for inward, outward in blocks
        }
        if len(work) > 1:
            return None
        went_in = any(inward.action == Action.COLLECT for inward, _ in blocks)
        cue = self._together(first, beyond)
        return cue._replace(
            until=blocks[-1][0].until,
            comes_back=True,
            on_way_back=cue.action == Action.COLLECT and not went_in,
            kerb=Hand.BOTH if all(own.action == Action.COLLECT for own in blocks[0]) else cue.kerb,
        )

    def _follows(self, step: int) -> bool:
        """Whether a step goes straight on along the street of the one before."""
        before, arc, names = self._arcs[step - 1], self._arcs[step], self._plan.network.names
        if names[arc >> 1] != names[before >> 1] or self._moves.on_foot[step]:
            return False
        return self._turns.between(before, arc) == Turn.STRAIGHT


def _work_in_and_out(inward: Cue, outward: Cue) -> list[object]:
    """What is collected in a block. Without a kerb, it is the same on the way in or out."""
    return [
        (cue.stream, cue.posted, cue.kerb, way if cue.kerb else "")
        for way, cue in (("in", inward), ("out", outward))
        if cue.action == Action.COLLECT
    ]


def _kerbs(plan: Plan, route: Route) -> dict[int, int]:
    """For each step that collects along one kerb, that side of the street as it is drawn."""
    in_two_passes = np.append(plan.work.passes, 1)[plan.jobs(route)] > 1
    kerbs, passed = {}, set()
    for step in np.flatnonzero(route.collect & (in_two_passes | (route.side != WHOLE_STREET))):
        arc, side = int(route.arcs[step]), int(route.side[step])
        if side == WHOLE_STREET:
            # Only a one-way street is collected twice in one direction: first the near kerb.
            visit = (arc, int(route.stream[step]))
            on_the_left = plan.settings.left_hand_traffic != (visit in passed)
            passed.add(visit)
            side = LEFT if on_the_left != bool(arc & 1) else RIGHT
        kerbs[int(step)] = side
    return kerbs


def _hand(side: int, arc: int, backwards: bool) -> Hand:
    """The driver's hand for a side of the street as it is drawn."""
    faces_as_drawn = bool(arc & 1) == backwards
    return Hand.LEFT if (side == LEFT) == faces_as_drawn else Hand.RIGHT
