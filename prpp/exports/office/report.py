"""The plan as one HTML file, with maps and figures, that needs no network."""

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from markupsafe import Markup

from prpp.exports.maps import report_map, to_html
from prpp.exports.office.assumptions import assumptions, prices_in_a_sentence
from prpp.exports.pages import page
from prpp.exports.places import guess_label
from prpp.exports.residents.schedule import NOT_SERVED, Row, schedule_rows
from prpp.exports.routes import crew_word, days_shown, routes_of
from prpp.exports.summary import RouteSummary, summaries
from prpp.model.plans.plan import Plan, Truck
from prpp.model.results import case as case_model
from prpp.model.results.comparison import noise_note
from prpp.model.results.figures import Figures, figures, gap, quality
from prpp.model.results.measures import measures
from prpp.model.results.money import WEEKS_A_YEAR, cost
from prpp.model.town.homes import USUAL_HOMES_A_ROUTE
from prpp.web.palette import truck_colour


class _Day(NamedTuple):
    name: str
    figures: Figures
    routes: list[RouteSummary]


class _TruckRow(NamedTuple):
    truck: Truck
    colour: str
    days: int
    longest_hours: float
    figures: Figures


class _Case(NamedTuple):
    steps: list[case_model.Step]
    table: dict[str, list[str]]
    caveats: list[str]
    prices: str
    shown: str  # the name of the plan that the rest of the report is about, if it is among them


def report(plan: Plan, *, day: int | None, miles: bool, case: Mapping[str, Plan] | None) -> bytes:
    """The report of the whole period, or of one day. That of a whole plan opens with the case."""
    routes, rows = routes_of(plan, day), schedule_rows(plan, day)
    whole = day is None and plan.only_stream is None and plan.only_truck is None
    # Inside a quoted attribute only these two need escaping, and the rest would double its size.
    frame = to_html(report_map(plan, day, miles=miles)).replace("&", "&amp;").replace("'", "&#39;")
    # The notes begin with one for each wish or limit that is waived.
    shortfalls = len(plan.waived)
    return page(
        "report.html",
        plan,
        miles,
        case=_case(plan, case, miles) if case and whole else None,
        whole=whole,
        all_days=day is None,
        days=[_day(plan, shown) for shown in days_shown(plan, day)],
        totals=figures(plan, routes),
        periods_a_year=WEEKS_A_YEAR / plan.settings.calendar.weeks,
        costs=cost(plan, routes),
        trucks=_trucks(plan, day),
        streams=_streams(plan, day),
        usual_homes=USUAL_HOMES_A_ROUTE,
        crew=crew_word(plan),
        guess=guess_label(plan),
        quality=quality(plan) if gap(plan) is not None else "",
        measures=measures(plan),
        shortfalls=plan.notes[:shortfalls],
        notes=plan.notes[shortfalls:],
        map=Markup(frame),
        served=[row for row in rows if not row.note],
        unserved=_left_out(rows),
        assumptions=assumptions(plan, miles),
    )


def _left_out(rows: list[Row]) -> list[Row]:
    """The rows that are not served, with the streams that share a reason in one row."""
    streams = defaultdict(list)
    for row in rows:
        if row.note:
            reason = row.note.removeprefix(NOT_SERVED)
            streams[row._replace(note=reason, stream="", frequency=0)].append(row.stream)
    return [row._replace(stream=", ".join(names)) for row, names in streams.items()]


def _day(plan: Plan, day: int) -> _Day:
    routes = routes_of(plan, day)
    name = plan.settings.calendar.name(day - 1)
    return _Day(name, figures(plan, routes), summaries(plan, routes))


def _trucks(plan: Plan, day: int | None) -> list[_TruckRow]:
    rows = []
    for truck in plan.trucks:
        if own := [route for route in routes_of(plan, day) if route.truck == truck]:
            longest, colour = max(route.hours for route in own), truck_colour(truck.number)
            rows.append(_TruckRow(truck, colour, len(own), longest, figures(plan, own)))
    return rows


def _streams(plan: Plan, day: int | None) -> dict[str, Figures]:
    """The figures of each stream, where the report is about several."""
    if plan.only_stream or len(plan.settings.streams) == 1:
        return {}
    parts = {stream.name: plan.of_stream(stream.name) for stream in plan.settings.streams}
    return {name: figures(part, routes_of(part, day)) for name, part in parts.items()}


def _case(plan: Plan, plans: Mapping[str, Plan], miles: bool) -> _Case:
    totals = figures(plan)
    same = (name for name, other in plans.items() if figures(other) == totals)
    first, *_, last = plans.values()
    warnings = (guess_label(last), noise_note(first, last))
    return _Case(
        steps=case_model.steps(plans),
        table=case_model.table(plans, miles),
        caveats=[*filter(None, warnings), *case_model.caveats(plans), *_invented(last)],
        prices=prices_in_a_sentence(last, miles),
        shown=next(same, ""),
    )


def _invented(plan: Plan) -> list[str]:
    """The town's own notes on today's rounds, such as that the demo's are invented."""
    return [note for note in plan.network.notes if "today's rounds" in note]
