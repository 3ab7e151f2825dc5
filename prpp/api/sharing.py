"""The changes by hand that need a search, as tasks for a worker that somebody watches."""

from collections.abc import Callable

from prpp.api.searching import compile_solver, watched
from prpp.model.plans.plan import Plan
from prpp.model.project import Project
from prpp.processes import Line, Status
from prpp.solver.control import Control

# Such as `hand.rebalance`, or `hand.remove_truck` with its truck filled in.
Sharing = Callable[[Project, Control], Project]


def share_watched(share: Sharing, project: Project, seconds: float, words: str, line: Line) -> Plan:
    """Share a project's work anew, and report the search's progress under some words."""
    compile_solver("truck", line)
    line.report(Status(words, 0.0))
    plan = share(project, watched(seconds, 0, line, lambda: words)).plan
    assert plan is not None
    return plan
