"""The planner's limits that a search works towards, but may be unable to keep."""

import numpy as np

from prpp.model.errors import RulesError
from prpp.model.plans.plan import Plan
from prpp.model.results.money import trucks_by_type
from prpp.model.results.today import changed_homes
from prpp.model.words import count
from prpp.planning.proof import shortfall


def require_limits(plan: Plan) -> None:
    """Refuse a plan that needs more trucks, or changes more homes' days, than is allowed."""
    settings, fleet = plan.settings, trucks_by_type(plan.routes)
    if settings.as_is:
        return
    for kind in settings.truck_types:
        if kind.count is not None and fleet[kind.name] > kind.count:
            hours = plan.settings_of(kind.name).shift_hours
            raise RulesError(_too_few(f"{kind.name} truck", kind.count, fleet[kind.name], hours))
    if settings.trucks is not None and fleet.total() > settings.trucks:
        too_few = _too_few("truck", settings.trucks, fleet.total(), settings.shift_hours)
        raise RulesError(f"{too_few} {shortfall(plan, settings.trucks)}")
    most = settings.max_changed_homes
    if most is not None and changed_homes(plan) > most + 1e-6:
        raise RulesError(
            f"The rules and pins make {np.ceil(changed_homes(plan)):,.0f} homes change day, and "
            f"{most:,.0f} may. Allow more, or pin today's days."
        )


def _too_few(noun: str, most: int, needed: int, shift_hours: float) -> str:
    return (
        f"The work does not fit {count(most, noun)} in shifts of {shift_hours:g} hours; "
        f"{count(needed, noun)} would do. Allow {needed}, lengthen the shift, or collect less "
        "often."
    )
