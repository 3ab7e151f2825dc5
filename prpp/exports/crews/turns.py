"""What a driver sees at a junction: a turn to one side, a way straight on, or a roundabout."""

from enum import StrEnum
from functools import cache

import numpy as np
import shapely

from prpp.exports.junctions import Junctions
from prpp.model.town.network import Network

_STRAIGHT_DEGREES = 25.0
_BEAR_DEGREES = 55.0
_SHARP_DEGREES = 135.0
_FORK_DEGREES = 35.0  # Two ways that part by less than this look like a fork.
_SIGHT_M = 15.0  # A street's direction is taken over this length, past any kink at its mouth.
_LONGEST_RING_M = 350.0
_LEAST_ROUNDNESS = 0.83  # area over that of a circle of the same length; a square has 0.79


class Turn(StrEnum):
    """How a driver gets into a street."""

    SET_OFF = "set-off"
    STRAIGHT = "straight"
    BEAR_LEFT = "bear-left"
    BEAR_RIGHT = "bear-right"
    LEFT = "turn-left"
    RIGHT = "turn-right"
    SHARP_LEFT = "sharp-left"
    SHARP_RIGHT = "sharp-right"
    ROUND = "turn-round"
    DRIVE_OUT = "drive-out"  # forwards, after reversing in
    ROUNDABOUT = "roundabout"


class Turns:
    """Tells the turns of one town."""

    def __init__(self, network: Network) -> None:
        self._network, self.junctions = network, Junctions(network)
        self._heading, self.ring = cache(self._heading_of), cache(self._ring_of)

    def between(self, before: int, arc: int) -> Turn:
        """The turn from one arc into the next. Following a street round a bend is straight on."""
        if arc == before ^ 1:
            return Turn.ROUND
        names = self._network.names
        others = [a for a in self._leaving(arc) if a not in (arc, before ^ 1)]
        angle = self._angle(before, arc)
        same_name = names[arc >> 1] == names[before >> 1]
        if not others and (same_name or abs(angle) < _BEAR_DEGREES):
            return Turn.STRAIGHT
        if abs(angle) >= _SHARP_DEGREES:
            return Turn.SHARP_RIGHT if angle > 0 else Turn.SHARP_LEFT
        if abs(angle) >= _BEAR_DEGREES:
            return Turn.RIGHT if angle > 0 else Turn.LEFT
        beside = [self._angle(before, other) for other in others if self._may_enter(other)]
        ahead = [other for other in beside if abs(other) < _STRAIGHT_DEGREES]
        keeps_name = same_name and all(names[other >> 1] != names[arc >> 1] for other in others)
        if keeps_name and (abs(angle) < _STRAIGHT_DEGREES or not ahead):
            return Turn.STRAIGHT
        if prongs := ahead or [other for other in beside if abs(other - angle) < _FORK_DEGREES]:
            return Turn.BEAR_RIGHT if angle > prongs[0] else Turn.BEAR_LEFT
        if abs(angle) < _STRAIGHT_DEGREES or all(abs(other) > 90 for other in beside):
            return Turn.STRAIGHT
        return Turn.BEAR_RIGHT if angle > 0 else Turn.BEAR_LEFT

    def exit_number(self, around: list[int]) -> int:
        """Which exit of a roundabout is taken by one who leaves it after some of its arcs."""
        ring = self.ring(around[0])
        last_lap = around[(len(around) - 1) // len(ring) * len(ring) :]
        passed = sum(
            other not in ring and self._may_enter(other)
            for arc in last_lap[1:]
            for other in self._leaving(arc)
        )
        return passed + 1

    def _ring_of(self, first: int) -> frozenset[int]:
        """The roundabout that an arc is part of, or nothing: a short, round, one-way loop.

        It is found from its shape, so that a town's own layer has roundabouts too.
        """
        network = self._network
        paths = [([first], float(network.length_m[first >> 1]))] if self._one_way(first) else []
        while paths:
            arcs, metres = paths.pop()
            if metres > _LONGEST_RING_M:
                continue
            end = network.head[arcs[-1]]
            if end != network.tail[first]:
                onward = (a for a in self.junctions.leaving[end] if self._one_way(a))
                passed = network.head[arcs].tolist()
                paths += [
                    ([*arcs, arc], metres + float(network.length_m[arc >> 1]))
                    for arc in onward
                    if network.head[arc] not in passed
                ]
            elif self._is_round(arcs):
                return frozenset(arcs)
        return frozenset()

    def _is_round(self, arcs: list[int]) -> bool:
        points = self._network.to_metres(np.vstack([self._network.line(arc) for arc in arcs]))
        if len(points) < 4:
            return False
        shape = shapely.Polygon(points)
        return bool(4 * np.pi * shape.area > _LEAST_ROUNDNESS * shape.length**2)

    def _leaving(self, arc: int) -> list[int]:
        """The arcs that start where an arc does."""
        return self.junctions.leaving[self._network.tail[arc]]

    def _may_enter(self, arc: int) -> bool:
        return self._network.direction[arc >> 1] == 0 or self._one_way(arc)

    def _one_way(self, arc: int) -> bool:
        return bool(self._network.direction[arc >> 1] == (-1 if arc & 1 else 1))

    def _angle(self, before: int, arc: int) -> float:
        """Degrees to the right, from -180 to 180."""
        return (self._heading(arc) - self._heading(before ^ 1)) % 360 - 180

    def _heading_of(self, arc: int) -> float:
        points = self._network.to_metres(self._network.line(arc))
        along = np.concatenate([[0.0], np.cumsum(np.hypot(*np.diff(points, axis=0).T))])
        east, north = (np.interp(_SIGHT_M, along, axis) - axis[0] for axis in points.T)
        return float(np.degrees(np.arctan2(east, north)))
