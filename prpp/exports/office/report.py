"""The plan as one HTML file, with maps and figures, that needs no network."""

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

from markupsafe import Markup

from prpp.exports.languages import PLAIN_ENGLISH
from prpp.exports.maps import report_map, to_html
from prpp.exports.office.assumptions import assumptions, prices_in_a_sentence
from prpp.exports.pages import page
from prpp.exports.places import guess_label
from prpp.exports.residents.schedule import Row, schedule_rows
from prpp.exports.routes import days_shown, routes_of
from prpp.exports.summary import RouteSummary, summaries
from prpp.model.plans.plan import Plan, Truck
from prpp.model.results import case as case_model
from prpp.model.results.date_warnings import date_warnings
from prpp.model.results.figures import Figures, figures, gap, quality
from prpp.model.results.measures import measures
from prpp.model.results.money import WEEKS_A_YEAR, cost, paid_hours
from prpp.model.results.streets import street_measures
from prpp.model.results.today import households_unserved, left_out_note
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
    paid_hours: float
    figures: Figures


class _Case(NamedTuple):
    steps: list[case_model.Step]
    best: case_model.Step
    headline: str
    table: dict[str, list[str]]
    warnings: list[str]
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
        PLAIN_ENGLISH,
        case=_case(plan, case, miles) if case and whole else None,
        whole=whole,
        all_days=day is None,
        days=[_day(plan, shown) for shown in days_shown(plan, day)],
        totals=figures(plan, routes),
        periods_a_year=WEEKS_A_YEAR / plan.settings.calendar.weeks,
        costs=cost(plan, routes),
        paid_hours=paid_hours(plan, routes),
        trucks=_trucks(plan, day),
        streams=_streams(plan, day),
        usual_homes=USUAL_HOMES_A_ROUTE,
        guess=guess_label(plan),
        quality=quality(plan) if gap(plan) is not None else "",
        measures=measures(plan),
        street_measures=street_measures(plan),
        left_out=left_out_note(plan),
        homes_left_out=households_unserved(plan),
        date_warnings=date_warnings(plan),
        shortfalls=plan.notes[:shortfalls],
        notes=plan.notes[shortfalls:],
        map=Markup(frame),
        served=[row for row in rows if not row.reason],
        unserved=_left_out(rows),
        assumptions=assumptions(plan, miles),
    )


def _left_out(rows: list[Row]) -> list[Row]:
    """The rows that are not served, with the streams that share a reason in one row."""
    streams = defaultdict(list)
    for row in rows:
        if row.reason:
            streams[row._replace(stream="", frequency=0, hours="")].append(row.stream)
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
            days, paid = len({route.day for route in own}), paid_hours(plan, own)
            rows.append(_TruckRow(truck, colour, days, longest, paid, figures(plan, own)))
    return rows


def _streams(plan: Plan, day: int | None) -> dict[str, Figures]:
    """The figures of each stream, where the report is about several."""
    if plan.only_stream or len(plan.settings.streams) == 1:
        return {}
    parts = {stream.name: plan.of_stream(stream.name) for stream in plan.settings.streams}
    return {name: figures(part, routes_of(part, day)) for name, part in parts.items()}


def _case(plan: Plan, plans: Mapping[str, Plan], miles: bool) -> _Case:
    steps, totals = case_model.steps(plans), figures(plan)
    same = [name for name, other in plans.items() if figures(other) == totals]
    return _Case(
        steps=steps,
        best=min(steps[1:], key=lambda step: round(step.cost_a_year)),
        headline=case_model.headline(plans),
        table=case_model.table(plans, miles),
        warnings=case_model.warnings(plans),
        caveats=case_model.caveats(plans),
        prices=prices_in_a_sentence(list(plans.values())[-1], miles),
        shown=plan.name if plan.name in same else next(iter(same), ""),
    )
