"""The judge of plans. It works from the model alone and shares no code with planning or solvers."""

from collections.abc import Sequence

from prpp.check import road
from prpp.check.fleet import check_fleet
from prpp.check.left_out import check_left_out
from prpp.check.service import check_service
from prpp.check.shape import check_numbers, check_shape, check_trucks
from prpp.check.wishes import check_wishes
from prpp.model.errors import RulesError, listing
from prpp.model.plans.dated import DatedPlan
from prpp.model.plans.plan import Plan, Route
from prpp.model.town.signs import THROUGH_TRAFFIC


def check_plan(plan: Plan, *, whole_period: bool = True) -> list[str]:
    """List every rule that a plan breaks; none if it is valid.

    Without `whole_period`, the rules that span days are left out, as they are for one date.
    """
    whole_period = whole_period and not isinstance(plan, DatedPlan)
    if unknown := list(check_trucks(plan)):
        return unknown
    broken = [*check_numbers(plan), *_route_rules(plan, plan.routes, whole_period, plan.waived)]
    if whole_period:
        broken += [*check_service(plan), *check_left_out(plan), *check_wishes(plan)]
    return broken


def check_routes(plan: Plan, routes: Sequence[Route]) -> list[str]:
    """List the rules that some routes of a plan break, each by itself."""
    return _route_rules(plan, routes, True, [THROUGH_TRAFFIC])


def require_valid(plan: Plan) -> Plan:
    """Return a freshly made plan if it breaks no rule."""
    reject(check_plan(plan))
    return plan


def reject(broken: list[str]) -> None:
    """Raise if a fresh result breaks a rule, which is a fault of the search."""
    if broken:
        raise RulesError(
            "The plan that was found failed its check and is withheld. Try another seed or a "
            f"longer search, and please report this.\n{listing(broken, 10)}"
        )


def _route_rules(
    plan: Plan, routes: Sequence[Route], whole_period: bool, waived: Sequence[str]
) -> list[str]:
    broken = list(check_shape(plan, routes))
    for kind in {route.truck.type: None for route in routes}:
        own = [route for route in routes if route.truck.type == kind]
        marks, settings = plan.marks_of(kind), plan.settings_of(kind)
        whole = [route for route in own if not route.done.any()]
        broken += road.check_routes(plan.network, marks, settings, whole, waived)
        # What is done may have passed through a street that was then closed. It may also hold the
        # work that admits a truck to a local road.
        ahead = [
            route.part(int(route.done.sum()), len(route.arcs))
            for route in own
            if route.done.any() and not route.done.all()
        ]
        if ahead:
            broken += road.check_routes(plan.network, marks, settings, ahead, [THROUGH_TRAFFIC])
    return [*broken, *check_fleet(plan, routes, whole_period)]
