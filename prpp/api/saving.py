"""Writing a plan or a project. No plan that breaks a rule is written as a result."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

from prpp import exports
from prpp.api.service import changed
from prpp.check import check_plan
from prpp.model.errors import InputError, RulesError, listing
from prpp.model.files import AnyPath, require_writable, rescued, write_atomically, write_or_rescue
from prpp.model.plans.dated import DatedPlan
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

    @property
    def is_folder(self) -> bool:
        """Whether the path is a folder, which gets a file for each street."""
        return exports.is_folder(self.path, self.kind)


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
    language: str | None = None,
    start_date: date | str | None = None,
    holidays: Iterable[date | str] | None = None,
) -> None:
    """Write a plan or a project in the format that the path's ending names.

    `kind` picks another content for the ending, such as "routes" (a line per route) for .geojson
    or "sheets" (for drivers) for .html. `day` (from 1), `stream` and `truck` keep that part of the
    plan, and `street` names the street of a calendar (.ics). The `language` of crews' and
    residents' files, the `start_date` and the `holidays` replace the plan's, and move no route.
    """
    output = Output(
        path=Path(path), kind=kind, day=day, stream=stream, truck=truck, street=street, miles=miles
    )
    project = as_project(work)
    changes = {"language": language, "start_date": start_date, "holidays": holidays}
    if changes := {name: value for name, value in changes.items() if value is not None}:
        if project.plan is not None and not output.is_project:
            project = replace(as_project(project.plan), scenarios=project.scenarios)
        project = redated(project, changed(project.settings, changes))
    write(project, output)


def redated(project: Project, settings: Settings) -> Project:
    """The project with other dates or another language, which its plan must be able to take."""
    result = project.with_settings(settings)
    if project.up_to_date and not result.up_to_date:
        raise InputError(
            f"With the start date {settings.start_date}, the plan's days would be other ones. Give "
            f"a {project.settings.calendar.name(0).split()[0]}, or plan again with that date."
        )
    return result


def described(output: Output, settings: Settings) -> str:
    """What a file holds, in a few words."""
    if output.is_project:
        return "The project"
    label = exports.FORMATS[exports.kind_of(output.path, output.kind)].label
    day = None if output.day is None else settings.calendar.name(output.day - 1)
    parts = (output.stream, output.truck, output.street, day)
    return ", ".join([label.partition(" (")[0], *filter(None, parts)])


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
    if not output.is_project:
        exports.require_language(settings.language)
    if not output.is_folder:
        require_writable(output.path)


def deliver(project: Project, output: Output) -> None:
    """Write a search's result. If that fails, the result is saved elsewhere, as the error says."""
    try:
        if output.is_folder:
            write(project, output)
            return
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
    if output.is_folder:
        _require_kind(output)
        exports.write(_valid_plan(project), output.path, kind=output.kind, stream=output.stream)
    else:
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


def _valid_plan(project: Project) -> Plan:
    if project.plan is None:
        raise InputError("The project has no plan yet. Plan it first, or save it as .prpp.")
    require_valid(project.plan)
    return project.plan


def _content(project: Project, output: Output) -> bytes:
    _require_kind(output)
    if output.is_project:
        if isinstance(project.plan, DatedPlan):
            raise InputError("One date is no project. Save it as an export, such as its sheets.")
        return project_bytes(project)
    return exports.render(
        _valid_plan(project),
        exports.kind_of(output.path, output.kind),
        day=output.day,
        stream=output.stream,
        truck=output.truck,
        street=output.street,
        miles=output.miles,
        case=case_plans(project.scenarios),
    )
