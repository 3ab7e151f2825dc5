"""What a map shows, as plain data for the scripts in static/."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from prpp.exports.routes import crew_word, days_in_words, routes_of, stops
from prpp.model.arrays import Bools
from prpp.model.errors import InputError
from prpp.model.figures import changed_days, figures
from prpp.model.plan import TIP, Plan, Route
from prpp.model.words import clock, count, distance
from prpp.web import palette
from prpp.web.town import tabulate

View = dict[str, Any]


class _Group(NamedTuple):
    """Streets drawn alike, with one row in the legend."""

    label: str
    streets: Bools
    colour: str
    width: float
    dashed: bool = False
    remote: bool = False  # may lie far off, so the map zooms there only when asked


def week_view(plan: Plan, highlight: ArrayLike | None, dark: bool, miles: bool) -> View:
    """Streets by their set of days, and those left out with the reason."""
    week, days = plan.settings.calendar, plan.street_days
    groups = [
        _Group(
            days_in_words(week, mask, short=mask.bit_count() > 1),
            days == mask,
            colour,
            palette.frequency_width(mask.bit_count(), week.days),
        )
        for mask, colour in palette.day_set_colours(np.unique(days), week.days, dark).items()
    ]
    words = {mask: days_in_words(week, mask) for mask in np.unique(days).tolist()}
    notes = [words[mask] if mask else "Not marked for service" for mask in days.tolist()]
    unserved = np.zeros(len(days), bool)
    for street, reason in plan.unserved:
        unserved[street], notes[street] = True, f"Not served: {reason}"
    alert = palette.theme(dark).alert
    groups.append(_Group("Not served", unserved, alert, 3.5, dashed=True, remote=True))

    view = _streets_view(plan, "Collection days", groups, notes, miles)
    view["tab"] = "Week" if week.weeks == 1 else "All days"
    if highlight is not None and (chosen := np.asarray(highlight)).size:
        view["highlight"] = np.arange(len(days))[chosen].ravel().tolist()
    return view


def change_view(before: Plan, after: Plan, dark: bool, miles: bool) -> View:
    """Streets by what happened to their days."""
    if before.network.ids != after.network.ids:
        raise InputError("The two plans lie on different streets. Compare plans for one town.")
    old, new = before.street_days, after.street_days
    colours, changed = palette.changes(dark), changed_days(before, after)
    groups = [
        _Group("Same days", (old == new) & (new > 0), colours.same, 1.8),
        _Group("Other days", changed, colours.moved, 4.0),
        _Group("Newly served", (old == 0) & (new > 0), colours.added, 4.0),
        _Group("No longer served", (old > 0) & (new == 0), colours.dropped, 3.5, dashed=True),
    ]

    def note(was: int, now: int) -> str:
        words = days_in_words(after.settings.calendar, now)
        return words if was == now else f"{days_in_words(before.settings.calendar, was)} → {words}"

    pairs = list(zip(old.tolist(), new.tolist(), strict=True))
    notes = {pair: note(*pair) for pair in set(pairs)}
    view = _streets_view(after, "What changes", groups, [notes[pair] for pair in pairs], miles)
    differing = int((old != new).sum())
    view["subtitle"] = f"{count(differing, 'street')} affected" if differing else "Nothing changes"
    return view


def _streets_view(
    plan: Plan, title: str, groups: list[_Group], notes: list[str], miles: bool
) -> View:
    groups = [group for group in groups if group.streets.any()]
    of_street = np.full(len(plan.network), -1)
    for n, group in enumerate(groups):
        of_street[group.streets] = n
    distinct, note = tabulate(notes)
    return {
        "kind": "streets",
        "title": title,
        "groups": [
            {
                "label": group.label,
                "detail": distance(plan.network.length_m[group.streets].sum(), miles),
                "colour": group.colour,
                "width": group.width,
                "dashed": group.dashed,
                "remote": group.remote,
            }
            for group in groups
        ],
        "group": of_street.tolist(),
        "notes": distinct,
        "note": note,
        "highlight": [],
    }


def day_view(plan: Plan, day: int, number: int | None, dark: bool, miles: bool) -> View:
    """A day's routes step by step, or only the one with this number."""
    routes = [route for route in routes_of(plan, day) if number in (None, route.number)]
    name = plan.settings.calendar.name(day - 1)
    if number is not None and not routes:
        raise InputError(f"{name} has no {crew_word(plan).lower()} {number}. Choose another.")
    return {
        "kind": "routes",
        "tab": plan.settings.calendar.name(day - 1, short=True),
        "title": name,
        "subtitle": "" if routes else "Nothing is collected on this day",
        "moving": "Driving only" if plan.settings.mode == "truck" else "Passing only",
        "routes": [_route(plan, route, dark, miles) for route in routes],
    }


def _route(plan: Plan, route: Route, dark: bool, miles: bool) -> dict[str, Any]:
    sums, network = figures(plan, [route]), plan.network
    seconds = np.diff(np.rint(np.cumsum(route.minutes) * 60), prepend=0)
    return {
        "label": f"{crew_word(plan)} {route.number}",
        "detail": f"{distance(sums.km * 1000, miles)} · {clock(sums.hours * 60)} h",
        "colour": palette.truck_colour(route.number, dark),
        "collectMetres": round(sums.collect_km * 1000),
        "travelMetres": round(sums.travel_km * 1000),
        "start": network.unwrap(network.node_points[stops(network, route)[-1]])[::-1].tolist(),
        "steps": np.where(route.arcs == TIP, TIP, 2 * route.arcs + route.collect).tolist(),
        "seconds": seconds.astype(int).tolist(),
        "loads": np.rint(route.load_kg / 100).astype(int).tolist() if sums.tonnes else None,
    }
