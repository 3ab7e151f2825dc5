"""The case for change."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from prpp.model.plans.plan import Plan
from prpp.model.project import Project, free_name
from prpp.model.results.case import NEW_DAYS, SAME_DAYS, TODAY
from prpp.model.scenarios import adopt
from prpp.planning.case import plan_case
from prpp.solver.control import Control


def case_for_change(
    project: Project, control: Control, begins: Callable[[str], None] = lambda name: None
) -> dict[str, Plan]:
    """The plans of the case by name. They share the time, and `begins` hears of each in turn."""
    return plan_case(project.network, project.marks, project.settings, control, begins)


def with_case(project: Project, plans: Mapping[str, Plan]) -> Project:
    """The project with the case among its scenarios, and with the last of them as its plan.

    So the letters come from the plan that the council sees. The plan before it is kept, and so is
    an earlier case's last plan if that was the project's own.
    """
    others = {
        name: plan
        for name, plan in project.scenarios.items()
        if name not in (TODAY, SAME_DAYS, NEW_DAYS)
    }
    before = project.plan
    if before is not None and before.name in plans:
        before = before.changed(name=free_name(f"{before.name} (earlier)", others))
    return adopt(replace(project, plan=before, scenarios={**others, **plans}), list(plans)[-1])
