"""One page on which residents look up their street. It needs no network and no server."""

from collections import defaultdict
from typing import NamedTuple

from prpp.exports.languages import Language, language
from prpp.exports.pages import page
from prpp.exports.residents.days import Days, weeks_caveat
from prpp.exports.residents.stretches import Kerb, Stretcher
from prpp.exports.residents.timetables import Timetable, timetables
from prpp.model.plans.plan import Plan
from prpp.model.service.dates import Year
from prpp.model.town.marks import WHOLE_STREET
from prpp.sources.schedules.names import search_text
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
    say = language(plan.settings.language)
    all_days = dict.fromkeys(pickup.days for timetable in found for pickup in timetable)
    positions = {days: position for position, days in enumerate(all_days)}
    left_out = sorted({street for street, _ in plan.unserved if not plan.street_days[street]})
    found[()] = [Kerb(street, WHOLE_STREET) for street in left_out]

    streets: dict[str, dict[Timetable, list[str]]] = defaultdict(lambda: defaultdict(list))
    for stretch, timetable in Stretcher(plan.network).grouped(found):
        streets[stretch.title(say)][timetable].append(stretch.in_words(say))
    lines = {
        timetable: [
            _Line(
                title=pickup.title(plan, say),
                colour=day_colour(pickup.stream + 1),
                days=pickup.days.with_hours(year.calendar, say),
                dates=positions[pickup.days],
            )
            for pickup in timetable
        ]
        for timetable in found
    }
    return page(
        "lookup.html",
        plan,
        False,
        year=year,
        caveat=weeks_caveat(year, say),
        streets=streets,
        spellings={name: search_text(name) for name in streets},
        lines=lines,
        data={"dates": [_dates(year, days) for days in all_days], "words": _words(say)},
    )


def _dates(year: Year, days: Days) -> list[str]:
    """The dates in order. A star marks one that a holiday has moved, and a minus a dropped one."""
    visits = [
        f"{visit.actual}" if visit.actual == visit.usual else f"{visit.actual}*"
        for visit in year.visits(days.mask, days.rule)
    ]
    return sorted([*visits, *(f"{day}-" for day in year.cancelled(days.mask, days.rule))])


def _words(say: Language) -> dict[str, str]:
    """What the page's script says."""
    return {
        "didYouMean": say("No street has that name. Did you mean:"),
        "noStreet": say(
            "No street with a collection has that name. Check the spelling, or ask the council."
        ),
        "tooMany": say.unfilled("{number} streets match. Type more letters."),
        "choose": say("Choose your street:"),
        "today": say("today"),
        "moved": say("moved by a holiday"),
        "cancelled": say.unfilled("No collection on {date}, a holiday."),
        "next": say.unfilled("Next: {date}"),
        "noMore": say("This page has no more dates."),
        "later": say("Later dates"),
    }
