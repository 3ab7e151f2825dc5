"""A plan's figures: the headlines, the chart of hours, and the table per day and truck."""

import streamlit as st

from prpp.model.figures import Figures, changed_days, figures, quality, together_share
from prpp.model.limits import MAX_TRUCK_DAYS
from prpp.model.plan import Plan, Route
from prpp.model.words import clock, count, distance
from prpp.planning.notes import BOUND_NOTE
from prpp.ui.editor.payload import period_words
from prpp.ui.panels import unserved
from prpp.ui.state.workspace import Workspace
from prpp.ui.widgets import figure_tiles, heading, is_dark, note, small, table
from prpp.web import palette

_LABELS_UP_TO = 14  # bars
_LEGEND_UP_TO = 4  # trucks
_COLOURS_UP_TO = 8


def show(work: Workspace) -> None:
    """Draw the results in the panel."""
    plan, miles = work.project.plan, work.view.miles
    assert plan is not None
    total, truck = figures(plan), plan.settings.mode == "truck"
    period = period_words(plan.settings.calendar)
    tiles = {
        f"Distance {period}": distance(total.km * 1000, miles),
        "Hours": f"{total.hours:,.1f}",
    }
    if truck:
        tiles |= {
            "Trucks": str(total.trucks),
            "Waste": f"{total.tonnes:,.1f} t",
            "Fuel": f"{total.fuel_l:,.0f} L",
            "CO₂": f"{total.co2_kg:,.0f} kg",
        }
    else:
        tiles["Collecting"] = f"{total.collect_km / total.km:.0%}"
    figure_tiles(tiles)
    before, after = work.view.change
    if before and after is plan:
        note(change_report(before, plan, miles))
    together = f" {together_share(plan):.0%} of neighbouring streets share their days."
    note(f"The distance is {quality(plan)}.{together * (truck and not plan.waived)}", "plain")
    for number, text in enumerate(text for text in plan.notes if text != BOUND_NOTE):
        note(text, "warning" if number < len(plan.waived) else "info")
    unserved.show(plan.network, plan.unserved, miles)
    heading("Hours per day" + " and truck" * truck)
    _hours_chart(plan)
    if truck:
        small(BOUND_NOTE)


def change_report(before: Plan, after: Plan, miles: bool) -> str:
    """How the distance and the streets' days differ between two plans."""
    metres = (figures(after).km - figures(before).km) * 1000
    longer = f"{distance(abs(metres), miles)} {'longer' if metres > 0 else 'shorter'} than"
    length = f"The plan is {'as long as' if abs(metres) < 50 else longer} before."
    return f"{length} {day_changes(before, after, miles)}"


def day_changes(before: Plan, after: Plan, miles: bool) -> str:
    """How many streets and kilometres change day, in words."""
    moved = changed_days(before, after)
    if not moved.any():
        return "No street changes day."
    streets, metres = int(moved.sum()), float(after.network.length_m[moved].sum())
    verb = "changes" if streets == 1 else "change"
    return f"{count(streets, 'street')} ({distance(metres, miles)}) {verb} day."


def route_table(plan: Plan, miles: bool) -> None:
    """The figures of each route, and their sum."""
    week, truck = plan.settings.calendar, plan.settings.mode == "truck"

    def cells(of: Figures) -> dict[str, str]:
        common = {
            "Collecting": distance(of.collect_km * 1000, miles),
            "Driving only" if truck else "Walking only": distance(of.travel_km * 1000, miles),
            "Distance": distance(of.km * 1000, miles),
            "Hours": clock(of.hours * 60),
            "U-turns": f"{of.u_turns:,}",
        }
        loads = {
            "Tonnes": f"{of.tonnes:,.1f}",
            "Trips": f"{of.trips:,}",
            "Fuel": f"{of.fuel_l:,.0f} L",
            "CO₂": f"{of.co2_kg:,.0f} kg",
        }
        return common | loads if truck else common

    rows, sums = [], []
    for day in range(1, week.days + 1):
        routes = [route for route in plan.routes if route.day == day]
        rows += [[_route_name(plan, r), *cells(figures(plan, [r])).values()] for r in routes]
        if len(routes) > 1:
            sums.append(len(rows))
            rows.append([week.name(day - 1), *cells(figures(plan, routes)).values()])
        elif not routes:
            rows.append([week.name(day - 1), "No work"])
    total = cells(figures(plan))
    rows.append(["All", *total.values()])
    table(["Route", *total], rows, most=len(rows), bold={*sums, len(rows) - 1})


def _hours_chart(plan: Plan) -> None:
    """Bars in plain HTML, which are there at once; a chart library takes seconds to load."""
    week, truck, dark = plan.settings.calendar, plan.settings.mode == "truck", is_dark()
    hours = {route: figures(plan, [route]).hours for route in plan.routes}
    top = plan.settings.shift_hours if truck else max(hours.values())
    trucks = figures(plan).trucks
    labelled = trucks * week.days <= _LABELS_UP_TO

    def colour(number: int) -> str:
        return palette.truck_colour(number if trucks <= _COLOURS_UP_TO else 1, dark)

    def label(value: float) -> str:
        # Above a tall bar it would meet the shift's line, and a short bar has no room for it.
        inside = ' class="inside"' * (truck and value > top / 4)
        return f"<b{inside}>{value:.1f}</b>"

    days = []
    for day in range(week.days):
        bars = [
            f'<i style="height:{h / top:.1%};background:{colour(r.number)}" '
            f'title="{_route_name(plan, r)}: {clock(h * 60)} hours">'
            f"{label(h) * labelled}</i>"
            for r, h in hours.items()
            if r.day == day + 1
        ]
        name = week.name(day, short=True) if week.days <= MAX_TRUCK_DAYS else ""
        days.append(f"<div><div>{''.join(bars)}</div>{name}</div>")
    shift = f"<span>Shift: {top:g} hours</span>" * truck
    keys = [
        f'<i style="background:{colour(number)}"></i>Truck {number}'
        for number in range(1, trucks + 1)
        if 1 < trucks <= _LEGEND_UP_TO
    ]
    st.html(
        f'<figure class="prpp-chart" style="--bars:{trucks}">{shift}{"".join(days)}</figure>'
        f'<p class="prpp-key">{"".join(keys)}</p>'
    )


def _route_name(plan: Plan, route: Route) -> str:
    truck = f", truck {route.number}" if plan.settings.mode == "truck" else ""
    return plan.settings.calendar.name(route.day - 1) + truck
