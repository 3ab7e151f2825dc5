"""A small town for schedules, and a way to import a text into it."""

from pathlib import Path
from tempfile import TemporaryDirectory

from prpp.api import importing
from prpp.model.project import Project
from prpp.model.service.settings import Settings
from prpp.model.town.marks import Marks
from prpp.model.town.network import METRES_PER_DEGREE
from tests.towns import grid

# Main Street is 0 to 2 and runs east. Oak Avenue, 3 to 5, lies 100 m north of it.
NAMES = ("Main Street",) * 3 + ("Oak Avenue",) * 3 + ("Ash Road", "Birch Road", "Cedar Road", "")
TOWN = grid(4, 2, names=NAMES)
MON, TUE, WED, THU, FRI, SAT = (1 << day for day in range(6))


def project_on(network=TOWN, **settings):
    return Project(network, Marks.blank(len(network)), Settings(**settings))


def lon_lat(east, north):
    """The place so many metres from the town's corner."""
    return f"{10 + east / METRES_PER_DEGREE:.7f}", f"{north / METRES_PER_DEGREE:.7f}"


def table_of(text, network=TOWN, name="schedule.csv"):
    with TemporaryDirectory() as folder:
        path = Path(folder, name)
        path.write_text(text, encoding="utf-8")
        return importing.open_input(path, network)


def imported(text, project=None, **choices):
    """The preview of a table's text, and the project with it applied if that is possible."""
    project = project or project_on()
    preview = importing.preview_schedule(project, table_of(text, project.network), **choices)
    applicable = preview.matched and not preview.bad
    return preview, importing.apply(project, preview).project if applicable else None


def rules(marks, column="rule"):
    """The rules of the streets that have one, in words."""
    return {street: str(rule) for street, rule in enumerate(getattr(marks, column)) if rule}
