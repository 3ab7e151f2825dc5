"""The hours of each day and truck, as bars in plain HTML; a chart library takes seconds to load."""

from html import escape

import streamlit as st

from prpp.model.plans.plan import Plan, Route
from prpp.model.words import clock
from prpp.ui.widgets import is_dark
from prpp.web import palette

_LABELS_UP_TO = 14  # bars
_COLOURS_UP_TO = 12  # trucks
_NAMES_UP_TO = 7  # days; more of them get only their initials


def show(plan: Plan) -> None:
    """Draw the chart. A route that overruns its shift rises above the shift's line."""
    calendar, by_truck, dark = plan.settings.calendar, plan.settings.mode == "truck", is_dark()
    shifts = {plan.settings_of(truck.type).shift_hours for truck in plan.trucks if by_truck}
    top = max([*shifts, *(route.hours for route in plan.routes)], default=1.0)
    days = [[r for r in plan.routes if r.day == day + 1] for day in range(calendar.days)]
    most = max(map(len, days))

    def bar(route: Route) -> str:
        colour = palette.truck_colour(
            route.truck.number if len(plan.trucks) <= _COLOURS_UP_TO else 1, dark
        )
        # Above a tall bar the figure would meet the shift's line, and a short one has no room.
        inside = ' class="inside"' if by_truck and route.hours > top / 4 else ""
        has_room = most * calendar.days <= _LABELS_UP_TO
        label = f"<b{inside}>{route.hours:.1f}</b>" if has_room else ""
        title = escape(f"{plan.round_name(route)}: {clock(route.hours * 60)} hours")
        style = f"height:{route.hours / top:.1%};background:{colour}"
        return f'<i style="{style}" title="{title}">{label}</i>'

    def name(day: int) -> str:
        short = calendar.name(day, short=True)
        return short if calendar.days <= _NAMES_UP_TO else short[0]

    columns = (
        f"<div><div>{''.join(map(bar, routes))}</div>{name(day)}</div>"
        for day, routes in enumerate(days)
    )
    lines = (
        f'<span style="--share:{shift / top:.3f}">Shift: {shift:g} hours</span>' for shift in shifts
    )
    st.html(
        f'<figure class="prpp-chart" style="--bars:{most};--days:{calendar.days}">'
        f"{''.join(lines)}{''.join(columns)}</figure>"
    )
