"""A plan on folium maps that need no network: the town's own streets are the background."""

import folium
from numpy.typing import ArrayLike

from prpp.exports.maps.day_view import day_view
from prpp.exports.maps.element import plan_map
from prpp.exports.maps.views import change_view, truck_view, week_view
from prpp.exports.routes import days_shown
from prpp.model.plans.plan import Plan


def day_map(
    plan: Plan, day: int, route: int | None = None, *, dark: bool = False, miles: bool = False
) -> folium.Map:
    """One day's routes, or one of them by its number, with a control that plays them in order."""
    return plan_map(plan, [day_view(plan, day, route, dark, miles)], dark=dark, miles=miles)


def week_map(
    plan: Plan, highlight: ArrayLike | None = None, *, dark: bool = False, miles: bool = False
) -> folium.Map:
    """The streets coloured by their days, zoomed to `highlight` (positions or a mask) if given."""
    return plan_map(plan, [week_view(plan, highlight, dark, miles)], dark=dark, miles=miles)


def change_map(before: Plan, after: Plan, *, dark: bool = False, miles: bool = False) -> folium.Map:
    """The streets whose days differ between two plans for one town."""
    return plan_map(after, [change_view(before, after, dark, miles)], dark=dark, miles=miles)


def report_map(plan: Plan, day: int | None = None, *, miles: bool = False) -> folium.Map:
    """The week, its trucks and each day as tabs of one map, which has no tiles."""
    views = [day_view(plan, shown, None, False, miles) for shown in days_shown(plan, day)]
    if day is None and len(plan.trucks) > 1:
        views.insert(0, truck_view(plan, False, miles))
    if day is None:
        views.insert(0, week_view(plan, None, False, miles))
    return plan_map(plan, views, dark=False, miles=miles, standalone=True)


def to_html(folium_map: folium.Map) -> str:
    """A map as a whole page. Equal maps give equal text, so a frame need not load it again."""
    return folium_map.get_root().render().replace(folium_map.get_name(), "map")
