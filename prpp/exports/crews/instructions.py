"""Cues joined into what a driver sees as one instruction: a turn, and all up to the next turn."""

from typing import NamedTuple

from prpp.exports.crews.cues import Action, Cue
from prpp.exports.crews.turns import Turn
from prpp.exports.junctions import Kind, Landmark

_MOST_LEGS = 4  # A driver takes in no more at a glance.


class Leg(NamedTuple):
    """One line of an instruction."""

    cue: Cue  # extended past its side trips, and over further streets that it only drives
    via: tuple[Landmark, ...] = ()  # those further streets
    aside: bool = False  # a side trip, after which the truck goes on as before


class Instruction(NamedTuple):
    """The cues from one turn to the next, or a stop."""

    number: int  # from 1
    cues: list[Cue]
    legs: list[Leg]

    @property
    def first(self) -> Cue:
        """The cue with its turn, its street and its time."""
        return self.cues[0]

    @property
    def steps(self) -> range:
        """Its steps of the route."""
        return range(self.first.steps.start, self.cues[-1].steps.stop)

    @property
    def collects(self) -> bool:
        """Whether it collects a street or empties a container."""
        return any(cue.action == Action.COLLECT or cue.containers for cue in self.cues)

    @property
    def metres(self) -> float:
        """Its length, without side trips."""
        lengths = (
            leg.cue.metres / (2 if leg.cue.comes_back else 1) for leg in self.legs if not leg.aside
        )
        return sum(lengths)


def instructions(cues: list[Cue]) -> list[Instruction]:
    """A route's cues as numbered instructions."""
    found: list[Instruction] = []
    position = 0
    while position < len(cues):
        more, side_trips = _without_turning(cues, position)
        if found and more and not found[-1].first.is_stop:
            last = found[-1]
            legs = _with_cues(last.legs, more, side_trips)
            if len(legs) <= _MOST_LEGS:
                found[-1] = Instruction(last.number, [*last.cues, *more], legs)
                position += len(more)
                continue
        found.append(Instruction(len(found) + 1, [cues[position]], [Leg(cues[position])]))
        position += 1
    return found


def _without_turning(cues: list[Cue], first: int) -> tuple[list[Cue], int]:
    """The cues from a position that lead straight on, and how many are side trips on the way."""
    cue = cues[first]
    if cue.is_stop:
        return [], 0
    if first and cues[first - 1].comes_back and not cues[first - 1].on_foot:
        # The truck has just come out of a street, so only its own direction counts.
        return ([cue], 0) if cue.turn == Turn.STRAIGHT else ([], 0)
    beyond = first
    while beyond < len(cues) and _leads_aside(cues[beyond]):
        beyond += 1
    goes_on = (
        beyond < len(cues) and not cues[beyond].is_stop and cues[beyond].onward == Turn.STRAIGHT
    )
    if first < beyond and goes_on:
        return cues[first : beyond + 1], beyond - first
    if cue.on_foot:
        return [cue], 1
    return ([cue], 0) if cue.turn == Turn.STRAIGHT else ([], 0)


def _leads_aside(cue: Cue) -> bool:
    return cue.comes_back and (cue.on_foot or cue.onward != Turn.STRAIGHT)


def _with_cues(legs: list[Leg], cues: list[Cue], side_trips: int) -> list[Leg]:
    legs = [*legs, *(Leg(cue, aside=True) for cue in cues[:side_trips])]
    for cue in cues[side_trips:]:
        at = max(n for n, leg in enumerate(legs) if not leg.aside)
        last = legs[at]
        if last.cue.is_like(cue) and not cue.comes_back and not last.via:
            legs[at] = last._replace(cue=last.cue.extended(cue))
        elif _only_drives(last.cue) and _only_drives(cue):
            is_new = cue.street.kind == Kind.STREET and cue.street not in (
                last.cue.street,
                *last.via,
            )
            legs[at] = Leg(last.cue.extended(cue), (*last.via, cue.street) if is_new else last.via)
        else:
            legs.append(Leg(cue))
    return legs


def _only_drives(cue: Cue) -> bool:
    plain = not (cue.containers or cue.comes_back or cue.reversed_m or cue.exit)
    return cue.action == Action.TRAVEL and plain
