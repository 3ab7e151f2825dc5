"""What the editor is told after every change. The streets' shapes are sent only when it asks."""

from functools import lru_cache

import numpy as np

from prpp.model.record import Record
from prpp.model.service.calendar import Calendar
from prpp.model.service.edits import depots_of, tips_of
from prpp.model.service.rule import WEEKDAYS
from prpp.model.service.settings import Settings
from prpp.model.town.marks import LEFT, Marks
from prpp.model.town.network import Network
from prpp.ui.editor.columns import mark_columns, runs, trouble_column
from prpp.ui.editor.frequencies import frequencies
from prpp.ui.editor.planned import planned
from prpp.ui.state.painting import shown_stream
from prpp.ui.state.workspace import Workspace
from prpp.web import leaflet, palette
from prpp.web.places import GUESSED_DEPOT, container_dots, place_label
from prpp.web.town import on_map, tabulate, town_data

COOKIE = "prpp_work"
# In these the editor shows the plan, and in the others the marks.
PLAN_MODES = ("week", "trucks", "hand", "hidden")
# Stronger than on other maps, as here the planner has to find and click them. Light, then dark.
_UNMARKED = ("#a3aab2", "#5f6a7a")
_SERIES_COLOURS = 48


def payload(work: Workspace, mode: str, has_town: str | None) -> Record:
    """The editor's data."""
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
        "geometry": None if has_town == work.id else _geometry(network),
        "confirmed": confirmed,
        "undo": undo,
        "redo": redo,
        "layer": work.view.layer,
        "stream": stream,
        "streams": [own.name for own in settings.streams],
        "dayShown": work.hand.day,
        "columns": columns,
        "frequencies": often,
        "layersUsed": _layers_used(marks, project.marks),
        "plan": shown and {name: shown[name] for name in ("routes", "trucks", "streams")},
        "calendar": _calendar(calendar) | {"current": calendar == settings.calendar},
        "palettes": [_palette(calendar, tuple(day_sets), dark) for dark in (False, True)],
        "places": places,
        "containers": container_dots(network, project.marks.containers, settings, stream),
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
        "noAccess": {s: tag for s, tag in enumerate(network.no_access) if tag},
    }


def _layers_used(shown: Marks, whole: Marks) -> list[str]:
    """Those of the less usual layers that hold something, and so are not folded away."""
    used = {"kerb_rules": shown.by_kerb.any(), "containers": whole.containers}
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
