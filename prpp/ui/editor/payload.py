"""What the editor is told after every change. The streets' shapes are sent only when it asks."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from prpp.model.arrays import Ints
from prpp.model.calendar import Calendar
from prpp.model.network import Network
from prpp.model.plan import Unserved
from prpp.model.record import Record
from prpp.model.settings import Settings
from prpp.ui.state.workspace import Workspace
from prpp.web import leaflet, palette
from prpp.web.town import on_map, tabulate, town_data

COOKIE = "prpp_work"
# Stronger than on other maps, as here the planner has to find and click them. Light, then dark.
_UNMARKED = ("#a3aab2", "#5f6a7a")


def payload(work: Workspace, mode: str, has_town: str | None) -> Record:
    """The editor's data."""
    with work.lock:  # so that the marks hold exactly the confirmed edits
        project, confirmed = work.project, work.confirmed
        undo, redo = (steps[-1].label if steps else None for steps in (work.done, work.undone))
    network, marks, settings, plan = project.network, project.marks, project.settings, project.plan
    found = work.survey()
    if mode == "week" and plan:
        settings, unserved, depot = plan.settings, plan.unserved, plan.depot
    else:
        unserved, depot = ((), None) if isinstance(found, str) else (found.unserved, found.depot)
    days = np.zeros(len(network), np.int64)
    if plan and plan.settings.calendar == settings.calendar:
        days = plan.street_days
    reasons, trouble = _trouble(len(network), unserved)
    numbers = ("frequency", "both_kerbs", "access", "direction")
    masks = {"pinned": marks.pinned, "barred": marks.barred, "days": days}
    day_sets = np.unique(days if mode == "week" else [marks.pinned, marks.barred]).tolist()
    tiles = leaflet.tiles()
    return {
        "mode": mode,
        "work": work.id,
        "saved": work.saved,
        "cookie": COOKIE,
        "geometry": None if has_town == work.id else geometry(network),
        "confirmed": confirmed,
        "undo": undo,
        "redo": redo,
        "columns": {name: runs(getattr(marks, name)) for name in numbers}
        | {name: runs(column, str) for name, column in masks.items()}
        | {"trouble": runs(trouble)},
        "reasons": reasons,
        "week": _week(settings),
        "widths": [palette.frequency_width(f, settings.days) for f in range(settings.days + 1)],
        "palettes": [_palette(settings.days, day_sets, dark) for dark in (False, True)],
        "depot": _depot(network, settings, depot),
        "tips": [on_map(network, tip[::-1]) for tip in settings.tips],
        "miles": work.view.miles,
        "tiles": tiles and tiles._asdict(),
    }


def geometry(network: Network) -> Record:
    """The streets' shapes and everything else about them that no edit changes."""
    kinds, kind_of = tabulate(network.highway)
    return town_data(network) | {
        "kinds": kinds,
        "kindOf": kind_of,
        "direction": network.direction.tolist(),
        "collectable": network.collectable.astype(int).tolist(),
        "noAccess": {s: tag for s, tag in enumerate(network.no_access) if tag},
    }


def runs(column: NDArray[Any], kind: type = int) -> Record:
    """A column as values and how often each repeats."""
    starts = np.flatnonzero(np.r_[True, column[1:] != column[:-1]])
    values = [kind(value) for value in column[starts].tolist()]
    return {"values": values, "runs": np.diff(starts, append=len(column)).tolist()}


def period_words(week: Calendar) -> str:
    """What follows "twice": 'a week', or 'in 2 weeks'."""
    return "a week" if week.weeks == 1 else f"in {week.weeks} weeks"


def _trouble(streets: int, unserved: tuple[Unserved, ...]) -> tuple[list[str], Ints]:
    reasons, numbers = tabulate(tuple(reason for _, reason in unserved))
    trouble = np.zeros(streets, np.int64)
    trouble[[street for street, _ in unserved]] = np.array(numbers) + 1
    return reasons, trouble


def _week(settings: Settings) -> Record:
    week = settings.calendar
    any_number = list(range(1, week.days + 1))
    return {
        "days": [week.name(day, short=True) for day in range(week.days)],
        "frequencies": week.divisors if settings.mode == "postman" else any_number,
        "period": period_words(week),
    }


def _palette(days: int, day_sets: list[int], dark: bool) -> Record:
    marked = [palette.frequency_colour(f, days, dark) for f in range(1, days + 1)]
    return {
        "theme": palette.theme(dark)._asdict(),
        "frequency": [_UNMARKED[dark], *marked],
        "day": [palette.day_colour(day, dark) for day in range(1, max(days, 7) + 1)],
        "daySets": palette.day_set_colours(day_sets, days, dark),
    }


def _depot(network: Network, settings: Settings, junction: int | None) -> Record | None:
    if settings.depot is not None:
        return {"at": on_map(network, settings.depot[::-1]), "automatic": False}
    if junction is None:
        return None
    return {"at": on_map(network, network.node_points[junction]), "automatic": True}
