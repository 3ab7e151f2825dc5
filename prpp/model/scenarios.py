"""Keeping, naming and adopting plans. Nothing is overwritten or lost without being asked for."""

from dataclasses import replace

from prpp.model.errors import InputError
from prpp.model.plans.plan import DEFAULT_NAME, Plan
from prpp.model.plans.restating import same_plan, with_values
from prpp.model.project import Project, free_name
from prpp.model.results.case import case_plans
from prpp.model.service.bearing import DATES, WORDS, changed_values


class NameTakenError(InputError):
    """Another plan has the name. Asking again with `overwrite` replaces it."""


def scenario(project: Project, name: str) -> Plan:
    """The scenario with a name. Looking at it changes nothing."""
    if name not in project.scenarios:
        known = ", ".join(f"'{other}'" for other in project.scenarios)
        remedy = f"Use one of {known}." if known else "The project has none."
        raise InputError(f"There is no scenario '{name}'. {remedy}")
    return project.scenarios[name]


def keep(project: Project, name: str = "", *, overwrite: bool = False) -> Project:
    """The project with its plan among the scenarios, under a name that the plan then bears too."""
    if project.plan is None:
        raise InputError("There is no plan to keep. Plan first.")
    name = name.strip() or kept_as(project) or _name_to_keep(project, project.plan)
    _require_free(project, name, project.plan, overwrite)
    plan = project.plan.changed(name=name)
    return replace(project, plan=plan, scenarios={**project.scenarios, name: plan})


def set_aside(project: Project, name: str) -> Project:
    """The project with a name free for its plan. Another that had it stays as 'NAME (earlier)'."""
    other = project.scenarios.get(name)
    if other is None or (project.plan is not None and same_plan(other, project.plan)):
        return project
    return rename(project, name, free_name(f"{name} (earlier)", project.scenarios))


def kept_as(project: Project) -> str | None:
    """The name of a scenario that is the project's plan, if there is one."""
    if (plan := project.plan) is None:
        return None
    names = sorted(project.scenarios, key=lambda name: name != plan.name)
    return next((name for name in names if same_plan(project.scenarios[name], plan)), None)


def rename(project: Project, old: str, new: str, *, overwrite: bool = False) -> Project:
    """The project with a scenario, or its plan, under another name."""
    if not (new := new.strip()):
        raise InputError("A plan needs a name. Give it one.")
    is_current = project.plan is not None and project.plan.name == old
    plan = project.plan if project.plan and is_current else scenario(project, old)
    _require_free(project, new, plan, overwrite)
    plan = plan.changed(name=new)
    scenarios = {
        (new if name == old else name): (plan if name == old else kept)
        for name, kept in project.scenarios.items()
        if name == old or name != new
    }
    return replace(project, plan=plan if is_current else project.plan, scenarios=scenarios)


def remove(project: Project, name: str) -> Project:
    """The project without a scenario. Its own plan stays, even if it is that one."""
    scenario(project, name)
    others = {other: plan for other, plan in project.scenarios.items() if other != name}
    return replace(project, scenarios=others)


def adopt(project: Project, name: str) -> Project:
    """The project with a scenario as its plan, and with that one's marks and settings.

    The plan that it replaces is kept as a scenario. The dates, the language and the trucks' names
    stay as they are.
    """
    plan = scenario(project, name)
    plan = with_values(plan, changed_values(plan.settings, project.settings, (DATES, WORDS)))
    if project.plan is not None and kept_as(project) is None:
        project = keep(project)
    scenarios = {**project.scenarios, name: plan}
    return replace(
        project, marks=plan.marks, settings=plan.settings, plan=plan, scenarios=scenarios
    )


def adopting(project: Project, name: str) -> list[str]:
    """What `adopt` would replace, in sentences for the planner."""
    plan, said = scenario(project, name), []
    if project.plan is not None and not same_plan(project.plan, plan):
        kept = kept_as(project) or _name_to_keep(project, project.plan)
        said.append(f"'{name}' replaces '{project.plan.name}', which is kept as '{kept}'.")
    plans = [*project.scenarios.values(), *filter(None, [project.plan])]
    if not any(own.matches(project.marks, project.settings) for own in plans):
        said.append(
            f"The marks and settings become those of '{name}'. What you have changed in them since "
            "the last plan is in no plan, and is replaced."
        )
    elif not plan.matches(project.marks, project.settings):
        said.append(f"The marks and settings become those of '{name}'.")
    return said


def case_is_out_of_date(project: Project) -> bool:
    """Whether there is a case for change, and none of its plans has today's marks and settings."""
    plans = case_plans(project.scenarios).values()
    return bool(plans) and not any(plan.matches(project.marks, project.settings) for plan in plans)


def _name_to_keep(project: Project, plan: Plan) -> str:
    return free_name("Earlier plan" if plan.name == DEFAULT_NAME else plan.name, project.scenarios)


def _require_free(project: Project, name: str, plan: Plan, overwrite: bool) -> None:
    other = project.scenarios.get(name)
    if other is not None and not overwrite and not same_plan(other, plan):
        raise NameTakenError(
            f"Another plan is kept as '{name}'. Choose another name, or replace that one."
        )
