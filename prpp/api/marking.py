"""Saying which streets need service, how often and on which days."""

from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import date
from functools import partial
from numbers import Integral
from typing import Any

import numpy as np

from prpp.model.arrays import Bools, Ints
from prpp.model.errors import InputError, listing
from prpp.model.files import AnyPath
from prpp.model.limits import MAX_DAYS
from prpp.model.project import Project
from prpp.model.service.calendar import mask_of
from prpp.model.service.edits import with_kerbside as with_kerbside
from prpp.model.service.holidays import parse_date
from prpp.model.service.hours import hours_from, parse_hours
from prpp.model.service.rule_text import parse_rule
from prpp.model.town.homes import lived_in
from prpp.model.town.kerbs import with_kerbs_swapped
from prpp.model.town.marks import (
    AS_MAPPED,
    CLOSED,
    OPENED,
    REVERSE_IN,
    TURN,
    U_END,
    V_END,
    VISITS,
    WALK_OUT,
    streets_of_class,
)
from prpp.model.town.network import Network
from prpp.model.town.roads import ROAD_CLASSES
from prpp.model.town.schools import beside_schools

LIVED_IN, SCHOOLS, MAIN_ROADS = "lived-in", "schools", "main-roads"
MOST_LISTED = 15
_ACCESS = {"open": OPENED, "closed": CLOSED, "mapped": 0}
_DIRECTION = {"both": 0, "forward": 1, "backward": -1, "mapped": AS_MAPPED}
_TURNING = {"turn": TURN, "reverse-in": REVERSE_IN, "walk-out": WALK_OUT, "mapped": 0}
_NO_TURN = {"start": U_END, "end": V_END, "both": U_END | V_END, "none": 0}


def mark(
    project: Project,
    streets: str | Iterable[str] = "all",
    *,
    frequency: int | None = None,
    pinned: Iterable[int] | None = None,
    barred: Iterable[int] | None = None,
    both_kerbs: bool | None = None,
    access: str | None = None,
    direction: str | None = None,
    every: str | None = None,
    left_kerb: str | None = None,
    right_kerb: str | None = None,
    stream: str | None = None,
    hours: str | None = None,
    left_hours: str | None = None,
    right_hours: str | None = None,
    avoid: str | None = None,
    no_collecting: str | None = None,
    turning: str | None = None,
    no_turn: str | None = None,
    closed_on: str | None = None,
    swap_sides: bool = False,
) -> Project:
    """Return the project with marks set on "all" or "lived-in" streets, road classes, names or ids.

    `frequency` is visits per period, `pinned` and `barred` are days counted from 1, `access` is
    "open", "closed" or "mapped", and `direction` is "both", "forward", "backward" or "mapped".
    `every` is a rule such as "twice a week" or "1st and 3rd Tuesday", and `left_kerb` and
    `right_kerb` are rules for one side, as the street is drawn. With `stream`, the marks are that
    stream's own. Without it, they reach every stream that serves the streets.

    A visit keeps inside `hours`, such as "08:00-12:00" or "Mon-Fri 22:00-02:00", or inside its
    kerb's. During `avoid` the streets are neither served nor driven, and during `no_collecting`
    only driven. `closed_on` is a date or two, such as "2027-03-01..2027-03-14". These last three
    add to what the streets have, and "none" clears any of them. `turning` is "turn", "reverse-in",
    "walk-out" or "mapped". `no_turn` bars turning round at a street's "start", "end", "both" or
    "none". `swap_sides` gives each kerb the other's days and hours. The streets may also be
    "schools", for those beside one, or "main-roads".

    >>> from prpp import load
    >>> int(mark(load("demo"), "all", every="twice a week").marks.frequency.max())
    2
    """
    rules = {"rule": every, "left_rule": left_kerb, "right_rule": right_kerb}
    posted = {"hours": hours, "left_hours": left_hours, "right_hours": right_hours}
    if sum(way is not None for way in (frequency, every, left_kerb or right_kerb)) > 1:
        raise InputError("Say how often in one way: by a frequency, by a rule, or kerb by kerb.")
    values = {
        "frequency": None if frequency is None else _whole("A frequency", frequency, 0),
        "pinned": None if pinned is None else mask_of(_whole("A day", d, 1) - 1 for d in pinned),
        "barred": None if barred is None else mask_of(_whole("A day", d, 1) - 1 for d in barred),
        "both_kerbs": both_kerbs,
        "access": None if access is None else _choice(access, _ACCESS),
        "direction": None if direction is None else _choice(direction, _DIRECTION),
        "turning": None if turning is None else _choice(turning, _TURNING),
        "no_turn": None if no_turn is None else _choice(no_turn, _NO_TURN),
        **{name: parse_hours(str(text)) for name, text in posted.items() if text is not None},
        **{name: parse_rule(text) for name, text in rules.items() if text is not None},
    }
    given: dict[str, Any] = {name: value for name, value in values.items() if value is not None}
    chosen = find_all(project.network, streets)
    for name, text in (("avoid", avoid), ("no_collecting", no_collecting)):
        if text is not None:
            more = parse_hours(str(text))
            had = getattr(project.marks, name)[chosen]
            given[name] = [hours_from(own + more) if more else () for own in had]
    if closed_on is not None:
        closure, had = _closure(str(closed_on)), project.marks.closures[chosen]
        given["closures"] = [tuple(sorted({*own, *closure})) if closure else () for own in had]
    if hours is not None:
        given = {"left_hours": (), "right_hours": ()} | given
    if stream is None:
        marks = project.marks.edit_all(chosen, **given)
    else:
        if any(given.get(name) for name in VISITS):
            project = with_kerbside(project, stream)
        own = project.marks.of_stream(stream).edit(chosen, **given)
        marks = project.marks.with_stream(stream, own)
    if swap_sides:
        marks = with_kerbs_swapped(marks, chosen, stream)
    return replace(project, marks=marks.fitted(project.settings.calendar))


def import_schedule(
    project: Project,
    path: AnyPath,
    *,
    columns: Mapping[str, str | None] | None = None,
    accept: Collection[int] = (),
    pin: bool = True,
) -> tuple[Project, list[str]]:
    """Mark streets from a table of names or a layer of zones, for the project's period.

    Returns the project and a report on matched, doubtful and unmatched rows. A doubtful row is
    applied only if its number is in `accept`. Without `pin`, days give only their number.
    A period of one week grows if the file needs more.
    """
    from prpp.api import importing

    table = importing.open_input(path, project.network)
    read = partial(importing.preview_schedule, table=table, columns=columns, pin=pin)
    project, preview = importing.in_fitting_period(project, read)
    applied = importing.apply(project, preview, accept=accept)
    return applied.project, [
        *preview.summary(most=len(preview.rows), accept=accept),
        *applied.notes,
    ]


def find_all(network: Network, streets: str | Iterable[str]) -> list[int]:
    """The streets that one text or several name."""
    texts = [streets] if isinstance(streets, str) else streets
    return [street for text in texts for street in find_streets(network, str(text)).tolist()]


def find_streets(network: Network, text: str) -> Ints:
    """The streets with an id, of a road class or with a name. Commas may separate several."""
    if text in network.index:
        return np.array([network.index[text]])
    if text.lower() == LIVED_IN:
        return np.flatnonzero(lived_in(network))
    if text.lower() == SCHOOLS and text not in network.names:
        return _some(network, beside_schools(network), "school beside a street")
    if text.lower() == MAIN_ROADS:
        return _some(network, network.main_road & network.collectable, "main road")
    if text.lower() in ("all", *ROAD_CLASSES, *network.highway):
        return np.flatnonzero(streets_of_class(network, text))

    parts = [part.strip() for part in text.split(",")]
    if text not in network.names and len(parts) > 1 and all(parts):
        with suppress(InputError):  # A comma may also stand within one name.
            return np.unique(find_all(network, parts))

    from prpp.sources.schedules.names import NameIndex

    match = NameIndex(network.names).match(text)
    if match.sure:
        return np.flatnonzero(np.isin(network.names, match.names))
    names = sorted(set(network.names) - {""}) or list(network.ids)
    hint = f"Use one of these, the likeliest first:\n{listing(_nearest(text, names), MOST_LISTED)}"
    if match.names:
        hint = f"Did you mean this?\n{listing(match.names)}"
    raise InputError(f"'{text}' is no street name, id or road class of {network.title}. {hint}")


def _some(network: Network, streets: Bools, what: str) -> Ints:
    if not streets.any():
        raise InputError(f"The map of {network.title} has no {what}. Name the streets yourself.")
    return np.flatnonzero(streets)


def _nearest(text: str, names: list[str]) -> list[str]:
    from rapidfuzz import process

    return [name for name, *_ in process.extract(text, names, processor=str.lower, limit=None)]


def _closure(text: str) -> tuple[tuple[date, date], ...]:
    if text.strip().lower() == "none":
        return ()
    first, _, last = text.partition("..")
    dates = parse_date(first), parse_date(last or first)
    if dates[1] < dates[0]:
        raise InputError(f"The closure '{text}' ends before it begins. Give the first date first.")
    return (dates,)


def _whole(what: str, value: Any, lowest: int) -> int:
    if not isinstance(value, Integral) or not lowest <= int(value) <= MAX_DAYS:
        raise InputError(
            f"{what} of {value!r} is impossible; use a whole number from {lowest} to the number "
            "of days in the period."
        )
    return int(value)


def _choice(word: str, choices: dict[str, int]) -> int:
    if word not in choices:
        raise InputError(f"'{word}' is not understood; use {', '.join(choices)}.")
    return choices[word]
