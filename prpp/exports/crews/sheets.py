"""Driver sheets: for each truck and day, a map and turn-by-turn cues."""

from typing import NamedTuple

import numpy as np

from prpp.exports.crews.cues import Cue, cues
from prpp.exports.crews.sketch import Sketch, Sketcher
from prpp.exports.junctions import Junctions
from prpp.exports.pages import page
from prpp.exports.places import depot_of, guess_label
from prpp.exports.routes import routes_of, stops
from prpp.exports.summary import RouteSummary, summaries
from prpp.model.plans.plan import Plan, Route
from prpp.model.plans.route import time_of_day
from prpp.model.results.figures import figures
from prpp.model.words import clock

_CUES_PER_PAGE = 26  # under a map of half a page
_CUES_PER_PAGE_WITH_CONTAINERS = 18  # whose cues have a third line


class _Part(NamedTuple):
    """One page of a route: some cues by their numbers, and their map."""

    cues: dict[int, Cue]
    sketch: Sketch


class _Sheet(NamedTuple):
    route: Route
    summary: RouteSummary
    overview: Sketch
    parts: list[_Part]
    start_minutes: int | None  # after midnight, where a start is set
    ending: str  # the last cue

    def time(self, minutes: float) -> str:
        """A moment of the route: by the clock, or else counted from the start."""
        if self.start_minutes is None:
            return clock(minutes)
        return time_of_day(self.start_minutes + minutes)


def sheets(plan: Plan, *, day: int | None, miles: bool) -> bytes:
    """One HTML file. Each route has a page for the whole, and then its cues with close-ups."""
    routes, junctions = routes_of(plan, day), Junctions(plan.network)
    sketcher = Sketcher(plan, miles)
    found = [
        _sheet(plan, route, summary, cues(plan, route, junctions), sketcher)
        for route, summary in zip(routes, summaries(plan, routes), strict=True)
    ]
    totals = figures(plan, routes)
    return page("sheets.html", plan, miles, sheets=found, totals=totals, guess=guess_label(plan))


def _sheet(
    plan: Plan, route: Route, summary: RouteSummary, told: list[Cue], sketcher: Sketcher
) -> _Sheet:
    most = _CUES_PER_PAGE_WITH_CONTAINERS if any(c.containers for c in told) else _CUES_PER_PAGE
    shares = np.array_split(np.arange(len(told)), -(-len(told) // most))
    pages = [{n + 1: told[n] for n in share.tolist()} for share in shares]
    return _Sheet(
        route=route,
        summary=summary,
        overview=sketcher.overview(route, {min(part): part[min(part)] for part in pages}),
        parts=[_Part(part, sketcher.close_up(route, part)) for part in pages],
        start_minutes=plan.settings_of(route.truck.type).start_minutes,
        ending=_ending(plan, route),
    )


def _ending(plan: Plan, route: Route) -> str:
    """One stream's part of a route may end at its tip, with more of the day to come."""
    if plan.settings.mode != "truck" or (depot := depot_of(plan, route)) is None:
        return "Back at the start"
    if plan.only_stream and stops(plan.network, route)[-1] != depot.junction:
        return "Go on with the next stream's sheet"
    return "Back at the depot" + f": {depot.name}" * bool(depot.name)
