"""Keeping plans under names, and going back to them."""

from itertools import count

from prpp.model.errors import InputError
from prpp.model.plans.plan import Plan
from prpp.ui.state.memo import totals
from prpp.ui.state.workspace import Notice, Workspace

CURRENT = "Present plan"


def plans(work: Workspace) -> dict[str, Plan]:
    """Every plan that can be compared, by name."""
    project = work.project
    return {**project.scenarios, CURRENT: project.plan} if project.plan else dict(project.scenarios)


def compared(work: Workspace) -> tuple[str, str] | None:
    """The names of the two plans to compare, once there are two."""
    names = list(plans(work))
    if work.view.compared and set(work.view.compared) <= set(names):
        return work.view.compared
    return (names[-2], names[-1]) if len(names) > 1 else None


def keep(work: Workspace, name: str) -> None:
    """Keep the present plan as a scenario. Without a name, it gets a number."""
    scenarios = work.project.scenarios
    name = " ".join(name.split()) or next(
        free for number in count(1) if (free := f"Scenario {number}") not in scenarios
    )
    if name in plans(work):
        raise InputError(f"There is already a scenario '{name}'. Choose another name.")
    work.keep({**scenarios, name: plans(work)[CURRENT]})


def restore(work: Workspace, name: str) -> None:
    """Go on from a scenario's plan, marks and settings. A plan that it replaces is kept."""
    chosen, present = work.project.scenarios[name], work.project.plan
    words = f"'{name}' is now the present plan, with its marks and settings."
    if present and all(totals(present) != totals(p) for p in work.project.scenarios.values()):
        keep(work, "")
        words += f" The plan before it is kept as '{list(work.project.scenarios)[-1]}'."
    work.edit_plan("opening of a scenario", chosen)
    work.notice = Notice("info", words)


def remove(work: Workspace, name: str) -> None:
    """Delete a scenario."""
    work.keep(scenarios={other: p for other, p in work.project.scenarios.items() if other != name})
