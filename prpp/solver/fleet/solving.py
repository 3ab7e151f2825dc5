"""From a problem to its routes: a first plan at once, the number of trucks, and the search."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from prpp.model.arrays import Ints
from prpp.model.plans.plan import TIP
from prpp.solver.control import Control
from prpp.solver.fleet.best import Best
from prpp.solver.fleet.construct.allotment import settled_trucks, trucks_for
from prpp.solver.fleet.construct.design import design, draft
from prpp.solver.fleet.construct.estimates import guessed_effort, measured_effort
from prpp.solver.fleet.construct.repair import repaired, resized
from prpp.solver.fleet.districts.rounds import Search
from prpp.solver.fleet.districts.tasks import Workers
from prpp.solver.fleet.fleet_size import (
    Trials,
    counts_of,
    missing_time,
    roster,
    trucks_expected,
    trusted,
    try_fleets,
    within_fleet_limits,
)
from prpp.solver.fleet.instance import Instance
from prpp.solver.fleet.params import SearchParams
from prpp.solver.fleet.paths.oracle import oracle_of
from prpp.solver.fleet.routes import NO_PASS, Route, is_valid, steps_of, trucks_of
from prpp.solver.fleet.wishes import shortfalls
from prpp.solver.fleet_problem import (
    NO_JOB,
    NO_TRUCK,
    Cargo,
    FleetProblem,
    FleetSolution,
    Profile,
    Tip,
    TruckRoute,
    VehicleType,
    Window,
    Wishes,
)
from prpp.solver.problem import Problem, TurnGraph

FAR_FROM_WISHES = 0.1  # an earlier plan that misses the wished shares by more is designed anew
MUCH_NEW_WORK = 0.08  # with more jobs that an earlier plan lacks, the borders are moved first
SMALL_PART = 2  # work on less than one in so many vertices gets its distances from nearby roads


def solve(
    problem: FleetProblem,
    control: Control,
    *,
    start: list[TruckRoute] | None = None,
    params: SearchParams = SearchParams(),  # noqa: B008  (it is frozen)
) -> FleetSolution:
    """Search trucks, days and routes together, from an earlier plan if there is one."""
    if not len(problem.pass_job):
        return FleetSolution([], 0)
    instance = Instance(problem, params, start, control.workers)
    plan = _first_plan(instance, start)
    best, trials, searched = Best(instance, control, plan), Trials({}, long=False), not plan
    if plan and control.done() < 1:
        vertices = instance.roads.size // len(problem.profiles)
        due = instance.visits - np.bitwise_count(instance.done)
        few = len(problem.fleet.given) >= due.sum() and 2 * SMALL_PART * due.sum() < vertices
        apart = vertices > params.districts.city_vertices or few
        with (
            ThreadPoolExecutor(1) as background,
            Workers(control, control.executor if apart else None) as workers,
        ):
            oracle = None
            if not apart:
                oracle = background.submit(oracle_of, instance.roads, lambda: control.done() >= 1)
            search = Search(best, workers, oracle)
            trials = _improve(search, plan, has_start=bool(start))
        searched = search.has_been_everywhere
        best.report(1.0)
    return FleetSolution(
        routes=_truck_routes(instance, best.plan),
        distance=best.distance,
        valid=best.rank.is_valid,
        missing_time=missing_time(instance, best.plan, trials) if plan else None,
        searched=searched,
    )


def _first_plan(instance: Instance, start: list[TruckRoute] | None) -> list[Route]:
    """Routes that may overrun their shifts. How long they take does not depend on the budget."""
    effort, fleet = guessed_effort(instance), instance.problem.fleet
    if not start:
        counts = np.ones(1, np.int64) if instance.trucks_are_free else trucks_for(instance, effort)
        return draft(instance, roster(instance, counts), effort)
    trucks = fleet.exactly or {route.truck for route in start} | set(settled_trucks(instance))
    plan = repaired(instance, start, sorted(trucks), effort)
    counts = np.maximum(counts_of(instance, plan), [kind.least for kind in instance.types])
    counts[counts.argmax()] += max(0, fleet.least - counts.sum())
    if counts.sum() > len(trucks_of(instance, plan)) and plan:
        return resized(instance, plan, roster(instance, counts), Control(iterations=0))
    return plan


def _improve(search: Search, plan: list[Route], has_start: bool) -> Trials:
    """Settle the number of trucks, and spend the rest of the budget on the best plan."""
    instance, control = search.instance, search.control
    params, fleet = instance.params.fleet_size, instance.problem.fleet
    keeps_shape = has_start and instance.wishes.keep_trucks
    start = instance.params.cooling.reheat_from if keeps_shape else 0.0

    def designed(plan: list[Route], counts: Ints) -> list[Route]:
        return design(instance, roster(instance, counts), measured_effort(instance, plan), control)

    def rebuilt(plan: list[Route], counts: Ints) -> list[Route]:
        if keeps_shape or search.is_city:
            return resized(instance, plan, roster(instance, counts), control)
        return designed(plan, counts)

    counts, trials = counts_of(instance, plan), Trials({}, long=False)
    much_new = np.mean(instance.start_truck == NO_TRUCK) > MUCH_NEW_WORK
    if instance.trucks_are_free:
        plan = _within_most(search, designed(plan, np.ones(1, np.int64)))
    elif fleet.exactly is not None:
        changed = set(fleet.exactly) != set(instance.start_truck.tolist()) | set(
            settled_trucks(instance)
        )
        if much_new or changed or not is_valid(instance, plan):
            plan = rebuilt(plan, counts) if has_start else designed(plan, counts)
    elif has_start and (keeps_shape or np.sum(shortfalls(instance, plan)) < FAR_FROM_WISHES):
        expected = trucks_expected(instance, plan, params.trial_gain)
        too_many = within_fleet_limits(instance, expected) > within_fleet_limits(instance, counts)
        too_few = expected.sum() > counts.sum() and not is_valid(instance, plan)
        if too_many or too_few:
            counts = expected
        if too_many or too_few or much_new:
            plan = rebuilt(plan, counts)
    else:
        gain = params.city_gain if search.is_city else params.draft_gain
        counts = trucks_expected(instance, plan, 0 if has_start else trusted(search, plan, gain))
        plan = designed(plan, counts)
    search.offer_start(plan)

    if instance.trucks_are_free or fleet.exactly is not None:
        plan = search.cool(plan, search.usual_share(), start)
    else:
        trials = try_fleets(search, plan, counts, rebuilt, start)
    _cool_until_done(search, plan, instance.params.cooling.reheat_from if trials.long else start)
    return trials


def _within_most(search: Search, plan: list[Route]) -> list[Route]:
    """Free trucks start from a valid plan, unless that takes more of them than there are."""
    instance, most = search.instance, search.instance.problem.fleet.most
    search.best.offer(plan)
    if most is None or search.best.trucks <= most:
        return search.best.plan
    effort = guessed_effort(instance)
    return design(instance, roster(instance, np.array([most])), effort, search.control)


def _cool_until_done(search: Search, plan: list[Route], start: float) -> None:
    """Cool the best plan again and again. `plan` is what the last cooling left."""
    best, cooling, stale = search.best, search.instance.params.cooling, 0
    while search.done < 1 and stale < cooling.stale_coolings:
        before, left = best.rank, 1 - search.done
        valid = is_valid(search.instance, plan)
        if left <= 2 * cooling.reserve and search.moves_per_visit(plan) < cooling.moves_for_hot:
            # The plan that the last cooling left may be the better one once it is mended.
            plan = search.cool(best.plan if valid else plan, 1.0, cooling.ending)
        else:
            too_many = best.rank.wrong_trucks and search.instance.trucks_are_free
            plan = search.cool(plan if too_many else best.plan, search.usual_share(), start)
        stale = 0 if best.rank < before else stale + 1


def _truck_routes(instance: Instance, plan: list[Route]) -> list[TruckRoute]:
    """The routes in the problem's terms."""
    routes = []
    for route in plan:
        states, passes = steps_of(instance, route)
        arcs = np.where(states == TIP, TIP, instance.state_arc[states])
        jobs = np.where(passes == NO_PASS, NO_JOB, instance.problem.pass_job[passes])
        events = np.flatnonzero((passes != NO_PASS) | (states == TIP))
        rest = int(events[route.rests_after - 1]) + 1 if route.rests_after else 0
        routes.append(TruckRoute(route.day, route.truck, arcs, jobs, rest))
    return sorted(routes, key=lambda route: (route.day, route.truck))


def warm_up() -> None:
    """Compile everything, by planning a triangle of one-way streets."""
    edges, one = np.arange(3), np.ones(3, np.int64)
    following, none = (edges + 1) % 3, np.zeros(3, np.int64)
    streets = Problem(
        nodes=3, u=edges, v=following, length=one, days=2, choice=none, patterns=((1, 2),)
    )
    truck = VehicleType(
        depot=0,
        cargo=(Cargo((Tip(0),)),),
        pass_states=np.column_stack([edges, -one]),
        pass_time=one,
        pass_cost=one,
    )
    problem = FleetProblem(
        streets=streets,
        profiles=(
            Profile(TurnGraph(2 * edges, np.arange(4), following, one, one, one > 0), one, one),
        ),
        types=(truck,),
        job_choice=none,
        job_edge=edges,
        job_stream=none,
        job_tie=edges,
        job_done=none,
        job_windows=none,
        pass_job=edges,
        pass_rate=one,
        gaps={1: (2, 0), 2: (0, 2)},
        windows=(((Window(0, 100),),) * 2,),
        wishes=Wishes(balance=0.5),
    )
    solve(problem, Control(iterations=1))
