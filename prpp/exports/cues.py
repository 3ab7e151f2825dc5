"""A route as turn-by-turn cues."""

from typing import NamedTuple

import numpy as np

from prpp.exports.junctions import Junctions
from prpp.model.network import Network
from prpp.model.plan import TIP, Plan, Route
from prpp.model.words import UNNAMED

_STRAIGHT_DEGREES = 25.0
_BEAR_DEGREES = 55.0
_SHARP_DEGREES = 135.0


class Cue(NamedTuple):
    """Consecutive steps on one street, all collecting or all driving; or one unloading."""

    action: str  # "collect", "travel" or "tip"
    turn: str  # "set off", "straight on", "turn round", or "bear", "turn" or "sharp" and a side
    street: str
    until: str  # what the street meets where the cue ends
    kerb: str  # "left" or "right" where each kerb has its own pass
    metres: float
    minutes: float  # from the start of the route to the start of the cue
    load_kg: float  # on board at the start of the cue
    steps: range


def cues(plan: Plan, route: Route, junctions: Junctions) -> list[Cue]:
    """The cues of a route, in order."""
    network, arcs = plan.network, route.arcs.tolist()
    side = "left" if plan.settings.left_hand_traffic else "right"
    one_kerb = route.collect & plan.marks.both_kerbs[route.arcs >> 1]
    begun = np.cumsum(route.minutes) - route.minutes
    passed: set[int] = set()
    found: list[Cue] = []
    for n, arc in enumerate(arcs):
        load = float(route.load_kg[n - 1]) if n else 0.0
        if arc == TIP:
            found.append(Cue("tip", "", "", "", "", 0.0, float(begun[n]), load, range(n, n + 1)))
            continue
        street, before = arc >> 1, arcs[n - 1] if n else TIP
        kerb = ""
        if one_kerb[n]:
            # Only a one-way street is collected twice in one direction: first the near kerb.
            kerb = {"left": "right", "right": "left"}[side] if arc in passed else side
            passed.add(arc)
        cue = Cue(
            action="collect" if route.collect[n] else "travel",
            turn=_turn(network, junctions, before, arc),
            street=network.names[street] or UNNAMED,
            until=_until(network, junctions, arc, arcs[(n + 1) % len(arcs)]),
            kerb=kerb,
            metres=float(network.length_m[street]),
            minutes=float(begun[n]),
            load_kg=load,
            steps=range(n, n + 1),
        )
        if found and _continues(found[-1], cue):
            last = found[-1]
            steps = range(last.steps.start, n + 1)
            found[-1] = last._replace(until=cue.until, metres=last.metres + cue.metres, steps=steps)
        else:
            found.append(cue)
    return found


def _until(network: Network, junctions: Junctions, arc: int, after: int) -> str:
    """Where a step ends: at the street that comes next, or else at whatever crosses there."""
    if after != TIP and network.names[after >> 1] not in ("", network.names[arc >> 1]):
        return network.names[after >> 1]
    return junctions.cross_street(network.head[arc], arc >> 1)


def _continues(last: Cue, cue: Cue) -> bool:
    same = (last.action, last.street, last.kerb) == (cue.action, cue.street, cue.kerb)
    return same and cue.turn == "straight on"


def _turn(network: Network, junctions: Junctions, before: int, arc: int) -> str:
    """The turn from one arc into the next. Following a street round a bend is going straight."""
    if before == TIP:
        return "set off"
    if arc == before ^ 1:
        return "turn round"
    angle = (network.heading[arc] - network.heading[before ^ 1]) % 360 - 180
    side, size = "right" if angle > 0 else "left", abs(angle)
    name, meeting = network.names[arc >> 1], junctions.streets[network.tail[arc]]
    if name == network.names[before >> 1]:
        forks = sum(network.names[street] == name for street in meeting) > 2
        if len(meeting) == 2 or (size < _BEAR_DEGREES and not forks):
            return "straight on"
    if size < _STRAIGHT_DEGREES:
        return "straight on"
    if size < _BEAR_DEGREES:
        return f"bear {side}"
    return f"turn {side}" if size < _SHARP_DEGREES else f"sharp {side}"
