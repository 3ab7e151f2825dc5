"""The cab's page: one file that leads a driver along a route on a phone, with no network."""

from typing import Any, NamedTuple

import numpy as np
import shapely

from prpp.exports.crews.cues import Cue, cues
from prpp.exports.crews.done import FORMAT, fingerprint
from prpp.exports.crews.instructions import Leg, instructions
from prpp.exports.crews.turns import Turns
from prpp.exports.crews.wording import Heading, Line, Wording
from prpp.exports.languages import Language, language
from prpp.exports.pages import page
from prpp.exports.places import emptied
from prpp.exports.routes import first_step, routes_to_drive
from prpp.exports.summary import RouteSummary, summaries
from prpp.model.arrays import Ints
from prpp.model.plans.manoeuvres import manoeuvres
from prpp.model.plans.plan import TIP, Plan, Route
from prpp.model.town.network import METRES_PER_DEGREE, Network
from prpp.web.shapes import main_roads, point_numbers

_AROUND_M = 600.0  # The streets this near to a route are drawn, for finding a way round.


class _Card(NamedTuple):
    """One cue as the page shows it."""

    number: int  # of its instruction on the sheet
    cue: Cue
    heading: Heading
    lines: list[Line]
    time: str


class _Round(NamedTuple):
    summary: RouteSummary
    cards: list[_Card]
    ending: str


def cab(plan: Plan, *, day: int | None, miles: bool) -> bytes:
    """The page, with every route of the plan or of a day. The driver picks one."""
    routes, turns = routes_to_drive(plan, day), Turns(plan.network)
    say, rounds = language(plan.settings.language), []
    for route, summary in zip(routes, summaries(plan, routes, say), strict=True):
        words = Wording(plan, route, say, miles)
        cards = [
            _Card(
                own.number,
                cue,
                words.heading(cue),
                words.lines([Leg(cue)]),
                words.time(cue.minutes),
            )
            for own in instructions(cues(plan, route, turns))
            for cue in own.cues
        ]
        rounds.append(_Round(summary, cards, words.ending()))
    streets, lines = _streets_around(plan.network, routes)
    data = {
        "format": FORMAT,
        "plan": plan.name,
        "miles": miles,
        "words": _words(say),
        "town": _town(plan.network, streets, lines),
        "routes": [
            _route(plan, route, streets, turns, say) | {"round": own.summary.title}
            for route, own in zip(routes, rounds, strict=True)
        ],
    }
    return page("cab.html", plan, miles, say, rounds=rounds, data=data)


def _streets_around(network: Network, routes: list[Route]) -> tuple[Ints, Any]:
    """The streets near some routes in ascending order, and their lines in metres."""
    rows, owner = point_numbers(network, 2 * np.arange(len(network)))
    lines = shapely.linestrings(network.to_metres(network.points[rows]), indices=owner)
    used = np.zeros(len(network), bool)
    for route in routes:
        used[route.arcs[route.arcs != TIP] >> 1] = True
    # Squares of the town are quicker to compare than lines, and the margin need not be exact.
    squares = np.floor(shapely.get_coordinates(shapely.centroid(lines)) / _AROUND_M).astype(int)
    near = {
        (east + across, north + up)
        for east, north in np.unique(squares[used], axis=0).tolist()
        for across in (-1, 0, 1)
        for up in (-1, 0, 1)
    }
    streets = np.flatnonzero([(east, north) in near for east, north in squares.tolist()])
    return streets, shapely.simplify(lines[streets], 1.0)


def _town(network: Network, streets: Ints, lines: Any) -> dict[str, Any]:
    """The streets as whole metres east and north of the centre."""
    names = {name: n for n, name in enumerate(dict.fromkeys(network.names[s] for s in streets))}
    return {
        "centre": network.centre,
        "metresPerDegree": METRES_PER_DEGREE,
        "lines": [
            np.rint(shapely.get_coordinates(line)).astype(int).ravel().tolist() for line in lines
        ],
        "ids": [network.ids[street] for street in streets],
        "names": list(names),
        "nameOf": [names[network.names[street]] for street in streets],
        "main": np.flatnonzero(main_roads(network)[streets]).tolist(),
    }


def _route(plan: Plan, route: Route, streets: Ints, turns: Turns, say: Language) -> dict[str, Any]:
    """A route's steps, whose arcs count the page's own streets."""
    network, moves = plan.network, manoeuvres(plan, route)
    arcs = 2 * np.searchsorted(streets, route.arcs >> 1) + (route.arcs & 1)
    containers = [
        network.to_metres(plan.marks.containers[position].at[::-1]).round().tolist()
        for step in np.flatnonzero(route.collect).tolist()
        for position in emptied(plan, route, step)
    ]
    ends = {
        arc: turns.junctions.cross_street(network.head[arc], arc >> 1).label(say)
        for arc in set(route.arcs.tolist()) - {TIP}
    }
    return {
        "key": fingerprint(plan, route),
        "day": int(route.day),
        "truck": route.truck.name,
        "first": first_step(route),
        "arcs": np.where(route.arcs == TIP, TIP, arcs).tolist(),
        "collect": route.collect.astype(int).tolist(),
        "minutes": route.minutes.round(1).tolist(),
        "onFoot": np.flatnonzero(moves.on_foot).tolist(),
        "reversing": np.flatnonzero(moves.reversing).tolist(),
        "ends": [ends.get(arc, "") for arc in route.arcs.tolist()],
        "containers": containers,
    }


def _words(say: Language) -> dict[str, str]:
    """What the page's script says."""
    return {
        "following": say("Following your position"),
        "searching": say("Looking for your position. Until then, tap Next."),
        "noPosition": say("This page gets no position. Tap Next after each instruction."),
        "offRoute": say("You are off the route. Go back to the orange line."),
        "notKept": say("This browser does not keep your place if the page is closed."),
        "inDistance": say.unfilled("In {distance}"),
        "then": say("Then"),
        "missed": say.unfilled("Blocks not collected: {number}"),
        "block": say.unfilled("{street}, up to {place}"),
        "unnamed": say("unnamed street"),
        "startAgain": say("Forget what was done, and start this route again?"),
    }
