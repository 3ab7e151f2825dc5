"""Tasks that only the page has. A worker imports this module, so it must not import the page."""

from prpp.api.searching import compile_solver, watched
from prpp.api.wishes import price_hours
from prpp.model.project import Project
from prpp.processes import Line, Status

_WITHOUT_HOURS = "Planning without the hours, to compare…"


def hours_cost(project: Project, seconds: float, line: Line) -> str:
    """A sentence on what the plan's hours cost; empty if the search was stopped too early."""
    compile_solver("truck", line)
    line.report(Status(_WITHOUT_HOURS, 0.0))
    sentence = price_hours(project, watched(seconds, 0, line, lambda: _WITHOUT_HOURS))
    return "" if line.stopped() else sentence
