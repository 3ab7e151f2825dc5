"""The case for change."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from prpp.model.plans.plan import Plan
from prpp.model.project import Project
from prpp.model.results.case import NEW_DAYS, SAME_DAYS, TODAY
from prpp.planning.case import plan_case
from prpp.solver.control import Control


def case_for_change(
    project: Project, control: Control, begins: Callable[[str], None] = lambda name: None
) -> dict[str, Plan]:
    """The plans of the case by name. They share the time, and `begins` hears of each in turn."""
    return plan_case(project.network, project.marks, project.settings, control, begins)


def with_case(project: Project, plans: Mapping[str, Plan]) -> Project:
    """The project with the case among its scenarios. If it has no plan, the last becomes it."""
    names = (TODAY, SAME_DAYS, NEW_DAYS)
    others = {name: plan for name, plan in project.scenarios.items() if name not in names}
    plan = project.plan or list(plans.values())[-1]
    return replace(project, plan=plan, scenarios={**others, **plans})
