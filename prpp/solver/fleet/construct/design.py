"""Plans for a given fleet from nothing: a quick draft, and a careful design."""

from prpp.model.arrays import Floats, Ints
from prpp.solver.control import Control
from prpp.solver.fleet.construct.borders import moved_borders
from prpp.solver.fleet.construct.chain import order_by_nearest
from prpp.solver.fleet.construct.estimates import measured_effort
from prpp.solver.fleet.construct.routing import Ordering, routes_for
from prpp.solver.fleet.construct.zones import first_assignment
from prpp.solver.fleet.instance import Instance
from prpp.solver.fleet.routes import Route, route_times

CIRCUIT_TIME_SHARE = 0.3  # of the time left is the most that a design spends on circuits


def draft(instance: Instance, trucks: list[int], effort: Floats) -> list[Route]:
    """Routes in a moment, whatever the budget."""
    return routes_for(instance, first_assignment(instance, trucks, effort), trucks, effort)


def design(instance: Instance, trucks: list[int], effort: Floats, control: Control) -> list[Route]:
    """Routes with short borders and even hours, as a start for the search."""
    assignment = first_assignment(instance, trucks, effort)
    assignment = moved_borders(instance, assignment, trucks, effort, control)
    if instance.trucks_are_free:
        return routes_for(instance, assignment, trucks, effort, _circuits_in_time(control))
    plan = routes_for(instance, assignment, trucks, effort)
    effort = measured_effort(instance, plan)
    times = route_times(instance, [route._replace(time=route.time - route.wait) for route in plan])
    assignment = moved_borders(instance, assignment, trucks, effort, control, times)
    return routes_for(instance, assignment, trucks, effort)


def _circuits_in_time(control: Control) -> Ordering:
    """Order by circuits while the time allows.

    That pays for routes of any length. A route of one shift is short enough for the search.
    """
    # Its libraries take a second to load, for which other plans should not wait.
    from prpp.solver.fleet.construct.circuit import order_by_circuits

    budget = Control(seconds=CIRCUIT_TIME_SHARE * control.seconds_left(), stop=control.stop)

    def order(instance: Instance, kind: int, passes: Ints) -> tuple[Ints, Ints]:
        if budget.stop() or not budget.seconds_left() or instance.has_clock:
            return order_by_nearest(instance, kind, passes)
        return order_by_circuits(instance, kind, passes)

    return order
