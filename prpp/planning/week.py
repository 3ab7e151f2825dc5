"""Planning a period on a town's streets."""

import numpy as np

from prpp.check import require_valid
from prpp.model.arrays import Ints
from prpp.model.errors import InputError, RulesError, listing
from prpp.model.figures import figures
from prpp.model.marks import Marks
from prpp.model.network import Network
from prpp.model.plan import TIP, Plan, by_reason
from prpp.model.settings import Settings
from prpp.planning.effort import PER_METRE
from prpp.planning.notes import annotated
from prpp.planning.problems import fleet_problem, street_problem, with_edges
from prpp.planning.routes import routes_from
from prpp.planning.search import ready, search_fleet
from prpp.planning.survey import Survey, survey
from prpp.solver.control import Control
from prpp.solver.problem import Days, Solution, Walk


def plan_week(
    network: Network,
    marks: Marks,
    settings: Settings,
    control: Control | None = None,
    *,
    start: Plan | None = None,
    keep_days: bool = False,
) -> Plan:
    """Choose every marked street's days, build the routes and check them.

    The search goes on from `start`, a plan on the same network whose marks and settings may
    differ. With `keep_days`, streets keep the days that they have there where possible.
    """
    require_plannable(network, marks, settings)
    if start is not None and start.settings.days != settings.days:
        start = None
    chosen_depot = start.depot if start is not None and start.settings.depot is None else None
    control = control or Control()
    found = survey(network, marks, settings, chosen_depot)
    if (found.choice < 0).all():
        lines = [f"{len(streets):,} × {reason}" for reason, streets in by_reason(found.unserved)]
        raise RulesError(f"None of the marked streets can be served:\n{listing(lines)}")

    control = ready(settings.mode, settings.method, control, marks.frequency)
    if settings.mode == "postman":
        solution = _search_postman(network, settings, found, control, start, keep_days)
    else:
        keep = start.street_days.copy() if start is not None and keep_days else None
        problem = fleet_problem(network, marks, settings, found, keep)
        solution = search_fleet(problem, control, None if start is None else _walks(start))

    bound = solution.lower_bound / PER_METRE
    if start is not None and start.matches(marks, settings) and start.depot == found.depot:
        bound = max(bound, start.lower_bound_m)
    plan = Plan(
        network=network,
        marks=marks,
        settings=settings,
        routes=routes_from(network, marks, settings, solution.days),
        unserved=found.unserved,
        depot=found.depot,
        tips=found.tips,
        lower_bound_m=bound,
    )
    needed = figures(plan).trucks
    if settings.mode == "truck" and settings.trucks is not None and needed > settings.trucks:
        raise RulesError(
            f"The work does not fit {settings.trucks} truck{'s' * (settings.trucks > 1)} in shifts "
            f"of {settings.shift_hours:g} hours; {needed} trucks would do. Allow {needed}, "
            "lengthen the shift, or collect less often."
        )
    return require_valid(annotated(plan))


def require_plannable(network: Network, marks: Marks, settings: Settings) -> None:
    """Refuse marks that no search could turn into a plan."""
    marked = marks.frequency > 0
    if not marked.any():
        raise InputError(
            "No street is marked for collection. Give some streets a frequency: on the map, "
            "or with --frequency all=1 or --schedule on the command line."
        )
    days = settings.days
    allowed = settings.calendar.divisors if settings.mode == "postman" else list(range(1, days + 1))
    wrong = np.flatnonzero((marks.frequency != 0) & ~np.isin(marks.frequency, allowed))
    if len(wrong):
        values = " or ".join(map(str, np.unique(marks.frequency[wrong])))
        raise InputError(
            f"A frequency of {values} cannot be spaced evenly over {days} days. It is set on "
            f"{network.label(wrong[0])}{f' and {len(wrong) - 1:,} more' * (len(wrong) > 1)}. "
            f"Use {', '.join(map(str, allowed))}, or change the number of days."
        )
    own_figures = ~(np.isnan(marks.households) & np.isnan(marks.waste_kg))
    by_households = settings.mode == "truck" and settings.waste_from == "households"
    if by_households and not (own_figures | (network.households > 0))[marked].any():
        raise InputError(
            "The map has no addresses or buildings along the marked streets, so households cannot "
            "be counted. Take the waste from a figure per kilometre, or import address points."
        )


def _walks(plan: Plan) -> Days:
    days: Days = [[] for _ in range(plan.settings.days)]
    for route in plan.routes:
        days[route.day - 1].append(Walk(route.arcs.copy(), route.collect.copy()))
    return days


def _search_postman(
    network: Network,
    settings: Settings,
    found: Survey,
    control: Control,
    start: Plan | None,
    keep_days: bool,
) -> Solution:
    from prpp.solver import postman

    edges = np.flatnonzero(found.reachable)
    position = np.where(found.reachable, np.cumsum(found.reachable) - 1, -1)
    solution = postman.solve(
        with_edges(street_problem(network, settings, found), edges),
        control,
        method=settings.method,
        start=None if start is None else start.street_days[edges],
        routes=None if start is None else _renumbered(_walks(start), position),
        keep=keep_days,
    )
    return solution._replace(days=_renumbered(solution.days, edges))


def _renumbered(days: Days, street: Ints) -> Days:
    """Walks with another number for each street; a negative one gives a negative arc."""
    return [
        [
            Walk(np.where(arcs == TIP, TIP, 2 * street[arcs >> 1] + (arcs & 1)), serve)
            for arcs, serve in walks
        ]
        for walks in days
    ]
