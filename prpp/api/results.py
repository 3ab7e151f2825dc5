"""Reading, checking and saving plans."""

from pathlib import Path
from typing import TYPE_CHECKING

from prpp import check, exports
from prpp.model.errors import InputError
from prpp.model.figures import figures
from prpp.model.files import AnyPath
from prpp.model.plan import Plan
from prpp.model.project import Project
from prpp.storage.plan_file import PlanDocument, PlanFile
from prpp.storage.project import save_project

if TYPE_CHECKING:
    import geopandas as gpd

_LAYERS = ("steps", "routes", "schedule", "unserved")


def totals(plan: Plan) -> dict[str, float]:
    """The period's figures, and in `lower_bound_km` a distance that no plan can beat."""
    return figures(plan)._asdict() | {"lower_bound_km": plan.lower_bound_m / 1000}


def to_frame(plan: Plan, layer: str = "steps") -> "gpd.GeoDataFrame":
    """The plan's "steps", "routes", "schedule" or "unserved" streets, in longitude and latitude."""
    if layer not in _LAYERS:
        raise InputError(f"'{layer}' is not a layer. Use {', '.join(_LAYERS)}.")
    from prpp.exports import frames

    return getattr(frames, layer)(plan)


def check_plan(plan: Plan | AnyPath, source: Project | None = None) -> list[str]:
    """List every rule that a plan breaks. A plan's GeoJSON file needs the `source` of streets."""
    if isinstance(plan, Plan):
        return check.check_plan(plan)
    if source is None:
        raise InputError("To check a plan's file, also give the project that holds its streets.")
    return broken_rules(PlanDocument(plan).laid_on(source))


def broken_rules(file: PlanFile) -> list[str]:
    """The rules that a plan's file breaks, and what it misstates."""
    return [*check.check_plan(file.plan, whole_period=file.whole_period), *file.mismatches]


def save(
    work: Plan | Project,
    path: AnyPath,
    *,
    kind: str | None = None,
    day: int | None = None,
    miles: bool = False,
) -> None:
    """Write a plan or a project in the format that the path's ending names.

    `kind` picks "routes" (a line per route) for .geojson, or "sheets" (for drivers) for .html.
    `day`, counted from 1, keeps one day.
    """
    project = (
        work
        if isinstance(work, Project)
        else Project(work.network, work.marks, work.settings, work)
    )
    if is_project_path(path, kind):
        save_project(project, path)
    elif project.plan is None:
        raise InputError("The project has no plan yet. Plan it first, or save it as .prpp.")
    else:
        exports.write(project.plan, path, kind=kind, day=day, miles=miles)


def is_project_path(path: AnyPath, kind: str | None) -> bool:
    """Whether a path names a project; an error if it names no format at all."""
    if kind is None and Path(path).suffix.lower() == ".prpp":
        return True
    exports.kind_of(path, kind)
    return False
