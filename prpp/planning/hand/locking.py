"""Locking routes, so that planning again leaves them step for step."""

from dataclasses import replace

from prpp.model.errors import InputError
from prpp.model.plans.plan import Plan
from prpp.model.plans.route import Truck
from prpp.planning.hand.picking import require_day


def lock(plan: Plan, day: int | None, truck: Truck | None, locked: bool = True) -> Plan:
    """Lock or unlock a route, a truck's whole period, a day counted from 1, or everything."""
    if plan.settings.mode != "truck":
        raise InputError("Routes can be locked in truck mode only. Plan in that mode.")
    if day is not None:
        require_day(plan, day)
    chosen = [r for r in plan.routes if day in (None, r.day) and truck in (None, r.truck)]
    if not chosen:
        routes = "; ".join(plan.round_name(route) for route in plan.routes)
        raise InputError(f"There is no such route. The plan has these: {routes}.")
    return plan.changed(
        routes=tuple(replace(r, locked=locked) if r in chosen else r for r in plan.routes)
    )
