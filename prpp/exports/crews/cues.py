"""A route as turn-by-turn cues."""

from typing import NamedTuple

import numpy as np

from prpp.exports.junctions import Junctions
from prpp.exports.places import emptied, unloadings
from prpp.model.plans.plan import TIP, Plan, Route
from prpp.model.town.marks import LEFT, WHOLE_STREET, Container
from prpp.model.town.network import Network
from prpp.model.words import UNNAMED

_STRAIGHT_DEGREES = 25.0
_BEAR_DEGREES = 55.0
_SHARP_DEGREES = 135.0


class Cue(NamedTuple):
    """Consecutive steps on one street, all collecting or all driving; or a stop."""

    action: str  # "collect", "travel", "tip" or "break"
    minutes: float  # from leaving the depot to the start of the cue
    steps: range  # empty for the break
    stream: str = ""  # what is collected or unloaded, where the service names its streams
    turn: str = ""  # "set off", "straight on", "turn round"; "bear", "turn" or "sharp" and a side
    street: str = ""  # at a tip, its name
    until: str = ""  # what the street meets where the cue ends
    kerb: str = ""  # the driver's "left" or "right", where the pass is for one kerb
    metres: float = 0.0
    load_kg: float = 0.0  # that is unloaded
    containers: tuple[Container, ...] = ()  # that are emptied


def cues(plan: Plan, route: Route, junctions: Junctions) -> list[Cue]:
    """The cues of a route, in order."""
    network, arcs, begun = plan.network, route.arcs.tolist(), route.elapsed.tolist()
    streams = [stream.name for stream in plan.settings.service.streams] or [""]
    kerbs, tips = _kerbs(plan, route), unloadings(plan, route)
    found: list[Cue] = []
    for n, arc in enumerate(arcs):
        if route.break_minutes and n == route.break_before:
            found.append(Cue("break", begun[n] - route.break_minutes, range(n, n)))
        step, stream = range(n, n + 1), streams[route.stream[n]]
        if arc == TIP:
            load = float(route.load_kg[n - 1]) if n else 0.0
            found.append(Cue("tip", begun[n], step, stream, street=tips[n].name, load_kg=load))
            continue
        cue = Cue(
            action="collect" if route.collect[n] else "travel",
            minutes=begun[n],
            steps=step,
            stream=stream,
            turn=_turn(network, junctions, arcs[n - 1] if n else TIP, arc),
            street=network.names[arc >> 1] or UNNAMED,
            until=_until(network, junctions, arc, arcs[(n + 1) % len(arcs)]),
            kerb=kerbs.get(n, ""),
            metres=float(network.length_m[arc >> 1]),
            containers=tuple(plan.marks.containers[at] for at in emptied(plan, route, n)),
        )
        if found and _continues(found[-1], cue):
            last = found[-1]
            steps = range(last.steps.start, n + 1)
            found[-1] = last._replace(until=cue.until, metres=last.metres + cue.metres, steps=steps)
        else:
            found.append(cue)
    return found


def _kerbs(plan: Plan, route: Route) -> dict[int, str]:
    """For each step that collects along one kerb, the side on which the driver has it."""
    in_two_passes = np.append(plan.work.passes, 1)[plan.jobs(route)] > 1
    kerbs, passed = {}, set()
    for step in np.flatnonzero(route.collect & (in_two_passes | (route.side != WHOLE_STREET))):
        arc, side = int(route.arcs[step]), route.side[step]
        if side == WHOLE_STREET:
            # Only a one-way street is collected twice in one direction: first the near kerb.
            visit = (arc, int(route.stream[step]))
            on_the_left = plan.settings.left_hand_traffic != (visit in passed)
            passed.add(visit)
        else:
            on_the_left = (side == LEFT) != bool(arc & 1)
        kerbs[int(step)] = "left" if on_the_left else "right"
    return kerbs


def _until(network: Network, junctions: Junctions, arc: int, after: int) -> str:
    """Where a step ends: at the street that comes next, or else at whatever crosses there."""
    if after != TIP and network.names[after >> 1] not in ("", network.names[arc >> 1]):
        return network.names[after >> 1]
    return junctions.cross_street(network.head[arc], arc >> 1)


def _continues(last: Cue, cue: Cue) -> bool:
    same = (last.action, last.street, last.kerb) == (cue.action, cue.street, cue.kerb)
    return same and cue.turn == "straight on" and not (last.containers or cue.containers)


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
