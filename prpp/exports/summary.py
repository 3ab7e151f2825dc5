"""What the report and the driver sheets both say of a route."""

from typing import NamedTuple

from prpp.exports.languages import PLAIN_ENGLISH, Language
from prpp.exports.routes import break_time, day_name, streams_carried
from prpp.model.plans.manoeuvres import manoeuvres
from prpp.model.plans.plan import Plan, Route
from prpp.model.plans.route import time_of_day
from prpp.model.results.figures import Figures, figures, overruns
from prpp.web.palette import truck_colour


class RouteSummary(NamedTuple):
    """One route in a few words and figures. What does not apply is empty or 0."""

    title: str  # the round's one name
    day: str
    truck: str  # where the round has a name of its own
    colour: str
    streams: str
    leaves: str  # HH:MM
    rests: str  # when the break begins
    returns: str
    over_minutes: float  # beyond the shift
    wait_minutes: float
    reversed_m: float
    walked_m: float  # in and out
    figures: Figures


def summaries(plan: Plan, routes: list[Route], say: Language = PLAIN_ENGLISH) -> list[RouteSummary]:
    """The summary of each of some routes."""
    over = overruns(plan)
    return [_summary(plan, route, over.get(route, 0.0), say) for route in routes]


def _summary(plan: Plan, route: Route, over_minutes: float, say: Language) -> RouteSummary:
    calendar, moves = plan.settings.calendar, manoeuvres(plan, route)
    leaves = returns = ""
    if (start := plan.leaves(route)) is not None:
        leaves = time_of_day(start + route.earlier_minutes)
        returns = time_of_day(start + route.elapsed[-1])
    return RouteSummary(
        title=plan.round_name(route, day_name(calendar, route.day, say, short=True)),
        day=day_name(calendar, route.day, say),
        truck=route.truck.name if route.round not in ("", route.truck.name) else "",
        colour=truck_colour(route.truck.number),
        streams=streams_carried(plan, route) if plan.settings.service.streams else "",
        leaves=leaves,
        rests=break_time(plan, route),
        returns=returns,
        over_minutes=over_minutes,
        wait_minutes=float(route.wait_minutes.sum()),
        reversed_m=float(moves.reversed_m.sum()),
        walked_m=float(moves.metres[moves.on_foot].sum()),
        figures=figures(plan, [route]),
    )
