"""The case for change."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from prpp.model.plans.plan import Plan
from prpp.model.project import Project
from prpp.model.results.case import NEW_DAYS, SAME_DAYS, TODAY, case_plans
from prpp.planning.case import is_current, plan_case
from prpp.solver.control import Control


def case_for_change(
    project: Project, control: Control, begins: Callable[[str], None] = lambda name: None
) -> dict[str, Plan]:
    """The plans of the case by name. They share the time, and `begins` hears of each in turn."""
    return plan_case(project.network, project.marks, project.settings, control, begins)


def with_case(project: Project, plans: Mapping[str, Plan]) -> Project:
    """The project with the case among its scenarios.

    If it has no plan, it takes the last one with its marks and settings, and so can go on from it.
    """
    names = (TODAY, SAME_DAYS, NEW_DAYS)
    others = {name: plan for name, plan in project.scenarios.items() if name not in names}
    if project.plan is None:
        last = list(plans.values())[-1]
        project = replace(project, plan=last, marks=last.marks, settings=last.settings)
    return replace(project, scenarios={**others, **plans})


def is_stale(project: Project) -> bool:
    """Whether the project has a case, and its marks or settings have changed since."""
    plans = case_plans(project.scenarios)
    return bool(plans) and not is_current(plans, project.marks, project.settings)
