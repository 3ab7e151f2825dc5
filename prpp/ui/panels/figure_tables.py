"""A plan's figures by truck, by stream and by route."""

from collections import Counter
from collections.abc import Sequence
from math import ceil

import numpy as np

from prpp.model.plans.plan import Plan, Route, Truck
from prpp.model.plans.route import time_of_day
from prpp.model.results.figures import figures, overruns, reversed_km, wait_hours
from prpp.model.results.money import cost, in_currency, paid_hours, per_year
from prpp.model.results.today import job_homes
from prpp.model.service.work import NO_WORK
from prpp.model.town.homes import USUAL_HOMES_A_ROUTE, home_count
from prpp.model.words import clock, distance, short_distance
from prpp.ui.editor.frequencies import period_words
from prpp.ui.state.changes import nearest_preset
from prpp.ui.state.memo import remembered, stream_part, totals, truck_totals
from prpp.ui.widgets import Dotted, Flagged, heading, is_dark, small, table
from prpp.web import palette

_TRUCKS_WITHOUT_SCROLLING = 10
_overruns = remembered(overruns)


def by_truck(plan: Plan) -> None:
    """Each truck's days, hours, homes and tonnes."""
    days = Counter(truck for truck, _ in {(route.truck, route.day) for route in plan.routes})
    homes = _homes(plan)
    rows = [
        [
            Dotted(truck.name, palette.truck_colour(truck.number, is_dark())),
            days[truck],
            f"{own.hours:,.1f}",
            *([f"{homes[truck] / days[truck]:,.0f}"] if homes else []),
            f"{own.tonnes:,.1f}",
        ]
        for truck, own in truck_totals(plan).items()
    ]
    style = "numbers short" if len(rows) > _TRUCKS_WITHOUT_SCROLLING else "numbers"
    period = period_words(plan.settings.calendar)
    header = ["Truck", "Days", f"Hours {period}", *(["Homes a day"] if homes else [])]
    table([*header, f"Tonnes {period}"], rows, style=style)
    if homes:
        small(_on_homes(plan, max(homes[truck] / days[truck] for truck in homes)))


def _on_homes(plan: Plan, most_a_day: float) -> str:
    """Where the table's homes come from, and a warning if they are more than a crew can do."""
    low, high = USUAL_HOMES_A_ROUTE
    sentences = [f"A truck usually collects from {low} to {high} homes a day."]
    if not _has_count(plan):
        sentences.append("Those above are estimated from the waste.")
    elif not plan.counts_homes:
        sentences.append("Those above are the map's, which misses flats.")
    elif np.isnan(
        plan.marks.households[(plan.street_days > 0) & (plan.network.households == 0)]
    ).any():
        sentences.append("Those above are only of the streets whose homes are known.")
    if most_a_day > high:
        sentences.append("As they are more, check the waste and the speeds under Settings.")
    return " ".join(sentences)


@remembered
def _has_count(plan: Plan) -> bool:
    """Whether there are homes to show: the planner goes by them, or the map's count looks good."""
    trusted = plan.counts_homes or home_count(plan.network, plan.street_days > 0).verdict == "good"
    return trusted and totals(plan).households > 0


@remembered
def _homes(plan: Plan) -> dict[Truck, float]:
    """The homes that each truck visits. Without a count, a refuse truck's are estimated."""
    if _has_count(plan):
        return {truck: own.households for truck, own in truck_totals(plan).items()}
    if nearest_preset(plan.settings) != "Refuse truck" or plan.marks.containers:
        return {}
    per_pass = job_homes(plan) / plan.work.passes
    homes = dict.fromkeys(plan.trucks, 0.0)
    for route in plan.routes:
        jobs = plan.jobs(route)
        homes[route.truck] += float(per_pass[jobs[jobs != NO_WORK]].sum())
    return homes


def by_stream(plan: Plan, miles: bool) -> None:
    """Each stream's share of the work."""
    heading("By stream")
    rows = []
    for stream in plan.settings.streams:
        own = totals(stream_part(plan, stream.name))
        yearly = in_currency(per_year(plan, own.cost), plan.settings.currency)
        rows.append([stream.name, f"{own.hours:,.1f}", distance(own.km * 1000, miles), yearly])
    period = period_words(plan.settings.calendar)
    table(["Stream", f"Hours {period}", f"Distance {period}", "Cost a year"], rows)
    small("Each stream bears the whole cost of the trucks it uses, even of those that it shares.")


def by_route(plan: Plan, miles: bool) -> None:
    """The figures of each route, of each day and of the whole, and what makes up the cost."""
    header, rows, sums = _route_rows(plan, miles)
    table(header, rows, most=len(rows), bold=sums)
    if plan.settings.mode == "truck":
        parts = cost(plan)._asdict() | {"in all": totals(plan).cost}
        words = (
            f"{name} {in_currency(per_year(plan, amount), plan.settings.currency)}"
            for name, amount in parts.items()
            if amount
        )
        small(
            f"Cost a year, at the assumed prices: {'; '.join(words)}. "
            "Each route bears an equal share of the trucks' own cost."
        )


@remembered
def _route_rows(plan: Plan, miles: bool) -> tuple[list[str], list[list[object]], set[int]]:
    """The table's header, its rows, and the positions of the rows that are sums."""
    calendar, total = plan.settings.calendar, _cells(plan, plan.routes, miles)
    timed = any(plan.clock(route) is not None for route in plan.routes)
    header = ["Route", *(["Out and back"] if timed else []), *total]
    rows: list[dict[str, object]] = []
    sums = set()
    for day in range(calendar.days):
        routes = [route for route in plan.routes if route.day == day + 1]
        rows += [_route_cells(plan, route, miles) for route in routes]
        if len(routes) > 1:
            sums.add(len(rows))
            rows.append({"Route": calendar.name(day), **_cells(plan, routes, miles)})
        elif not routes:
            rows.append({"Route": calendar.name(day), "Hours": "No work"})
    sums.add(len(rows))
    rows.append({"Route": f"In all, {period_words(calendar)}", **total})
    return header, [[row.get(column, "") for column in header] for row in rows], sums


def _route_cells(plan: Plan, route: Route, miles: bool) -> dict[str, object]:
    cells = {"Route": plan.round_name(route), **_cells(plan, [route], miles)}
    if (times := plan.clock(route)) is not None:
        cells["Out and back"] = f"{time_of_day(times[0])}–{time_of_day(times[-1])}"
    if minutes := _overruns(plan).get(route):
        # An overrun is rounded up wherever it is told, so here the hours are too.
        hours, over = clock(ceil(round(route.hours * 60, 6))), clock(minutes)
        cells["Hours"] = Flagged(f"{hours} ({over} over)")
    return cells


def pays_whole_days(plan: Plan) -> bool:
    """Whether some of its crews are paid for a least time."""
    return any(plan.settings_of(truck.type).paid_hours for truck in plan.trucks)


def _cells(plan: Plan, routes: Sequence[Route], miles: bool) -> dict[str, object]:
    of, by_truck = figures(plan, routes), plan.settings.mode == "truck"
    cells: dict[str, object] = {"Hours": clock(of.hours * 60)}
    if pays_whole_days(plan):
        cells["Paid"] = clock(paid_hours(plan, routes) * 60)
    if any(route.wait_minutes.any() for route in plan.routes):
        cells["Waiting"] = clock(wait_hours(plan, routes) * 60)
    cells |= {
        "Distance": distance(of.km * 1000, miles),
        "Collecting": distance(of.collect_km * 1000, miles),
        "Driving only" if by_truck else "Walking only": distance(of.travel_km * 1000, miles),
        "U-turns": f"{of.u_turns:,}",
    }
    if not by_truck:
        return cells
    if plan.settings.reversing or any(
        kind.settings.get("reversing") for kind in plan.settings.truck_types
    ):
        cells["Reversing"] = short_distance(1000 * reversed_km(plan, routes), miles)
    if _has_count(plan):
        cells["Homes"] = f"{of.households:,.0f}"
    return cells | {
        "Tonnes": f"{of.tonnes:,.1f}",
        "Trips": f"{of.trips:,}",
        "Fuel": f"{of.fuel_l:,.0f} L",
        "CO₂": f"{of.co2_kg:,.0f} kg",
        "Cost": in_currency(of.cost, plan.settings.currency),
    }
