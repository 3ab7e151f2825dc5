"""Cutting a sequence of visits into trips, and if need be into routes, by a shortest path."""

from typing import NamedTuple

import numpy as np

from prpp.model.arrays import Ints
from prpp.solver.dijkstra import UNREACHED
from prpp.solver.fleet.instance import Instance
from prpp.solver.fleet.paths.legs import TIME_BITS, TIME_MASK, cost_and_time
from prpp.solver.fleet.paths.roads import LEAVE_DEPOT
from prpp.solver.fleet.routes import NO_PASS, Route
from prpp.solver.jit import compiled
from prpp.solver.problem import NO_TRUCK


class Sequence(NamedTuple):
    """Visits in their order, with an entry for each."""

    work: Ints
    load: Ints
    outward: Ints  # the leg from the depot
    homeward: Ints  # the leg to the depot, with the last unloading
    onward: Ints  # the leg to the next visit
    via_tip: Ints  # the same with a stop at a tip, or UNREACHED


class TripLabels(NamedTuple):
    """The best way found to begin a trip at each visit."""

    price: Ints  # the time where there is a shift, and otherwise the cost
    time: Ints
    trip_before: Ints  # the visit at which that one began


def split(
    instance: Instance, day: int, passes: Ints, states: Ints, job_days: Ints, shift: int
) -> list[Route]:
    """Fill one route after another, each with the stops at tips that let it get furthest.

    With the shift 0 there is one route, with the cheapest stops. The routes have no trucks yet.
    """
    problem, roads = instance.problem, instance.roads
    states = _fitting_alone(instance, passes, states)
    leave, following = roads.leave[states], np.roll(roads.enter[states], -1)
    via_tip, tip = np.full(len(passes), UNREACHED), np.zeros(len(passes), np.int64)
    if problem.tips:
        via_tip, tip = roads.via_tip(leave, following)
    visits = Sequence(
        work=problem.pass_time[passes].astype(np.int64),
        load=instance.loads(passes, job_days, day),
        outward=roads.from_stop(LEAVE_DEPOT, roads.enter[states]),
        homeward=roads.homeward(leave),
        onward=np.r_[roads.paths(leave[:-1], following[:-1])[0], 0],
        via_tip=via_tip,
    )
    labels = TripLabels(*np.empty((3, len(passes) + 1), np.int64))
    routes, start = [], 0
    while start < len(passes):
        end, trip = _fill_route(visits, labels, start, problem.capacity or UNREACHED, shift)
        trips = []
        while trip > start:
            trips.append(trip)
            trip = labels.trip_before[trip]
        cuts = np.array(trips[::-1], np.int64)
        legs = np.r_[
            visits.outward[start], visits.onward[start : end - 1], visits.homeward[end - 1]
        ]
        legs[cuts - start] = via_tip[cuts - 1]
        cost, driving = cost_and_time(legs)
        own_passes = np.insert(passes[start:end], cuts - start, NO_PASS)
        own_states = np.insert(states[start:end], cuts - start, tip[cuts - 1])
        time = driving + int(visits.work[start:end].sum())
        routes.append(Route(day, NO_TRUCK, own_passes, own_states, cost, time))
        start = end
    return routes


def _fitting_alone(instance: Instance, passes: Ints, states: Ints) -> Ints:
    """Turn round the visits that would overrun a shift by themselves, if that is quicker."""
    roads, problem = instance.roads, instance.problem

    def time(some: Ints) -> Ints:
        legs = roads.from_stop(LEAVE_DEPOT, roads.enter[some]) + roads.homeward(roads.leave[some])
        return (legs & TIME_MASK) + problem.pass_time[passes]

    other = instance.states[passes].sum(axis=1) - states
    too_long = time(states) > np.maximum(problem.shift or UNREACHED, time(other))
    return np.where(too_long, other, states)


@compiled
def _fill_route(
    visits: Sequence, labels: TripLabels, start: int, capacity: int, shift: int
) -> tuple[int, int]:
    """Where the longest route from a visit ends, and where its last trip begins."""
    labels.time[start] = visits.outward[start] & TIME_MASK
    labels.price[start] = labels.time[start] if shift else visits.outward[start] >> TIME_BITS
    end, last_trip, end_price, labelled = start + 1, start, UNREACHED, start
    for trip in range(start, len(visits.work)):
        if trip > labelled:
            break
        cost, time, load = labels.price[trip], labels.time[trip], 0
        for i in range(trip, len(visits.work)):
            time, load = time + visits.work[i], load + visits.load[i]
            if (load > capacity and i > trip) or (shift and time > shift):
                break
            back = time + (visits.homeward[i] & TIME_MASK)
            price = back if shift else cost + (visits.homeward[i] >> TIME_BITS)
            further = i + 1 > end or (i + 1 == end and price < end_price)
            if further and (not shift or back <= shift):
                end, last_trip, end_price = i + 1, trip, price
            if visits.via_tip[i] < UNREACHED:
                later = time + (visits.via_tip[i] & TIME_MASK)
                price = later if shift else cost + (visits.via_tip[i] >> TIME_BITS)
                if labelled == i or price < labels.price[i + 1]:
                    labels.price[i + 1], labels.time[i + 1] = price, later
                    labels.trip_before[i + 1], labelled = trip, max(labelled, i + 1)
            time += visits.onward[i] & TIME_MASK
            cost += visits.onward[i] >> TIME_BITS
    return end, last_trip
