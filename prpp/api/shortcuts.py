"""Marks that many towns want, each in one step. Each returns a sentence on what it did."""

from dataclasses import replace

import numpy as np

from prpp.api.marking import MAIN_ROADS, SCHOOLS, find_streets, mark
from prpp.model.project import Project
from prpp.model.service.hours import hours_text, parse_hours
from prpp.model.town.marks import AS_MAPPED
from prpp.model.words import count

SCHOOL_HOURS = "Mon-Fri 07:30-08:30, 15:00-16:00"
RUSH_HOURS = "Mon-Fri 07:00-09:00, 16:00-18:00"


def avoid_schools(project: Project, hours: str = SCHOOL_HOURS) -> tuple[Project, str]:
    """Keep trucks out of the streets beside mapped schools at some hours; "none" lifts that."""
    blocks = count(len(find_streets(project.network, SCHOOLS)), "block")
    said = _said(project, "Trucks keep out of", f"{blocks} beside schools", hours)
    return mark(project, SCHOOLS, avoid=hours), said


def spare_rush_hour(project: Project, hours: str = RUSH_HOURS) -> tuple[Project, str]:
    """Collect nothing on main roads at some hours, though they are driven; "none" lifts that."""
    blocks = count(len(find_streets(project.network, MAIN_ROADS)), "block")
    said = _said(project, "Nothing is collected on", f"{blocks} of main road", hours)
    return mark(project, MAIN_ROADS, no_collecting=hours), said


def main_roads_by_kerb(project: Project) -> tuple[Project, str]:
    """Serve two-way main roads along each kerb, so that nobody carries bins across them."""
    marks, main = project.marks, find_streets(project.network, MAIN_ROADS)
    direction = np.where(marks.direction == AS_MAPPED, project.network.direction, marks.direction)
    streets = main[direction[main] == 0]
    said = f"Served along each kerb, where marked: {count(len(streets), 'block')} of main road."
    return replace(project, marks=marks.edit_all(streets, both_kerbs=True)), said


def _said(project: Project, rule: str, streets: str, hours: str) -> str:
    if not (parsed := parse_hours(hours)):
        return f"These hours are lifted on {streets}."
    said = f"{rule} {streets}, {hours_text(parsed)}."
    if project.settings.start_time is None:
        said += " Say when trucks leave, so that the plan can keep to that."
    return said
