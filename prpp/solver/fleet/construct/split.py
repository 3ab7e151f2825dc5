"""Cutting a sequence of visits into trips by a shortest path, and finding how much fits a route."""

from typing import NamedTuple

import numpy as np

from prpp.model.arrays import Ints
from prpp.solver.dijkstra import UNREACHED
from prpp.solver.fleet.construct.estimates import via_tip
from prpp.solver.fleet.instance import Instance
from prpp.solver.fleet.paths.legs import TIME_BITS
from prpp.solver.fleet.routes import NO_PASS, Route, priced, within_limits
from prpp.solver.jit import compiled


class Visits(NamedTuple):
    """Visits in their order, with an entry for each."""

    load: Ints
    stream: Ints
    capacity: Ints  # of a trip that carries it
    onward: Ints  # the cost of the leg to the next visit
    via_tip: Ints  # the same with a stop at a tip
    homeward: Ints  # the cost of unloading after it and going home


class Labels(NamedTuple):
    """Per visit, the cheapest way to begin a trip with it, and to end the route with it."""

    cost: Ints
    trip_before: Ints  # the visit at which the trip before begins
    end_cost: Ints
    last_trip: Ints  # the visit at which the route's last trip begins


class Split:
    """Some visits in a fixed order for one truck's day, with the cheapest stops at tips."""

    def __init__(
        self,
        instance: Instance,
        slot: tuple[int, int],
        passes: Ints,
        states: Ints,
        job_days: Ints,
        many_trips: bool = False,
    ) -> None:
        """`slot` is a truck and a day. `many_trips` allows stops even where the type has one."""
        self._instance, self._slot, self._job_days = instance, slot, job_days
        self.passes, self.states, kind = passes, states, instance.type_of(slot[0])
        roads, tips, vehicle = instance.roads, instance.tips, instance.types[kind]
        enter, leave = roads.enter[states], roads.leave[states]
        stream, load = (
            instance.stream[instance.problem.pass_job[passes]],
            instance.loads(passes, job_days, slot[1]),
        )
        self._onward = np.r_[roads.paths(leave[:-1], enter[1:])[0], 0]
        self._via_tip = via_tip(instance, kind, stream, leave, np.roll(enter, -1))
        self._homeward = via_tip(
            instance, kind, stream, leave, np.full(len(leave), roads.end[kind])
        )
        capacity, start = tips.capacity[self._homeward[2]], roads.start[[kind]]

        # What a truck has on board joins its first trip if it can, or else is unloaded first.
        self._first_legs, self._first_tips = (
            roads.from_site(start[0], enter[:1]),
            np.zeros(0, np.int64),
        )
        if stream[0] == vehicle.start_stream and load[0] + vehicle.start_load <= capacity[0]:
            load[0] += vehicle.start_load
        elif vehicle.start_load:
            unloading = via_tip(instance, kind, np.array([vehicle.start_stream]), start, enter[:1])
            self._first_legs, self._first_tips = unloading[:2, 0], unloading[2]

        def cost(rows: Ints) -> Ints:
            return (rows[0] + rows[1] >> TIME_BITS) + tips.cost[rows[2]]

        visits = Visits(
            load,
            stream,
            capacity,
            self._onward >> TIME_BITS,
            cost(self._via_tip),
            cost(self._homeward),
        )
        self._labels = Labels(*np.zeros((4, len(passes) + 1), np.int64))
        if many_trips or not vehicle.single_trip:
            _cheapest_trips(visits, self._labels)

    def route(self, count: int | None = None) -> Route:
        """The route that makes all the visits, or the first so many."""
        count = len(self.passes) if count is None else count
        beginnings, trip = [], self._labels.last_trip[count - 1]
        while trip > 0:
            beginnings.append(trip)
            trip = self._labels.trip_before[trip]
        cuts = np.array([*beginnings[::-1], count], np.int64)
        there, onward, tip = np.c_[self._via_tip[:, cuts[:-1] - 1], self._homeward[:, count - 1]]
        legs = self._onward[:count].copy()
        legs[cuts - 1] = there
        first_stops = np.full(len(self._first_tips), NO_PASS)
        route = Route(
            day=self._slot[1],
            truck=self._slot[0],
            passes=np.r_[first_stops, np.insert(self.passes[:count], cuts, NO_PASS)],
            states=np.r_[self._first_tips, np.insert(self.states[:count], cuts, tip)],
            legs=np.r_[self._first_legs, np.insert(legs, cuts, onward)],
        )
        return priced(self._instance, route)

    def fitting(self) -> int:
        """How many of the first visits make a route within its limits, found by bisection."""
        fits, fails, count = 0, len(self.passes) + 1, len(self.passes)
        while fails - fits > 1:
            if within_limits(self._instance, self.route(count), self._job_days):
                fits = count
            else:
                fails = count
            count = (fits + fails) // 2
        return fits


@compiled
def _cheapest_trips(visits: Visits, labels: Labels) -> None:
    """Fill the labels. A visit that is over the capacity gets a trip of its own."""
    count = len(visits.load)
    for i in range(count):
        labels.cost[i + 1] = labels.end_cost[i] = UNREACHED
    for trip in range(count):
        cost, load = labels.cost[trip], 0
        for i in range(trip, count):
            load += visits.load[i]
            if i > trip and (load > visits.capacity[i] or visits.stream[i] != visits.stream[trip]):
                break
            if cost + visits.homeward[i] < labels.end_cost[i]:
                labels.end_cost[i], labels.last_trip[i] = cost + visits.homeward[i], trip
            if cost + visits.via_tip[i] < labels.cost[i + 1]:
                labels.cost[i + 1], labels.trip_before[i + 1] = cost + visits.via_tip[i], trip
            cost += visits.onward[i]
