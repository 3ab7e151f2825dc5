"""Going on from an earlier plan, which may have been made for other jobs, rules or trucks."""

import numpy as np

from prpp.model.arrays import Bools, Floats, Ints
from prpp.model.plans.plan import TIP
from prpp.solver.control import Control
from prpp.solver.fleet.construct.borders import moved_borders
from prpp.solver.fleet.construct.chain import order_by_nearest
from prpp.solver.fleet.construct.design import measured_effort
from prpp.solver.fleet.construct.routing import open_trucks, passes_of, shared_out
from prpp.solver.fleet.construct.split import split
from prpp.solver.fleet.construct.zones import completed_days, held_days
from prpp.solver.fleet.geometry import divide, like_nearest
from prpp.solver.fleet.instance import Instance
from prpp.solver.fleet.routes import NO_PASS, Assignment, Route, Steps, recount, trip_loads
from prpp.solver.problem import NO_TRUCK, TruckRoute


def repaired(
    instance: Instance, start: list[TruckRoute], trucks: list[int], effort: Floats
) -> list[Route]:
    """Keep each route that is still legal step for step, and mend the others."""
    held = np.where(
        instance.keep_days != 0, instance.keep_days, instance.allowed(instance.start_days)
    )
    if instance.wishes.most_changed_homes is not None:  # the earlier plan may have used the cap
        earlier = instance.allowed(instance.start_days)
        changed = (earlier != 0) & (instance.keep_days != 0) & (earlier != held)
        if instance.homes[changed].sum() <= instance.changeable_homes:
            held = np.where(changed, earlier, held)
    days = completed_days(instance, held_days(instance, held), effort)
    earlier_routes = [_read(instance, route, days) for route in start if route.day < instance.days]
    assignment = Assignment(days, instance.start_truck)
    return _rerouted(
        instance, earlier_routes, assignment, np.zeros(instance.jobs, bool), trucks, effort
    )


def resized(
    instance: Instance, plan: list[Route], trucks: list[int], control: Control
) -> list[Route]:
    """Share a plan's work evenly among other trucks, with as little change as that allows."""
    effort, before = measured_effort(instance, plan), Assignment.of(instance, plan)
    weekly, staying = effort * instance.visits, np.isin(before.trucks, trucks)
    owners = like_nearest(instance.middles, np.where(staying, before.trucks, trucks[0]), staying)
    for truck in sorted(set(trucks) - set(owners.tolist())):
        owners[_area_for_new_truck(instance, before.days, owners, weekly)] = truck
    after = moved_borders(instance, Assignment(before.days, owners), trucks, effort, control)
    return _rerouted(instance, plan, after, after.trucks != before.trucks, trucks, effort)


def _area_for_new_truck(instance: Instance, days: Ints, owners: Ints, weekly: Floats) -> Ints:
    """Half of each day of the busiest truck, all to one side. The borders do the rest."""
    free = instance.given.max(axis=1) == NO_TRUCK
    area = np.flatnonzero((owners == np.bincount(owners, weekly * free).argmax()) & free)
    side = area[divide(instance.middles[area], weekly[area], np.ones(2)) == 1]
    if not len(side):
        return side
    area = area[
        np.argsort(np.hypot(*(instance.middles[area] - instance.middles[side].mean(axis=0)).T))
    ]
    groups = [area[days[area] == pattern] for pattern in np.unique(days[area])]
    return np.concatenate(
        [jobs[weekly[jobs].cumsum() <= weekly[jobs].sum() / 2] for jobs in groups]
    )


def _rerouted(
    instance: Instance,
    earlier: list[Route],
    assignment: Assignment,
    handed_over: Bools,
    trucks: list[int],
    effort: Floats,
) -> list[Route]:
    """Routes for an assignment. Visits keep their trucks unless `handed_over`, and their order."""
    plan, use_all = [], instance.problem.fleet.use_all
    for day in range(instance.days):
        jobs = np.flatnonzero((assignment.days & ~instance.done) >> day & 1)
        if not len(jobs):
            continue
        before = {route.truck: route for route in earlier if route.day == day}
        pass_truck = np.full(len(instance.states), NO_TRUCK)
        for route in before.values():
            pass_truck[route.served] = route.truck
        own = earlier_truck = pass_truck[instance.first_pass]
        # A new visit joins its job's truck only if that is driving anyway.
        joins = handed_over | ((own == NO_TRUCK) & np.isin(assignment.trucks, list(before)))
        own = np.where(joins, assignment.trucks, own)[jobs]
        working = open_trucks(instance, trucks, day)
        if not before and not use_all:
            del working[
                max(1, int(np.ceil(effort[jobs].sum() / (instance.problem.shift or np.inf)))) :
            ]
        own = shared_out(instance, day, jobs, own, working, effort, all_work=use_all)
        # The two kerbs of a street may have had different trucks, which stays so if the job does.
        stays = (own == earlier_truck[jobs]) & (instance.given[jobs, day] == NO_TRUCK)
        passes = passes_of(instance, jobs)
        own, stays = (np.repeat(column, instance.passes[jobs]) for column in (own, stays))
        own = np.where(stays & np.isin(pass_truck[passes], working), pass_truck[passes], own)
        for truck in np.unique(own).tolist():
            route = _mended(instance, before.get(truck), day, passes[own == truck], assignment.days)
            plan.append(route._replace(truck=truck))
    return plan


def _mended(
    instance: Instance, before: Route | None, day: int, passes: Ints, job_days: Ints
) -> Route:
    """A route for some passes: the earlier one, with each new pass after the nearest old one."""
    kept = np.zeros(0, bool) if before is None else np.isin(before.served, passes)
    if before is None or 2 * kept.sum() < len(passes):
        return split(instance, day, *order_by_nearest(instance, passes), job_days, 0)[0]
    if kept.all() and len(kept) == len(passes) and before.steps is not None:
        capacity = instance.problem.capacity
        if not capacity or trip_loads(instance, before, job_days).max() <= capacity:
            return before
    order, states = before.served[kept], before.served_states[kept]
    if len(new := np.setdiff1d(passes, order)):
        order, states = np.hstack([[order, states], order_by_nearest(instance, new)])
        place = np.arange(len(order))
        points = instance.middles[instance.problem.pass_job[order]]
        merged = np.argsort(like_nearest(points, place, place < kept.sum()), kind="stable")
        order, states = order[merged], states[merged]
    return split(instance, day, order, states, job_days, 0)[0]


def _read(instance: Instance, route: TruckRoute, job_days: Ints) -> Route:
    """The visits of an earlier route that are still due. It has steps only if all are legal."""
    passes, serving = _claim(instance, route, job_days)
    served = passes != NO_PASS
    states = _follow(instance, route.arcs) if served.any() else None
    if states is not None and np.array_equal(states[served], serving[served]):
        last = np.flatnonzero(served)[-1]
        unloads_last = not instance.problem.tips or (states[last:] == TIP).any()
        # A stop that ends an empty trip is needless.
        events = np.flatnonzero(served | (states == TIP))
        stop = states[events] == TIP
        tidy = not stop[0] and not (stop[1:] & stop[:-1]).any()
        if unloads_last and tidy and np.array_equal(served, route.jobs >= 0):
            steps, events = Steps(states, passes), events[events <= last]
            for step in events[states[events] == TIP]:
                serving[step] = instance.problem.tips.index(
                    instance.arc_tail[route.arcs[step - 1] ^ 1]
                )
            figures = recount(instance, steps)
            return Route(route.day, route.truck, passes[events], serving[events], *figures, steps)
    return Route(route.day, route.truck, passes[served], serving[served], 0, 0)


def _claim(instance: Instance, route: TruckRoute, job_days: Ints) -> tuple[Ints, Ints]:
    """Per step, the pass that is due and that it serves, or NO_PASS; and the state that takes."""
    passes, states = np.full((2, len(route.arcs)), NO_PASS)
    due, arc_of, taken = (
        (job_days & ~instance.done) >> route.day & 1,
        instance.problem.turns.arc,
        set(),
    )
    for step in np.flatnonzero((route.jobs >= 0) & (due[route.jobs] == 1)).tolist():
        job = route.jobs[step]
        for own in range(instance.first_pass[job], instance.first_pass[job] + instance.passes[job]):
            fitting = [s for s in instance.states[own].tolist() if arc_of[s] == route.arcs[step]]
            if fitting and own not in taken:
                passes[step], states[step] = own, fitting[0]
                taken.add(own)
                break
    return passes, states


def _follow(instance: Instance, arcs: Ints) -> Ints | None:
    """The states along some arcs, if they are a legal way from the depot and back."""
    problem, turns, tail = instance.problem, instance.problem.turns, instance.arc_tail
    states, state, node = [], TIP, instance.streets.depot
    for arc in arcs.tolist():
        if arc == TIP:
            if node not in problem.tips:
                return None
            state = TIP
        else:
            if state == TIP:
                options = np.flatnonzero(turns.fresh & (turns.arc == arc)).tolist()
            else:
                options = turns.to[turns.first[state] : turns.first[state + 1]].tolist()
            state = next((s for s in options if turns.arc[s] == arc), TIP)
            if state == TIP or tail[arc] != node:
                return None
            node = tail[arc ^ 1]
        states.append(state)
    return np.array(states, np.int64) if node == instance.streets.depot else None
