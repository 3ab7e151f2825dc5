"""From a problem to its routes: a first plan at once, the number of trucks, and the search."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from prpp.model.plans.plan import TIP
from prpp.solver.control import Control
from prpp.solver.fleet.best import Best
from prpp.solver.fleet.construct.design import design, draft, guessed_effort, measured_effort
from prpp.solver.fleet.construct.repair import repaired, resized
from prpp.solver.fleet.districts.rounds import Search
from prpp.solver.fleet.districts.tasks import Workers
from prpp.solver.fleet.fleet_size import (
    Trials,
    missing_time,
    roster,
    settled_trucks,
    trucks_expected,
    trucks_for,
    trusted,
    try_fleets,
)
from prpp.solver.fleet.instance import Instance
from prpp.solver.fleet.params import SearchParams
from prpp.solver.fleet.paths.oracle import oracle_of
from prpp.solver.fleet.routes import NO_PASS, Route, is_valid, steps_of, trucks_of
from prpp.solver.fleet.wishes import shortfalls
from prpp.solver.problem import (
    NO_TRUCK,
    FleetProblem,
    FleetSolution,
    Problem,
    TruckRoute,
    TurnGraph,
    Wishes,
)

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
    if not len(problem.pass_edge):
        return FleetSolution([], 0)
    instance = Instance(problem, params, start, control.workers)
    plan = _first_plan(instance, start)
    best, trials = Best(instance, control, _with_all_trucks(instance, plan)), Trials({}, long=False)
    searched = not plan
    if plan and control.done() < 1:
        vertices, limit = instance.roads.size, params.districts.city_vertices
        due = instance.visits - np.bitwise_count(instance.done)
        all_given = len(problem.fleet.given) >= due.sum()
        apart = vertices > limit or (all_given and instance.states.size * SMALL_PART < vertices)
        with (
            ThreadPoolExecutor(1) as background,
            Workers(control, control.executor if apart else None) as workers,
        ):
            oracle = (
                None
                if apart
                else background.submit(oracle_of, instance.roads, lambda: control.done() >= 1)
            )
            search = Search(best, workers, oracle)
            trials = _improve(search, plan, has_start=bool(start))
        searched = search.has_been_everywhere
        best.report(1.0)
    missing = missing_time(instance, best.plan, best.trucks, trials) if plan else 0
    return FleetSolution(_truck_routes(instance, best.plan), best.distance, missing, searched)


def _first_plan(instance: Instance, start: list[TruckRoute] | None) -> list[Route]:
    """Routes that may overrun their shifts. How long they take does not depend on the budget."""
    effort = guessed_effort(instance)
    if not start:
        return draft(instance, roster(instance, trucks_for(instance, effort)), effort)
    trucks = {route.truck for route in start} - instance.problem.fleet.retired
    trucks = trucks | set(settled_trucks(instance)) or set(roster(instance, 1))
    return repaired(instance, start, sorted(trucks), effort)


def _with_all_trucks(instance: Instance, plan: list[Route]) -> list[Route]:
    """The plan with work for every truck, if the planner asks for that."""
    fleet = instance.problem.fleet
    if not plan or not fleet.use_all or len(trucks_of(instance, plan)) >= fleet.most:
        return plan
    return resized(instance, plan, roster(instance, fleet.most), Control(iterations=0))


def _improve(search: Search, plan: list[Route], has_start: bool) -> Trials:
    """Settle the number of trucks, and spend the rest of the budget on the best plan."""
    instance, control, best = search.instance, search.control, search.best
    params, cooling = instance.params.fleet_size, instance.params.cooling
    keeps_shape = has_start and instance.wishes.keep_trucks
    start = cooling.reheat_from if keeps_shape else 0.0

    def designed(plan: list[Route], count: int) -> list[Route]:
        return design(instance, roster(instance, count), measured_effort(instance, plan), control)

    def rebuilt(plan: list[Route], count: int) -> list[Route]:
        if keeps_shape or search.is_city:
            return resized(instance, plan, roster(instance, count), control)
        return designed(plan, count)

    if has_start and (keeps_shape or shortfalls(instance, plan).sum() < FAR_FROM_WISHES):
        count, fleet = len(trucks_of(instance, plan)), instance.problem.fleet
        expected = trucks_expected(instance, plan, params.trial_gain)
        too_many = expected <= fleet.most < count
        if (
            expected > count
            or too_many
            or np.mean(instance.start_truck == NO_TRUCK) > MUCH_NEW_WORK
        ):
            count = fleet.most if too_many else max(expected, count)
            plan = rebuilt(plan, count)
    else:
        gain = params.city_gain if search.is_city else params.draft_gain
        count = trucks_expected(instance, plan, trusted(search, plan, gain * (not has_start)))
        plan = designed(plan, count)
    search.offer_start(plan)

    trials = Trials({}, long=False)
    if instance.problem.shift:
        trials = try_fleets(search, plan, count, rebuilt, start)
    start, stale = cooling.reheat_from if trials.long else start, 0
    while search.done < 1 and stale < cooling.stale_coolings:
        before, left = best.rank, 1 - search.done
        last = left <= 2 * cooling.reserve and search.moves_per_visit(plan) < cooling.moves_for_hot
        if last:  # the plan that the last cooling left may be the better one once it is mended
            plan = search.cool(
                plan if not is_valid(instance, plan) else best.plan, 1.0, cooling.ending
            )
        else:
            reserve = cooling.reserve / left if instance.problem.tips and not search.is_city else 0
            plan = search.cool(best.plan, 1 - min(reserve, 0.5), start)
        stale = 0 if best.rank < before else stale + 1
    return trials


def _truck_routes(instance: Instance, plan: list[Route]) -> list[TruckRoute]:
    """The routes in the problem's terms. Trucks that nobody has named yet are numbered from 0."""
    problem, routes = instance.problem, []
    trucks = trucks_of(instance, plan)
    named = set(settled_trucks(instance)) | set(instance.start_truck.tolist()) - {NO_TRUCK}
    free = [
        truck
        for truck in range(max(trucks, default=0) + 1)
        if truck not in named | problem.fleet.retired
    ]
    number = dict(zip((truck for truck in trucks if truck not in named), free, strict=False))
    for route in plan:
        states, passes = steps_of(instance, route)
        arcs = np.where(states == TIP, TIP, problem.turns.arc[states])
        jobs = np.where(passes == NO_PASS, -1, problem.pass_job[passes])
        routes.append(TruckRoute(route.day, number.get(route.truck, route.truck), arcs, jobs))
    return sorted(routes, key=lambda route: (route.day, route.truck))


def warm_up() -> None:
    """Compile everything, by planning a triangle of one-way streets."""
    edges, one = np.arange(3), np.ones(3, np.int64)
    following = (edges + 1) % 3
    streets = Problem(
        nodes=3,
        u=edges,
        v=following,
        length=one,
        days=2,
        choice=0 * one,
        patterns=((1, 2),),
        depot=0,
    )
    problem = FleetProblem(
        streets=streets,
        turns=TurnGraph(2 * edges, np.arange(4), following, one, one, one > 0),
        drive_cost=one,
        drive_time=one,
        job_choice=0 * one,
        pass_job=edges,
        pass_edge=edges,
        pass_states=np.column_stack([edges, -one]),
        pass_rate=one,
        pass_time=one,
        gaps={1: (2, 0), 2: (0, 2)},
        wishes=Wishes(balance=0.5),
    )
    solve(problem, Control(iterations=1))
