"""Writing a plan or a project. No plan that breaks a rule is written as a result."""

from dataclasses import dataclass
from pathlib import Path

from prpp import exports
from prpp.check import check_plan
from prpp.model.errors import InputError, RulesError, listing
from prpp.model.files import AnyPath, require_writable, rescued, write_atomically, write_or_rescue
from prpp.model.plans.plan import Plan
from prpp.model.project import Project
from prpp.model.results.case import case_plans
from prpp.model.service.settings import Settings
from prpp.storage.project import project_bytes


@dataclass(frozen=True, kw_only=True)
class Output:
    """A file that is asked for, and the part of the plan that it is to hold."""

    path: Path
    kind: str | None = None  # without it, the kind that the ending names
    day: int | None = None  # from 1
    stream: str | None = None
    truck: str | None = None
    street: str | None = None
    miles: bool = False

    @property
    def is_project(self) -> bool:
        """Whether the file is a project's."""
        return self.kind is None and self.path.suffix.lower() == ".prpp"


def save(
    work: Plan | Project,
    path: AnyPath,
    *,
    kind: str | None = None,
    day: int | None = None,
    miles: bool = False,
    stream: str | None = None,
    truck: str | None = None,
    street: str | None = None,
) -> None:
    """Write a plan or a project in the format that the path's ending names.

    `kind` picks another content for the ending, such as "routes" (a line per route) for .geojson
    or "sheets" (for drivers) for .html. `day` (from 1), `stream` and `truck` keep that part of the
    plan, and `street` names the street of a calendar (.ics).
    """
    output = Output(
        path=Path(path), kind=kind, day=day, stream=stream, truck=truck, street=street, miles=miles
    )
    write_atomically(path, _content(as_project(work), output))


def as_project(work: Plan | Project) -> Project:
    """A project as it is, or a plan as a project of its own."""
    if isinstance(work, Project):
        return work
    return Project(work.network, work.marks, work.settings, work)


def require_output(output: Output, settings: Settings) -> None:
    """Fail now, and not after a long search, if the file could not be written."""
    if output.day is not None and not 1 <= output.day <= settings.days:
        raise InputError(f"--day is {output.day}; use a day from 1 to {settings.days}.")
    streams = [stream.name for stream in settings.streams]
    if output.stream not in (None, *streams):
        raise InputError(f"There is no stream '{output.stream}'. Use one of {', '.join(streams)}.")
    _require_kind(output)
    require_writable(output.path)


def deliver(project: Project, output: Output) -> None:
    """Write a search's result. If that fails, the result is saved elsewhere, as the error says."""
    try:
        content = _content(project, output)
    except InputError as error:
        raise rescued(error, output.path.with_suffix(".prpp"), project_bytes(project)) from None
    write_or_rescue(output.path, content)


def require_valid(plan: Plan) -> None:
    """Refuse a plan that breaks a rule, such as one that was changed by hand."""
    if broken := check_plan(plan):
        raise RulesError(
            "The plan breaks a rule, so it is not exported. Rebalance it, or plan again.\n"
            + listing(broken, 10)
        )


def write(project: Project, output: Output) -> None:
    """Write a file from a project that is saved already."""
    write_atomically(output.path, _content(project, output))


def _require_kind(output: Output) -> None:
    if not output.is_project:
        kind = exports.kind_of(output.path, output.kind)
        exports.require_options(kind, day=output.day, truck=output.truck, street=output.street)
    elif any(part is not None for part in (output.stream, output.truck, output.street)):
        raise InputError(
            "A project always holds the whole plan. To write one stream, truck or street, choose "
            "another format."
        )


def _content(project: Project, output: Output) -> bytes:
    _require_kind(output)
    if output.is_project:
        return project_bytes(project)
    if (plan := project.plan) is None:
        raise InputError("The project has no plan yet. Plan it first, or save it as .prpp.")
    require_valid(plan)
    return exports.render(
        plan,
        exports.kind_of(output.path, output.kind),
        day=output.day,
        stream=output.stream,
        truck=output.truck,
        street=output.street,
        miles=output.miles,
        case=case_plans(project.scenarios),
    )
