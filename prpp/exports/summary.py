"""What the report and the driver sheets both say of a route."""

from typing import NamedTuple

from prpp.exports.routes import route_title, streams_carried
from prpp.model.plans.plan import Plan, Route
from prpp.model.plans.route import time_of_day
from prpp.model.results.figures import Figures, figures, overruns
from prpp.web.palette import truck_colour


class RouteSummary(NamedTuple):
    """One route in a few words and figures. What does not apply is empty or 0."""

    title: str
    day: str
    crew: str  # the truck's name, or a postman's route's number
    round: str  # of today's rounds
    colour: str
    streams: str
    leaves: str  # HH:MM
    rests: str  # when the break begins
    returns: str
    over_minutes: float  # beyond the shift
    figures: Figures


def summaries(plan: Plan, routes: list[Route]) -> list[RouteSummary]:
    """The summary of each of some routes."""
    over = overruns(plan)
    return [_summary(plan, route, over.get(route, 0.0)) for route in routes]


def _summary(plan: Plan, route: Route, over_minutes: float) -> RouteSummary:
    leaves = rests = returns = ""
    if (clock := plan.clock(route)) is not None:
        leaves, returns = time_of_day(clock[0]), time_of_day(clock[-1])
        if route.break_minutes:
            rests = time_of_day(clock[route.break_before] - route.break_minutes)
    return RouteSummary(
        title=route_title(plan, route),
        day=plan.settings.calendar.name(route.day - 1),
        crew=route.truck.name if plan.settings.mode == "truck" else str(route.number),
        round=route.round if route.round != route.truck.name else "",
        colour=truck_colour(route.truck.number),
        streams=streams_carried(plan, route) if plan.settings.service.streams else "",
        leaves=leaves,
        rests=rests,
        returns=returns,
        over_minutes=over_minutes,
        figures=figures(plan, [route]),
    )
