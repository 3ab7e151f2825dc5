"""Moving the borders between trucks and between days, before there are any routes.

An annealing of the assignment alone is far quicker than one of routes, so it can shift whole
neighbourhoods. It evens the routes' efforts, and puts borders where they part few neighbours. Its
estimate of the driving counts, per day and stream, the junctions that are visited, those with an
odd number of visits, and the root of the visits in each square of some grids.
"""

import numpy as np

from prpp.model.arrays import Bools, Floats, Ints
from prpp.solver.control import Control
from prpp.solver.fleet.construct.estimates import least_effort, spans_of, trip_figures
from prpp.solver.fleet.construct.patches import (
    LARGEST_ZONE,
    Zoning,
    add_all_jobs,
    anneal_zoning,
    route_efforts,
)
from prpp.solver.fleet.instance import Instance
from prpp.solver.fleet.routes import Assignment
from prpp.solver.fleet.wishes import WishPrices
from prpp.solver.fleet_problem import NO_TRUCK
from prpp.solver.random import generator

NEAR_THE_TIP = 0.25  # a truck unloads from the part of its area that is nearest to a tip
SLICES, LONGEST_SLICE = 50, 100_000  # of moves between two looks at the clock
GENTLE_SHARE = 0.3  # of the moves and the time, for an annealing that only corrects


def moved_borders(
    instance: Instance,
    assignment: Assignment,
    trucks: list[int],
    effort: Floats,
    control: Control,
    times: Ints | None = None,
) -> Assignment:
    """A better assignment. With the `times` that its routes took, it is only corrected gently."""
    params, gently = instance.params.zoning, times is not None
    zoning = zoning_of(instance, assignment, trucks, effort, times)
    if not len(zoning.movable) or not instance.service.any():
        return assignment
    zoning.random[:] = generator(control.seed, len(trucks), gently)
    share = GENTLE_SHARE if gently else 1.0
    most = int(share * params.sweeps * len(zoning.movable))
    if control.iterations is not None:
        most = min(most, params.moves_per_iteration * control.iterations)
    seconds = None
    if control.seconds is not None:
        seconds = share * params.time_share * control.seconds_left()
    budget = Control(seconds=seconds, iterations=most, stop=control.stop)
    # Borders grow only with the root of a route's size, so small routes need a steeper price.
    steepness = max(1.0, params.usual_route * params.band / max(zoning.band, 1e-9)) ** 1.5
    moves, size = 0, min(LONGEST_SLICE, 1 + most // SLICES)
    is_open = _open_routes(instance, trucks, len(zoning.target))
    while (done := budget.done(moves)) < 1:
        sweeps = moves / max(done, 1e-9) / len(zoning.movable)  # at this pace, in all
        heat = 0.0 if gently else min(1.0, sweeps / params.sweeps_for_hot)
        hot = params.warm + heat * (params.hot - params.warm)
        lax = _between(params.strict / 10, params.lax, heat)
        zoning = zoning._replace(
            excess_price=steepness * _between(lax, params.strict, done),
            ramp=params.ramp if gently else _between(params.first_ramp, params.ramp, done),
        )
        _set_targets(instance, zoning, is_open, least_effort(instance, effort).mean())
        anneal_zoning(zoning, size, _between(hot, params.cold, done))
        moves += size
    return Assignment(zoning.days, zoning.truck)


def _between(first: float, last: float, share: float) -> float:
    return float(first * (last / first) ** share)


def zoning_of(
    instance: Instance,
    assignment: Assignment,
    trucks: list[int],
    effort: Floats,
    times: Ints | None,
) -> Zoning:
    """An assignment with the sums from which its price is worked out."""
    params, patterns, spans = instance.params.zoning, instance.patterns, spans_of(instance)
    prices, least = WishPrices.of(instance), params.least_split * instance.street_cost
    splits = np.maximum(prices.split_pair, least)
    prices = prices._replace(
        split_pair=splits,
        split_nearest=splits * instance.params.wishes.nearest_weight,
        border=np.maximum(prices.border, least),
    )
    split, unit = float(splits.mean()), float(least_effort(instance, effort).mean())
    days_price, truck_price, clash_price = prices.per_pair(instance, slice(None))

    places, place_prices = _places(instance)
    place_visits = np.zeros((places.max() + 1, instance.days), np.int64)
    for column in places.T:
        np.add.at(place_visits, column, instance.bits(assignment.days))
    capped = instance.wishes.most_changed_homes is not None
    free_days = patterns.flexible & patterns.all_tied((instance.keep_days == 0) | capped)
    free_truck = (instance.given.max(axis=1) == NO_TRUCK) & (len(trucks) > 1)
    changed = instance.homes[instance.changed_jobs(assignment.days)].sum()

    size = max(*trucks, assignment.trucks.max()) + 1
    kinds, is_open = instance.types_of(np.arange(size)), _open_routes(instance, trucks, size)
    trip_time, trip_cost = _further_trip(instance, assignment.trucks, size)
    capacity = instance.tips.capacity[np.minimum(instance.tips.first, len(instance.tips.node) - 1)]
    rate = instance.per_job(instance.problem.pass_rate) / capacity[:, instance.stream]
    mean_route = float(least_effort(instance, effort) @ instance.visits) / max(1, is_open.sum())
    paid = np.array([t.paid_time if t.paid_time > mean_route else 0 for t in instance.types])
    zoning = Zoning(
        pick=np.maximum(patterns.picks(assignment.days), 0),
        days=assignment.days.copy(),
        truck=assignment.trucks.copy(),
        efforts=np.zeros((size, instance.days, instance.streams)),
        loads=np.zeros((size, instance.days, instance.streams)),
        span_efforts=np.zeros((size, instance.days, spans.holds.shape[1])),
        route_prices=np.zeros((size, instance.days)),
        place_visits=place_visits,
        spare_homes=np.array([max(0, instance.changeable_homes - changed)], float),
        movable=np.flatnonzero(free_days | free_truck),
        free_days=free_days,
        free_truck=free_truck,
        choice=patterns.choice.copy(),
        first_tied=patterns.tie.copy(),
        end_tied=patterns.end_tie,
        stream=instance.stream.copy(),
        in_span=spans.holds.copy(),
        done=instance.done.copy(),
        homes=instance.homes.astype(float),
        keep_days=instance.keep_days,
        keep_days_price=instance.keep_price / split,
        keep_truck=instance.keep_truck,
        keep_truck_price=instance.params.wishes.keep_truck * instance.street_cost / split,
        places=places,
        place_prices=place_prices * instance.street_cost / split,
        picks=patterns.sizes,
        patterns=patterns.table,
        pattern_gaps=patterns.gaps(patterns.table),
        able=instance.able,
        effort=effort / unit,
        rate=np.ascontiguousarray(rate / params.fullest_trip),
        first_neighbour=instance.neighbours.first,
        neighbour=instance.neighbours.other,
        one_road=instance.neighbours.one_road & (prices.split_road > 0).any(),
        days_price=days_price / split,
        truck_price=truck_price / split,
        clash_price=clash_price / split,
        trucks=np.array(trucks, np.int64),
        kind=kinds,
        trip_effort=trip_time / unit,
        trip_price=trip_cost / split,
        correction=np.zeros((size, instance.days)),
        target=np.full(size, mean_route / unit),
        span_room=np.ascontiguousarray(params.fullest_span * spans.time[kinds] / unit),
        paid=paid[kinds] / unit,
        band=params.band * mean_route / unit,
        excess_price=params.strict,
        idle_price=instance.types[0].time_cost * unit / split,
        ramp=params.ramp,
        changed=np.zeros((3, LARGEST_ZONE * (patterns.end_tie - patterns.tie).max()), np.int64),
        random=generator(0),
    )
    add_all_jobs(zoning)
    if times is not None and times.shape == is_open.shape:
        efforts = _efforts(zoning)
        # Routes that were merged on a light day say nothing about the assignment.
        known = is_open & ((times > 0) == (efforts > 0))[trucks].all(axis=0) & (times > 0)
        zoning.correction[known] = (times / unit - efforts)[known]
    _set_targets(instance, zoning, is_open, unit)
    return zoning


def _efforts(zoning: Zoning) -> Floats:
    efforts = np.zeros(zoning.correction.shape)
    route_efforts(zoning, efforts)
    return efforts


def _set_targets(instance: Instance, zoning: Zoning, is_open: Bools, unit: float) -> None:
    """Aim each truck at its type's mean route, which falls as trips are saved.

    A type that is overfull aims at its shift, so that its work flows to the other types.
    """
    efforts, types = _efforts(zoning) * is_open, len(instance.types)
    for kind in range(min(types, len(is_open))):
        mean = efforts[kind::types].sum() / max(1, is_open[kind::types].sum())
        full = instance.shifts[kind] / unit
        if zoning.paid[kind]:
            mean = instance.params.zoning.fullest_span * full
        zoning.target[kind::types] = max(1e-6, min(mean, full) if types > 1 else mean)


def _open_routes(instance: Instance, trucks: list[int], size: int) -> Bools:
    """Per truck and day, whether it can take work."""
    is_open = np.zeros((size, instance.days), bool)
    for truck in trucks:
        is_open[truck] = instance.patterns.open_days(instance.able[instance.type_of(truck)])
    for truck, day in instance.problem.fleet.locked:
        if truck < size:
            is_open[truck, day] = False
    return is_open


def _further_trip(instance: Instance, owners: Ints, trucks: int) -> Floats:
    """Per truck and stream, the time and the cost of unloading once more, from a typical job."""
    figures, of_jobs = np.zeros((2, trucks, instance.streams)), trip_figures(instance)[1:3]
    for truck in range(trucks):
        kind, own = instance.type_of(truck), owners == truck
        for stream in range(instance.streams):
            jobs = instance.able[kind] & (instance.stream == stream)
            if (jobs & own).any():
                jobs &= own
            if jobs.any():
                figures[:, truck, stream] = np.quantile(
                    of_jobs[:, kind, jobs], NEAR_THE_TIP, axis=1
                )
    return figures


def _places(instance: Instance) -> tuple[Ints, Floats]:
    """Per job its two junctions and its squares, and per column the driving for each count."""
    params, streets = instance.params.zoning, instance.streets
    count, street = np.arange(2 * instance.jobs + 1), max(1.0, streets.length[instance.edge].mean())
    columns, used = [streets.u[instance.edge], streets.v[instance.edge]], streets.nodes
    prices = [params.junction * (count > 0) + params.odd_junction * (count % 2)] * 2
    for side in params.squares:
        for shift in (0, 0.5):
            x, y = np.floor(instance.middles / (side * street) + shift).astype(np.int64).T
            square = np.unique((x << 32) + y, return_inverse=True)[1]
            columns.append(used + square)
            usual = np.bincount(square)[square].mean() / instance.streams
            prices.append(params.square * side * np.sqrt(count / usual))
            used += square.max() + 1
    return np.column_stack(columns) + used * instance.stream[:, None], np.array(prices)
