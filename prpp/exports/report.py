"""The week as one HTML file, with maps and figures, that needs no network."""

from typing import NamedTuple

from markupsafe import Markup

from prpp.exports.maps import report_map, to_html
from prpp.exports.pages import page
from prpp.exports.routes import crew_word, days_shown, routes_of
from prpp.exports.schedule import schedule_rows
from prpp.model.figures import Figures, figures, quality, together_share
from prpp.model.plan import Plan
from prpp.model.settings import RANGES
from prpp.model.words import METRES_PER_MILE
from prpp.web.palette import truck_colour

_SPEEDS = ("collect_kmh", "drive_kmh")
_FLEET = ("shift_hours", "payload_kg", "unload_minutes", *_SPEEDS, "u_turn_seconds")
_TRUCK = ("cross_turn_seconds", "weight_t", "height_m", "fuel_l_per_km", "co2_kg_per_l")
_WASTE = {"length": "kg_per_km", "households": "kg_per_household"}
_KM = METRES_PER_MILE / 1000
_IN_MILES = {"km/h": ("mph", 1 / _KM), "L/km": ("L/mi", _KM), "kilometre": ("mile", _KM)}


class _Route(NamedTuple):
    number: int
    colour: str
    figures: Figures


class _Day(NamedTuple):
    name: str
    figures: Figures
    routes: list[_Route]


def report(plan: Plan, day: int | None = None, *, miles: bool = False) -> bytes:
    """The report of the whole period, or of one day."""
    rows = schedule_rows(plan, day)
    # Inside a quoted attribute only these two need escaping, and the rest would double its size.
    frame = to_html(report_map(plan, day, miles=miles)).replace("&", "&amp;").replace("'", "&#39;")
    return page(
        "report.html",
        plan,
        miles,
        whole=day is None,
        days=[_day(plan, shown) for shown in days_shown(plan, day)],
        totals=figures(plan, routes_of(plan, day)),
        crew=crew_word(plan),
        quality=quality(plan) if plan.lower_bound_m > 0 else "",
        together=together_share(plan),
        map=Markup(frame),
        served=[row for row in rows if not row.note],
        unserved=[row for row in rows if row.note],
        assumptions=_assumptions(plan, miles),
    )


def _day(plan: Plan, day: int) -> _Day:
    routes = routes_of(plan, day)
    return _Day(
        plan.settings.calendar.name(day - 1),
        figures(plan, routes),
        [_Route(r.number, truck_colour(r.number), figures(plan, [r])) for r in routes],
    )


def _assumptions(plan: Plan, miles: bool) -> dict[str, str]:
    settings = plan.settings
    names = (*_FLEET, *_TRUCK, _WASTE[settings.waste_from]) if settings.mode == "truck" else _SPEEDS
    told = {}
    for name in names:
        label, value = RANGES[name][0], getattr(settings, name)
        for metric, (imperial, factor) in _IN_MILES.items():
            if miles and metric in label:
                label, value = label.replace(metric, imperial), value * factor
        told[label] = f"{round(value, 2):,.10g}"
    return told
