"""Reading and checking plans."""

from typing import TYPE_CHECKING

from prpp import check
from prpp.model.errors import InputError
from prpp.model.files import AnyPath
from prpp.model.plans.plan import Plan
from prpp.model.project import Project
from prpp.model.results.figures import figures, reversed_km, wait_hours
from prpp.model.results.money import paid_hours, per_year
from prpp.model.results.today import households_unserved
from prpp.storage.plan_file import PlanDocument, PlanFile

if TYPE_CHECKING:
    import geopandas as gpd

__all__ = ["PlanDocument", "broken_rules", "check_plan", "to_frame", "totals"]

_LAYERS = ("steps", "routes", "schedule", "unserved")


def totals(plan: Plan) -> dict[str, float]:
    """The period's figures. No plan can do with less than those named `lower_bound_…`."""
    sums = figures(plan)
    return sums._asdict() | {
        "cost_per_year": per_year(plan, sums.cost),
        "households_unserved": households_unserved(plan),
        "paid_hours": paid_hours(plan),
        "wait_hours": wait_hours(plan),
        "reversed_km": reversed_km(plan),
        "lower_bound_km": plan.lower_bound_m / 1000,
        "lower_bound_hours": plan.lower_bound_hours,
        "lower_bound_trucks": plan.lower_bound_trucks,
    }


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
