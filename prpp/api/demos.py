"""The demo town as the app shows it, and the settings with which the app starts a new town.

`load("demo")` has the usual settings, so that scripts and benchmarks keep their results.
"""

from dataclasses import replace
from typing import Any

from prpp.model.project import Project
from prpp.model.service.edits import for_another_town
from prpp.model.service.settings import PRESETS, Settings
from prpp.model.town.marks import Marks
from prpp.sources.streets.demo import DEMO_CREDIT, data_folder, load_demo

# These change the work itself, so only a new project in the app has them without being asked.
NEW_PROJECT: dict[str, Any] = {"reversing": True, "walk_out_m": 30.0}

# Invented, for a steep town with large households and crews of three.
_FIGURES: dict[str, Any] = {
    "start_time": "06:30",
    "break_minutes": 30.0,
    "collect_kmh": 2.8,
    "kg_per_household": 20.0,
    "currency": "$",
    "truck_cost_per_year": 60_000.0,
    "crew_cost_per_hour": 70.0,
    "overtime_cost_per_hour": 105.0,
    "cost_per_km": 1.6,
}
_OFF_IN_OLD_WORK = ("map_details", "containers_in_pass", "use_hours")
_TIP = (-29.96232, -71.34334)
# The signs fix every street's days, so the wishes about days have nothing to choose.
_SWEEPERS: dict[str, Any] = {
    "start_time": "05:00-08:00",
    "weekdays": (0, 1, 2, 3, 4),
    "balance": 1.0,
    "together": 0.0,
}


def refuse_demo() -> Project:
    """The demo town with a tip, a clock and prices."""
    demo = load_demo()
    return replace(demo, settings=demo.settings.changed(tips=(_TIP,), **NEW_PROJECT, **_FIGURES))


def sweeping_demo() -> Project:
    """The demo town's main streets, swept kerb by kerb inside invented posted hours."""
    from prpp.api.marking import import_schedule  # The readers are slow to import.

    demo = load_demo()
    note = "The streets are real. The sweeping days, their hours and the places are invented."
    network = replace(demo.network, title="Coquimbo, sweeping", notes=(note,))
    values = {**NEW_PROJECT, **PRESETS["Street sweeper"], **_SWEEPERS, "tips": (_TIP,)}
    blank = Project(network, Marks.blank(len(network)), demo.settings.changed(**values))
    project, _ = import_schedule(blank, data_folder() / "samples" / "sweeping.csv")
    return replace(project, marks=project.marks.edit(project.marks.served, both_kerbs=True))


def is_demo(project: Project) -> bool:
    """Whether a project lies on the demo town's streets."""
    return project.network.credit == DEMO_CREDIT


def settings_for_new_town(before: Project) -> Settings:
    """The vehicles, streams, prices and calendar of the town before, less what a demo invented."""
    settings = for_another_town(before.settings)
    invented = (*_FIGURES.items(), *_SWEEPERS.items()) if is_demo(before) else ()
    usual = {
        name: getattr(Settings, name) for name, own in invented if getattr(settings, name) == own
    }
    return settings.changed(**usual, **{name: getattr(Settings, name) for name in _OFF_IN_OLD_WORK})
