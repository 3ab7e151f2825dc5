"""One page on which residents look up their street. It needs no network and no server."""

from collections import defaultdict
from typing import NamedTuple

from prpp.exports.pages import page
from prpp.exports.residents.days import Year
from prpp.exports.residents.stretches import Kerb, Stretch, Stretcher
from prpp.exports.residents.timetables import Timetable, timetables
from prpp.model.plans.plan import Plan
from prpp.model.town.marks import WHOLE_STREET
from prpp.web.palette import day_colour


class _Line(NamedTuple):
    """One pickup of a timetable."""

    title: str
    colour: str
    days: str
    dates: int  # a position in the page's lists of dates


def lookup(plan: Plan) -> bytes:
    """Every street with its days. The page's script adds the search and the next dates."""
    year, found = Year.of(plan.settings.calendar), timetables(plan)
    all_days = dict.fromkeys(pickup.days for timetable in found for pickup in timetable)
    positions = {days: position for position, days in enumerate(all_days)}
    left_out = sorted({street for street, _ in plan.unserved if not plan.street_days[street]})
    found[()] = [Kerb(street, WHOLE_STREET) for street in left_out]

    streets: dict[str, dict[Timetable, list[Stretch]]] = defaultdict(lambda: defaultdict(list))
    for stretch, timetable in Stretcher(plan.network).grouped(found):
        streets[stretch.name][timetable].append(stretch)
    lines = {
        timetable: [
            _Line(
                title=pickup.title(plan),
                colour=day_colour(pickup.stream + 1),
                days=pickup.days.for_residents(year.calendar),
                dates=positions[pickup.days],
            )
            for pickup in timetable
        ]
        for timetable in found
    }
    # A star marks a date that a holiday has moved.
    dates = [
        [f"{visit.actual}{'*' * (visit.actual != visit.usual)}" for visit in year.visits(days)]
        for days in all_days
    ]
    return page("lookup.html", plan, False, year=year, streets=streets, lines=lines, dates=dates)
