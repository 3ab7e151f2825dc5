"""Moving the borders between trucks and between days, before there are any routes.

An annealing of the assignment alone is far quicker than one of routes, so it can shift whole
neighbourhoods. It evens the routes' efforts, and puts borders where they part few neighbours. Its
estimate of the driving counts, per day, the junctions that are visited, those with an odd number
of visits, and the root of the visits in each square of some grids.
"""

import numpy as np

from prpp.model.arrays import Bools, Floats, Ints
from prpp.solver.control import Control
from prpp.solver.fleet.construct.patches import Zoning, anneal_zoning
from prpp.solver.fleet.instance import Instance
from prpp.solver.fleet.paths.legs import TIME_BITS, TIME_MASK
from prpp.solver.fleet.routes import Assignment
from prpp.solver.fleet.wishes import WishPrices
from prpp.solver.problem import NO_TRUCK
from prpp.solver.random import generator

NEAR_THE_TIP = 0.25  # a truck unloads from the part of its area that is nearest to a tip
SLICES, LONGEST_SLICE = 50, 100_000  # of moves between two looks at the clock


def moved_borders(
    instance: Instance,
    assignment: Assignment,
    trucks: list[int],
    effort: Floats,
    control: Control,
    *,
    gently: bool = False,
    times: Ints | None = None,
) -> Assignment:
    """A better assignment. `times` are those that its routes took, per truck and day."""
    params, zoning = instance.params.zoning, zoning_of(instance, assignment, trucks, effort, times)
    zoning.random[:] = generator(control.seed, len(trucks), gently)
    if not len(zoning.movable) or not instance.work.any():
        return assignment
    most = params.sweeps * len(zoning.movable) // (4 if gently else 1)
    if control.iterations is not None:
        most = min(most, params.moves_per_iteration * control.iterations)
    seconds = None
    if control.seconds is not None:
        seconds = params.time_share * control.seconds_left() / (3 if gently else 1)
    budget = Control(seconds=seconds, iterations=most, stop=control.stop)
    is_open = _open_routes(instance, trucks)
    # Borders grow only with the root of a route's size, so small routes need a steeper price.
    steepness = max(1.0, params.usual_route * params.band / max(zoning.band, 1e-9)) ** 1.5
    moves, size = 0, min(LONGEST_SLICE, 1 + most // SLICES)
    while (done := budget.done(moves)) < 1:
        sweeps = moves / max(done, 1e-9) / len(zoning.movable)  # at this pace, in all
        heat = 0.0 if gently else min(1.0, sweeps / params.sweeps_for_hot)
        hot = params.warm + heat * (params.hot - params.warm)
        lax = params.strict / 10 * (10 * params.lax / params.strict) ** heat
        temperature = hot * (params.cold / hot) ** done
        ramp = (
            params.ramp if gently else params.first_ramp * (params.ramp / params.first_ramp) ** done
        )
        zoning = zoning._replace(
            excess_price=steepness * lax * (params.strict / lax) ** done, ramp=ramp
        )
        _centre(zoning, is_open)
        anneal_zoning(zoning, size, temperature)
        moves += size
    return Assignment(zoning.days, zoning.truck)


def zoning_of(
    instance: Instance,
    assignment: Assignment,
    trucks: list[int],
    effort: Floats,
    times: Ints | None,
) -> Zoning:
    """An assignment with the sums from which its price is worked out."""
    params, wishes, pairs = instance.params.zoning, instance.params.wishes, instance.neighbours
    least = params.least_split * instance.street_cost
    split = max(instance.wishes.together_price, least)
    border = max(instance.wishes.territory_price, least)
    prices = WishPrices.of(instance)._replace(
        split_pair=split, split_nearest=split * wishes.nearest_weight, border=border
    )
    days_price, truck_price, clash_price = prices.per_pair(instance, slice(None))
    places, place_prices = _places(instance)
    place_visits = np.zeros((places.max() + 1, instance.days), np.int64)
    for column in places.T:
        np.add.at(place_visits, column, instance.bits(assignment.days))

    capped = instance.wishes.most_changed_homes is not None
    free_days = instance.flexible & ((instance.keep_days == 0) | capped)
    free_truck = (instance.given.max(axis=1) == NO_TRUCK) & (len(trucks) > 1)
    changed = (instance.keep_days != 0) & (instance.keep_days != assignment.days)
    trip_cost, trip_time = _further_trip(instance, assignment.trucks, max(trucks) + 1)
    trip_effort, effort = trip_time / effort.mean(), effort / effort.mean()
    rate = np.bincount(instance.problem.pass_job, instance.problem.pass_rate).astype(float)
    rate /= params.fullest_trip * instance.problem.capacity or np.inf
    patterns = np.concatenate(instance.patterns).astype(np.int64)
    efforts, load = np.zeros((2, max(trucks) + 1, instance.days))
    due = instance.bits(assignment.days & ~instance.done)
    np.add.at(efforts, assignment.trucks, due * effort[:, None])
    np.add.at(load, assignment.trucks, due * rate[:, None] * instance.gaps(assignment.days))
    is_open = _open_routes(instance, trucks)
    zoning = Zoning(
        days=assignment.days.copy(),
        truck=assignment.trucks.copy(),
        excess=efforts,
        load=load,
        place_visits=place_visits,
        spare_homes=np.array(
            [max(0, instance.changeable_homes - instance.homes[changed].sum())], float
        ),
        movable=np.flatnonzero(free_days | free_truck),
        choice=instance.choice,
        free_days=free_days,
        free_truck=free_truck,
        trucks=np.array(trucks, np.int64),
        first_pattern=np.cumsum([0, *map(len, instance.patterns)]),
        patterns=patterns,
        pattern_gaps=instance.gaps(patterns),
        rate=rate,
        effort=effort,
        done=instance.done.copy(),
        homes=instance.homes.astype(float),
        keep_days=instance.keep_days,
        keep_days_price=instance.keep_price / split,
        keep_truck=instance.keep_truck,
        keep_truck_price=wishes.keep_truck * instance.street_cost / split,
        first_neighbour=pairs.first,
        neighbour=pairs.other,
        days_price=days_price / split,
        truck_price=truck_price / split,
        clash_price=clash_price / split,
        trip_effort=trip_effort,
        trip_price=trip_cost / split,
        places=places,
        place_prices=place_prices * instance.street_cost / split,
        band=params.band * efforts.sum() / max(1, is_open.sum()),
        excess_price=params.strict,
        ramp=params.ramp,
        new_zone_chance=params.new_zone_chance,
        largest_shift=params.largest_shift,
        patch=np.zeros((3, params.largest_zone), np.int64),
        random=generator(0),
    )
    # Routes that were merged on a light day say nothing about the assignment.
    if times is not None and times.shape == efforts.shape:
        known = is_open & ((times > 0) == (efforts > 0))[trucks].all(axis=0)
        measured = times * efforts[known].sum() / max(1, times[known].sum())
        efforts[known] = (measured - _trip_excess(zoning))[known]
    _centre(zoning, is_open)
    return zoning


def _open_routes(instance: Instance, trucks: list[int]) -> Bools:
    """Per truck and day, whether it can take work."""
    is_open = np.zeros((max(trucks) + 1, instance.days), bool)
    is_open[trucks] = instance.open_days(slice(None))
    for slot in instance.problem.fleet.locked:
        is_open[slot] = False
    return is_open


def _further_trip(instance: Instance, owners: Ints, trucks: int) -> tuple[Floats, Floats]:
    """Per truck, the cost and the time of unloading once more, from a typical job of its own."""
    roads, figures = instance.roads, np.zeros((2, trucks))
    if roads.tips:
        states = instance.states[instance.first_pass, 0]
        legs = roads.via_tip(roads.leave[states], roads.enter[states])[0]
        for truck in np.unique(owners):
            leg = np.quantile(legs[owners == truck], NEAR_THE_TIP, method="nearest")
            figures[:, truck] = leg >> TIME_BITS, leg & TIME_MASK
    return figures[0], figures[1]


def _trip_excess(zoning: Zoning) -> Floats:
    """Per truck and day, the effort by which its trips exceed their share, as `patches` counts."""
    full, part = np.divmod(zoning.load, 1)
    trips = np.where(full > 0, full - 1 + np.sqrt(np.minimum(1, part / zoning.ramp)), 0)
    return zoning.trip_effort[:, None] * (trips - zoning.load)


def _centre(zoning: Zoning, is_open: Bools) -> None:
    """Measure the excess from the mean route, which falls as trips are saved."""
    zoning.excess[is_open] -= (zoning.excess + _trip_excess(zoning)).sum() / max(1, is_open.sum())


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
            prices.append(
                params.square * side * np.sqrt(count / np.bincount(square)[square].mean())
            )
            used += square.max() + 1
    return np.column_stack(columns).astype(np.int64), np.array(prices)
