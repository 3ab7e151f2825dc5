"""What the editor is told after every change. The streets' shapes are sent only when it asks."""

from functools import lru_cache

import numpy as np

from prpp.api.drawing import drawn_streets
from prpp.model.arrays import Ints
from prpp.model.plans.plan import Plan
from prpp.model.record import Record
from prpp.model.service.calendar import Calendar
from prpp.model.service.edits import depots_of, tips_of
from prpp.model.service.hours import hours_text
from prpp.model.service.rule import WEEKDAYS
from prpp.model.service.settings import Settings
from prpp.model.town.marks import LEFT, U_END, V_END, Marks
from prpp.model.town.network import Network
from prpp.ui.editor.columns import day_set_column, mark_columns, runs, trouble_column
from prpp.ui.editor.frequencies import frequencies
from prpp.ui.editor.planned import planned
from prpp.ui.state.memo import stream_part
from prpp.ui.state.painting import shown_stream
from prpp.ui.state.workspace import Workspace
from prpp.web import leaflet, palette
from prpp.web.places import GUESSED_DEPOT, container_dots, place_label
from prpp.web.town import fingerprint, on_map, tabulate, town_data

COOKIE = "prpp_work"
# In these the editor shows the plan, and in the others the marks.
PLAN_MODES = ("week", "trucks", "hand", "hidden")
# Stronger than on other maps, as here the planner has to find and click them. Light, then dark.
_UNMARKED = ("#a3aab2", "#5f6a7a")
_SERIES_COLOURS = 48


def payload(work: Workspace, mode: str, has_map: int | None) -> Record:
    """The editor's data. `has_map` is the fingerprint of the streets that it has already."""
    with work.lock:  # so that the marks hold exactly the confirmed edits
        project, confirmed, stream = work.project, work.confirmed, shown_stream(work)
        undo, redo = (steps[-1].label if steps else None for steps in (work.done, work.undone))
        picked = np.zeros(len(project.network), bool)
        picked[list(work.hand.picked) if mode == "hand" else []] = True
    network, settings, plan = project.network, project.settings, project.plan
    marks = project.marks.of_stream(stream) if stream else project.marks
    often = frequencies(project.marks, settings, stream)
    columns = mark_columns(marks) | often.pop("columns") | {"picked": runs(picked)}
    calendar, shown = settings.calendar, None
    day_sets = np.unique([marks.pinned, marks.barred]).tolist()
    if plan and (mode in PLAN_MODES or plan.settings.calendar == calendar):
        shown = planned(plan, stream)
        columns["visits"] = shown["visits"]
    if plan and shown and mode in PLAN_MODES:
        calendar, day_sets, places = plan.settings.calendar, shown["daySets"], shown["places"]
        columns["trouble"] = shown["trouble"]
        if mode == "week":
            moves = _moves(work, plan, marks, stream)
            columns["moves"] = day_set_column(moves)
            day_sets = sorted({*day_sets, *moves.tolist()})
    else:
        found = work.survey()
        unserved, depot = ((), None) if isinstance(found, str) else (found.unserved, found.depot)
        places = _places(network, settings, depot)
        columns["trouble"] = trouble_column(len(network), unserved)
    tiles = leaflet.tiles()
    return {
        "mode": mode,
        "work": work.id,
        "saved": work.saved,
        "cookie": COOKIE,
        "map": fingerprint(network),
        "geometry": None if has_map == fingerprint(network) else _geometry(network),
        "confirmed": confirmed,
        "undo": undo,
        "redo": redo,
        "layer": work.view.layer,
        "stream": stream,
        "streams": [own.name for own in settings.streams],
        "containerStreams": [own.name for own in settings.streams if own.containers_only],
        "dayShown": work.hand.day,
        "columns": columns,
        "frequencies": often,
        "layersUsed": _layers_used(marks, project.marks),
        "plan": shown and {name: shown[name] for name in ("routes", "trucks", "streams")},
        "calendar": _calendar(calendar) | {"current": calendar == settings.calendar},
        "palettes": [_palette(calendar, tuple(day_sets), dark) for dark in (False, True)],
        "places": places,
        "containers": container_dots(network, project.marks.containers, settings, stream),
        "noTurn": _no_turn_points(network, marks),
        "leftSide": LEFT,
        "miles": work.view.miles,
        "tiles": tiles and tiles._asdict(),
    }


def _geometry(network: Network) -> Record:
    """The streets' shapes and everything else about them that no edit changes."""
    kinds, kind_of = tabulate(network.highway)
    return town_data(network) | {
        "kinds": kinds,
        "kindOf": kind_of,
        "direction": network.direction.tolist(),
        "collectable": network.collectable.astype(int).tolist(),
        "noAccess": {s: True for s, tag in enumerate(network.no_access) if tag},
        "mapHours": {s: hours_text(sign.shut) for s, sign in network.signs if sign.shut},
        "drawn": dict.fromkeys(np.flatnonzero(drawn_streets(network)).tolist(), True),
        "circles": [on_map(network, at) for at in network.node_points[network.turning_circle]],
    }


def _moves(work: Workspace, plan: Plan, marks: Marks, stream: str) -> Ints:
    """The days of each street that was pinned since the plan, and that a new plan will move."""
    moves = np.zeros(len(marks), np.int64)
    if plan.settings.calendar != work.project.settings.calendar:
        return moves
    before = plan.marks.of_stream(stream) if stream else plan.marks
    elsewhere = marks.pinned & ~stream_part(plan, stream).street_days != 0
    waits = marks.served & (marks.pinned != before.pinned) & elsewhere
    if waits.any() and not isinstance(found := work.survey(), str):
        moves[waits] = marks.pinned[waits]
        moves[[street for street, _ in found.unserved]] = 0
    return moves


def _no_turn_points(network: Network, marks: Marks) -> list[list[float]]:
    at_start, at_end = (marks.no_turn & bit != 0 for bit in (U_END, V_END))
    junctions = np.union1d(network.u[at_start], network.v[at_end])
    return [on_map(network, at) for at in network.node_points[junctions]]


def _layers_used(shown: Marks, whole: Marks) -> list[str]:
    """Those of the further layers that hold something, and so have a tab from the start."""
    timed = (
        shown.hours.astype(bool) | shown.left_hours.astype(bool) | shown.right_hours.astype(bool)
    )
    used = {
        "kerb_rules": shown.by_kerb.any(),
        "hours": timed.any() or any(container.hours for container in whole.containers),
        "avoid": (shown.avoid.astype(bool) | shown.no_collecting.astype(bool)).any(),
        "closures": shown.closures.astype(bool).any(),
        "containers": whole.containers,
    }
    return [name for name, holds in used.items() if holds]


def _calendar(calendar: Calendar) -> Record:
    days = range(calendar.days)
    return {
        "days": [calendar.name(day, short=True) for day in days],
        "weekdays": [WEEKDAYS[calendar.weekday(day)][:3] for day in days[: calendar.days_a_week]],
        "weeks": calendar.weeks,
        "widths": [
            palette.frequency_width(visits, calendar.days_a_week)
            for visits in range(calendar.days_a_week + 1)
        ],
    }


@lru_cache(maxsize=8)
def _palette(calendar: Calendar, day_sets: tuple[int, ...], dark: bool) -> Record:
    return {
        "theme": palette.theme(dark)._asdict(),
        "unmarked": _UNMARKED[dark],
        "series": [palette.truck_colour(n, dark) for n in range(1, _SERIES_COLOURS + 1)],
        "daySets": palette.calendar_colours(day_sets, calendar, dark),
    }


def _places(network: Network, settings: Settings, guessed_depot: int | None) -> list[Record]:
    """The flags of the planner's depots and tips, each with the edit that takes it away."""
    placed = [("depot", depot) for depot in depots_of(settings)]
    placed += [("tip", tip) for tip in tips_of(settings)]
    flags: list[Record] = [
        {
            "at": on_map(network, place.at[::-1]),
            "label": place_label(kind, place.name),
            "removal": {
                "field": "remove_place",
                "kind": kind,
                "name": place.name,
                "value": place.at,
            },
        }
        for kind, place in placed
    ]
    if guessed_depot is not None and not depots_of(settings):
        flags.append(
            {"at": on_map(network, network.node_points[guessed_depot]), "label": GUESSED_DEPOT}
        )
    return flags
