"""Maps of streets coloured by their days, trucks or changes, as data for static/streets.js."""

from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from prpp.exports.routes import days_in_words
from prpp.model.arrays import Bools
from prpp.model.errors import InputError
from prpp.model.plans.plan import Plan
from prpp.model.results.figures import changed_days
from prpp.model.words import count, distance
from prpp.web import palette
from prpp.web.town import tabulate
from prpp.web.visits import Visit, street_visits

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
    calendar, days = plan.settings.calendar, plan.street_days
    groups = [
        _Group(
            days_in_words(calendar, mask, short=mask.bit_count() > 1),
            days == mask,
            colour,
            palette.frequency_width(len(calendar.weekdays_of(mask)), calendar.days_a_week),
        )
        for mask, colour in palette.calendar_colours(np.unique(days), calendar, dark).items()
    ]
    notes = _visit_notes(plan, with_trucks=False)
    unserved = np.zeros(len(days), bool)
    for street, reason in plan.unserved:
        unserved[street], notes[street] = True, f"Not served: {reason}"
    alert = palette.theme(dark).alert
    groups.append(_Group("Not served", unserved, alert, 3.5, dashed=True, remote=True))

    view = _streets_view(plan, "Collection days", groups, notes, miles)
    view["tab"] = "Week" if calendar.weeks == 1 else "All days"
    if highlight is not None and (chosen := np.asarray(highlight)).size:
        view["highlight"] = np.arange(len(days))[chosen].ravel().tolist()
    return view


def truck_view(plan: Plan, dark: bool, miles: bool) -> View:
    """Streets by the truck that collects them through the period."""
    served = {truck: np.zeros(len(plan.network), bool) for truck in plan.trucks}
    for route in plan.routes:
        served[route.truck][route.arcs[route.collect] >> 1] = True
    shared = np.sum(list(served.values()), axis=0) > 1
    groups = [
        _Group(truck.name, streets & ~shared, palette.truck_colour(truck.number, dark), 3.0)
        for truck, streets in served.items()
    ]
    groups.append(_Group("Several trucks", shared, palette.theme(dark).ink, 2.0))
    notes = _visit_notes(plan, with_trucks=True)
    return _streets_view(plan, "Each truck's streets", groups, notes, miles) | {"tab": "Trucks"}


def _visit_notes(plan: Plan, with_trucks: bool) -> list[str]:
    """Each street's days, with a line for each stream and kerb, and if asked for each truck."""
    streams, calendar = plan.settings.streams, plan.settings.calendar

    def note(visits: tuple[Visit, ...]) -> str:
        days: dict[str, int] = defaultdict(int)
        sides = list(dict.fromkeys(side for _, _, side, _ in visits if side))
        for position, stream, side, _ in visits:
            route = plan.routes[position]
            subjects = [
                streams[stream].name * (len(streams) > 1),
                ("one kerb", "the other kerb")[sides.index(side)] if side else "",
                route.truck.name * with_trucks,
            ]
            days[", ".join(filter(None, subjects))] |= 1 << (route.day - 1)
        lines = (
            f"{subject}: " * bool(subject) + days_in_words(calendar, mask)
            for subject, mask in days.items()
        )
        return "\n".join(lines) or "Not marked for service"

    distinct, positions = street_visits(plan)
    notes = [note(visits) for visits in distinct]
    return [notes[position] for position in positions]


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
    view["subtitle"] = f"{count(differing, 'block')} affected" if differing else "Nothing changes"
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
