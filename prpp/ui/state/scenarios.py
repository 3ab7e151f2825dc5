"""Which plans the page compares or looks at. None of this changes the project."""

from prpp.model.plans.plan import Plan
from prpp.ui.state.workspace import Workspace


def plans(work: Workspace) -> dict[str, Plan]:
    """Every plan that can be compared, by name, with the current one last."""
    plan, kept = work.project.plan, work.project.scenarios
    if plan is None:
        return dict(kept)
    return {name: own for name, own in kept.items() if name != plan.name} | {plan.name: plan}


def compared(work: Workspace) -> tuple[str, str] | None:
    """The names of the two plans to compare, once there are two."""
    names = list(plans(work))
    if work.view.compared and set(work.view.compared) <= set(names):
        return work.view.compared
    return (names[-2], names[-1]) if len(names) > 1 else None


def looked_at(work: Workspace) -> Plan | None:
    """The scenario whose routes are on the stage, if there is one."""
    tab, name = work.view.looking
    return work.project.scenarios.get(name) if tab == work.view.tab else None
