"""Going on from an earlier plan, which may have been made for other jobs, rules or trucks."""

import numpy as np

from prpp.model.arrays import Bools, Floats, Ints
from prpp.model.plans.plan import TIP
from prpp.solver.control import Control
from prpp.solver.fleet.construct.borders import moved_borders
from prpp.solver.fleet.construct.estimates import least_effort, measured_effort
from prpp.solver.fleet.construct.routing import in_order, open_trucks, shared_out
from prpp.solver.fleet.construct.split import Split
from prpp.solver.fleet.construct.zones import completed_days, held_picks
from prpp.solver.fleet.geometry import divide, like_nearest
from prpp.solver.fleet.instance import Instance
from prpp.solver.fleet.paths.legs import TIME_BITS
from prpp.solver.fleet.paths.roads import add_surcharges
from prpp.solver.fleet.routes import (
    NO_PASS,
    Assignment,
    Route,
    Steps,
    ends_of_legs,
    overload,
    priced,
)
from prpp.solver.fleet_problem import NO_TRUCK, TruckRoute

_NO_LEGS = np.zeros(0, np.int64)  # of an earlier route that is only a list of visits


def repaired(
    instance: Instance, start: list[TruckRoute], trucks: list[int], effort: Floats
) -> list[Route]:
    """Keep each route that is still legal step for step, and mend the others."""
    earlier = instance.patterns.allowed(instance.start_days)
    held = np.where(instance.keep_days != 0, instance.keep_days, earlier)
    if instance.wishes.most_changed_homes is not None:  # the earlier plan may have used the cap
        changed = (earlier != 0) & instance.changed_jobs(earlier)
        if instance.homes[changed].sum() <= instance.changeable_homes:
            held = np.where(changed, earlier, held)
    own = least_effort(instance, effort)
    days = completed_days(instance, held_picks(instance, held), own, len(trucks))
    due = instance.bits(days & ~instance.done)[instance.problem.pass_job] == 1
    routes = [_read(instance, route, due) for route in start if route.day < instance.days]
    assignment = Assignment(days, instance.start_truck)
    return _rerouted(instance, routes, assignment, np.zeros(instance.jobs, bool), trucks, own)


def resized(
    instance: Instance, plan: list[Route], trucks: list[int], control: Control
) -> list[Route]:
    """Share a plan's work evenly among other trucks, with as little change as that allows."""
    effort, before = measured_effort(instance, plan), Assignment.of(instance, plan)
    own, owners = least_effort(instance, effort), before.trucks.copy()
    facts, staying = np.column_stack([instance.stream, instance.able.T]), np.isin(owners, trucks)
    for fact in np.unique(facts[~staying], axis=0):
        jobs, can = ~staying & (facts == fact).all(axis=1), fact[1:] == 1
        guides = staying & can[instance.types_of(owners)] & (instance.stream == fact[0])
        owners[jobs] = next(truck for truck in trucks if can[instance.type_of(truck)])
        owners[jobs] = like_nearest(instance.middles, owners, guides)[jobs]
    for truck in sorted(set(trucks) - set(owners.tolist())):
        owners[_area_for_new_truck(instance, truck, before.days, owners, own)] = truck
    after = moved_borders(instance, Assignment(before.days, owners), trucks, effort, control)
    return _rerouted(instance, plan, after, after.trucks != before.trucks, trucks, own)


def _area_for_new_truck(
    instance: Instance, truck: int, days: Ints, owners: Ints, effort: Floats
) -> Ints:
    """Half of each day of the busiest truck, all to one side. The borders do the rest."""
    free = (instance.given.max(axis=1) == NO_TRUCK) & instance.able[instance.type_of(truck)]
    weekly = effort * instance.visits
    area = np.flatnonzero((owners == np.bincount(owners, weekly * free).argmax()) & free)
    side = area[divide(instance.middles[area], weekly[area], np.ones(2)) == 1]
    if not len(side):
        return side
    offsets = instance.middles[area] - instance.middles[side].mean(axis=0)
    area = area[np.argsort(np.hypot(*offsets.T))]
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
    plan, had_work = [], {route.truck for route in earlier if len(route.passes)}
    had_work |= {truck for truck, _ in instance.problem.fleet.locked}
    for day in range(instance.days):
        jobs = np.flatnonzero((assignment.days & ~instance.done) >> day & 1)
        if not len(jobs):
            continue
        before = {route.truck: route for route in earlier if route.day == day and len(route.passes)}
        pass_truck = np.full(len(instance.problem.pass_job), NO_TRUCK)
        for route in before.values():
            pass_truck[route.served] = route.truck
        earlier_truck = pass_truck[instance.first_pass]
        # A new visit joins its job's truck only if that is driving anyway.
        joins = handed_over | (
            (earlier_truck == NO_TRUCK) & np.isin(assignment.trucks, list(before))
        )
        owners = np.where(joins, assignment.trucks, earlier_truck)[jobs]
        working = open_trucks(instance, trucks, day)
        if before:
            called = set(owners.tolist()) | {
                t for t in working if t not in had_work and instance.must_work(t)
            }
            working = [truck for truck in working if truck in called]
        else:
            del working[int(np.ceil(effort[jobs].sum() / instance.shifts.min())) :]
        owners = shared_out(instance, day, jobs, owners, working, trucks, effort)
        # The two kerbs of a street may have had different trucks, which stays so if the job does.
        stays = (owners == earlier_truck[jobs]) & (instance.given[jobs, day] == NO_TRUCK)
        passes = instance.passes_of(jobs)
        owners, stays = (np.repeat(column, instance.passes[jobs]) for column in (owners, stays))
        owners = np.where(stays & np.isin(pass_truck[passes], trucks), pass_truck[passes], owners)
        for truck in np.unique(owners).tolist():
            own = passes[owners == truck]
            plan.append(_mended(instance, before.get(truck), (truck, day), own, assignment.days))
    return plan


def _mended(
    instance: Instance, before: Route | None, slot: tuple[int, int], passes: Ints, job_days: Ints
) -> Route:
    """A route for some passes: the earlier one, with each new pass after the nearest old one."""
    kept = np.zeros(0, bool) if before is None else np.isin(before.served, passes)
    if before is None or 2 * kept.sum() < len(passes):
        return Split(instance, slot, *in_order(instance, *slot, passes), job_days).route()
    unchanged = kept.all() and len(kept) == len(passes) and len(before.legs)
    if unchanged and not overload(instance, before, job_days):
        return before
    order, states = before.served[kept], before.served_states[kept]
    if len(new := np.setdiff1d(passes, order)):
        order, states = np.hstack([[order, states], in_order(instance, *slot, new)])
        place, jobs = np.arange(len(order)), instance.problem.pass_job[order]
        # It joins visits of its own stream, and of those the ones with its windows if it can.
        windows, old = instance.problem.job_windows[jobs], place < kept.sum()
        for kinds in (instance.stream[jobs], instance.stream[jobs] + instance.streams * windows):
            for kind in np.unique(kinds[~old]):
                alike = kinds == kind
                place[alike] = like_nearest(instance.middles[jobs[alike]], place[alike], old[alike])
        merged = np.argsort(place, kind="stable")
        order, states = order[merged], states[merged]
    return Split(instance, slot, order, states, job_days).route()


def _read(instance: Instance, route: TruckRoute, due: Bools) -> Route:
    """The visits of an earlier route that are still due. It has legs only if it is legal."""
    passes, serving = _claim(instance, route, due)
    served = passes != NO_PASS
    visits_only = Route(route.day, route.truck, passes[served], serving[served], _NO_LEGS)
    if not served.any() or not np.array_equal(served, route.jobs >= 0):
        return visits_only
    states, step_legs = _follow(instance, route, served)
    if not len(states) or not np.array_equal(states[served], serving[served]):
        return visits_only
    kind, tips = instance.type_of(route.truck), instance.tips
    events, streams = np.flatnonzero(served | (states == TIP)), set()
    for step in events.tolist():
        if served[step]:
            streams.add(instance.stream[route.jobs[step]])
            continue
        if len(streams) != 1:  # a trip is empty, or carries two streams
            return visits_only
        stream, node = streams.pop(), instance.arc_tail[route.arcs[step - 1] ^ 1]
        own = range(tips.first[kind, stream], tips.end[kind, stream])
        if (tip := next((tip for tip in own if tips.node[tip] == node), None)) is None:
            return visits_only
        serving[step] = tip
    if streams:
        return visits_only
    # A step's leg is the turn into it, and the driving if it is no event.
    legs = np.diff(np.r_[0, step_legs.cumsum()[events], step_legs.sum()])
    read = Route(
        route.day, route.truck, passes[events], serving[events], legs, Steps(states, passes)
    )
    add_surcharges(instance.roads.continuity, *ends_of_legs(instance.roads, read), legs)
    return priced(instance, read)


def _claim(instance: Instance, route: TruckRoute, due: Bools) -> tuple[Ints, Ints]:
    """Per step, the pass that it serves, or NO_PASS; and the state that this takes.

    `due` says per pass and day whether it is still to be made. The route's passes are struck off.
    """
    passes, states = np.full((2, len(route.arcs)), NO_PASS)
    kind = instance.type_of(route.truck)
    for step in np.flatnonzero((route.jobs >= 0) & instance.able[kind, route.jobs]).tolist():
        job = route.jobs[step]
        for own in range(instance.first_pass[job], instance.first_pass[job] + instance.passes[job]):
            ways = instance.states[kind, own].tolist()
            fitting = [state for state in ways if instance.state_arc[state] == route.arcs[step]]
            if fitting and due[own, route.day]:
                passes[step], states[step], due[own, route.day] = own, fitting[0], False
                break
    return passes, states


def _follow(instance: Instance, route: TruckRoute, served: Bools) -> tuple[Ints, Ints]:
    """The state and the leg of each step, or none if they are no legal way to the depot."""
    vehicle, tail = instance.types[instance.type_of(route.truck)], instance.arc_tail
    (turns, drive_cost, drive_time), first_state = (
        instance.problem.profiles[vehicle.profile],
        instance.first_state[vehicle.profile],
    )
    states, legs = np.full(len(route.arcs), TIP), np.zeros(len(route.arcs), np.int64)
    state = TIP if vehicle.start_state is None else vehicle.start_state
    node = vehicle.depot if vehicle.start is None else vehicle.start
    for step, arc in enumerate(route.arcs.tolist()):
        if arc == TIP:
            state = TIP
            continue
        if state == TIP:
            state = next(iter(np.flatnonzero(turns.fresh & (turns.arc == arc)).tolist()), TIP)
        else:
            links = range(turns.first[state], turns.first[state + 1])
            link = next((link for link in links if turns.arc[turns.to[link]] == arc), None)
            if link is None:
                return _NO_LEGS, _NO_LEGS
            state, legs[step] = turns.to[link], turns.cost[link] << TIME_BITS | turns.time[link]
        if state == TIP or tail[arc] != node:
            return _NO_LEGS, _NO_LEGS
        states[step], node = first_state + state, tail[arc ^ 1]
    driven = (route.arcs != TIP) & ~served
    legs[driven] += (drive_cost << TIME_BITS | drive_time)[route.arcs[driven] >> 1]
    return (states, legs) if node == vehicle.depot else (_NO_LEGS, _NO_LEGS)
