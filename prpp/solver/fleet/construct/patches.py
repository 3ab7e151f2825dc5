"""The compiled loop of `borders.py`: give a patch of neighbouring jobs other days or a truck."""

import math
from typing import NamedTuple

from prpp.model.arrays import Bools, Floats, Ints
from prpp.solver.jit import compiled
from prpp.solver.random import Generator, below, uniform

PATCH_CHANCE = 0.15  # that more than one job crosses a border


class Zoning(NamedTuple):
    """An assignment and its sums. Prices are in split pairs, and efforts in mean jobs."""

    # What the moves change.
    days: Ints  # per job
    truck: Ints  # per job
    excess: Floats  # per truck and day, the effort above the mean route's
    load: Floats  # per truck and day, in payloads
    place_visits: Ints  # per place and day
    spare_homes: Floats  # one figure: how many more homes may change their days

    movable: Ints  # the jobs whose days or truck may change
    choice: Ints  # per job, its entry in `first_pattern`
    free_days: Bools  # per job
    free_truck: Bools  # per job
    trucks: Ints  # the fleet
    first_pattern: Ints  # choice c has the patterns first_pattern[c]:first_pattern[c + 1]
    patterns: Ints
    pattern_gaps: Ints  # per pattern and day, the days since the last visit
    rate: Floats  # per job, its load for each of those
    effort: Floats  # per job, on one of its days
    done: Ints  # per job, the days that locked routes serve
    homes: Floats  # per job
    keep_days: Ints  # per job, or 0
    keep_days_price: Floats  # per job
    keep_truck: Ints  # per job, or NO_TRUCK
    keep_truck_price: float
    first_neighbour: Ints  # job j has the entries first_neighbour[j]:first_neighbour[j + 1]
    neighbour: Ints  # per entry
    days_price: Floats  # per entry, for different days
    truck_price: Floats  # per entry, for different trucks
    clash_price: Floats  # per entry, for different trucks on one day
    trip_effort: Floats  # per truck, of a further trip
    trip_price: Floats  # likewise
    places: Ints  # per job, its two junctions and its square of each grid
    place_prices: Floats  # per column of `places`, the price of each number of visits
    band: float  # an excess up to this is free
    excess_price: float  # for the square of a larger one
    ramp: float  # the payloads over which a further trip comes to count in full
    new_zone_chance: float  # as in `ZoningParams`
    largest_shift: int  # likewise

    patch: Ints  # three rows: the jobs of the present move, and their days and trucks before it
    random: Generator


@compiled
def further_trips(load: float, ramp: float) -> float:
    """The trips after the first for a load in payloads.

    Each begins with a concave ramp, which draws a route that is a little over back to the limit.
    """
    full = math.floor(load)
    return full - 1 + math.sqrt(min(1.0, (load - full) / ramp)) if full > 0 else 0.0


@compiled
def _route_price(zoning: Zoning, truck: int, day: int) -> float:
    """The price of a route's further trips, and of the square of its excess."""
    load = zoning.load[truck, day]
    trips = further_trips(load, zoning.ramp)
    # The efforts hold an even share of the trips, in place of which the true ones are counted.
    excess = zoning.excess[truck, day] + zoning.trip_effort[truck] * (trips - load)
    outside = max(0.0, abs(excess) - zoning.band)
    return zoning.trip_price[truck] * trips + zoning.excess_price * outside * outside


@compiled
def _add_to_routes(zoning: Zoning, job: int, sign: int) -> float:
    """Add a job to its routes' sums, or with -1 take it out. Returns the change in price."""
    days, truck, row, change = (
        zoning.days[job],
        zoning.truck[job],
        zoning.first_pattern[zoning.choice[job]],
        0.0,
    )
    while zoning.patterns[row] != days:
        row += 1
    for day in range(zoning.excess.shape[1]):
        if (days & ~zoning.done[job]) >> day & 1:
            change -= _route_price(zoning, truck, day)
            zoning.excess[truck, day] += sign * zoning.effort[job]
            zoning.load[truck, day] += sign * zoning.rate[job] * zoning.pattern_gaps[row, day]
            change += _route_price(zoning, truck, day)
    return change


@compiled
def _neighbours_change(zoning: Zoning, job: int, days: int, truck: int) -> float:
    """How the prices between a job and its neighbours change with these days and this truck."""
    old_days, old_truck, change = zoning.days[job], zoning.truck[job], 0.0
    for entry in range(zoning.first_neighbour[job], zoning.first_neighbour[job + 1]):
        its_days = zoning.days[zoning.neighbour[entry]]
        its_truck = zoning.truck[zoning.neighbour[entry]]
        change += zoning.days_price[entry] * (int(its_days == old_days) - int(its_days == days))
        if its_truck != truck:
            change += zoning.truck_price[entry] + zoning.clash_price[entry] * (its_days & days != 0)
        if its_truck != old_truck:
            change -= zoning.truck_price[entry] + zoning.clash_price[entry] * (
                its_days & old_days != 0
            )
    return change


@compiled
def _assign(zoning: Zoning, job: int, days: int, truck: int) -> float:
    """Give a job days and a truck, and return the change in price."""
    old_days, old_truck = zoning.days[job], zoning.truck[job]
    change = _neighbours_change(zoning, job, days, truck) + _add_to_routes(zoning, job, -1)
    keep = zoning.keep_days[job]
    if keep:
        leaves = int(keep == old_days) - int(keep == days)
        change += zoning.keep_days_price[job] * leaves
        zoning.spare_homes[0] -= zoning.homes[job] * leaves
    keep = zoning.keep_truck[job]
    change += zoning.keep_truck_price * (int(keep == old_truck) - int(keep == truck))
    for day in range(zoning.excess.shape[1]):
        step = (days >> day & 1) - (old_days >> day & 1)
        for column in range(zoning.places.shape[1] if step else 0):
            place, prices = zoning.places[job, column], zoning.place_prices
            count = zoning.place_visits[place, day]
            zoning.place_visits[place, day] = count + step
            change += prices[column, count + step] - prices[column, count]
    zoning.days[job], zoning.truck[job] = days, truck
    return change + _add_to_routes(zoning, job, 1)


@compiled
def _try_patch(zoning: Zoning, seed: int, days: int, truck: int, size: int, allowed: float) -> None:
    """Reassign a job and the nearest like it, unless that costs too much."""
    old_days, old_truck, patch = zoning.days[seed], zoning.truck[seed], zoning.patch
    patch[0, 0], patch[1, 0], patch[2, 0] = seed, old_days, old_truck
    change, count, at = _assign(zoning, seed, days, truck), 1, 0
    while at < count < size:
        for entry in range(
            zoning.first_neighbour[patch[0, at]], zoning.first_neighbour[patch[0, at] + 1]
        ):
            job = zoning.neighbour[entry]
            if count == size or zoning.truck[job] != old_truck:
                continue
            alike = zoning.days[job] == old_days and zoning.choice[job] == zoning.choice[seed]
            alike &= zoning.free_days[job]
            if (alike or days == old_days) and (truck == old_truck or zoning.free_truck[job]):
                patch[0, count], patch[1, count], patch[2, count] = job, zoning.days[job], old_truck
                new_days = days if alike else zoning.days[job]
                change, count = (
                    change + _assign(zoning, job, new_days, truck),
                    count + 1,
                )
        at += 1
    if change > allowed or zoning.spare_homes[0] < 0:
        for i in range(count):
            _assign(zoning, patch[0, i], patch[1, i], patch[2, i])


@compiled
def anneal_zoning(zoning: Zoning, moves: int, temperature: float) -> None:
    """Try some moves. In most, a job at a border follows a neighbour on the other side."""
    random = zoning.random
    for _ in range(moves if len(zoning.movable) else 0):
        job = guide = zoning.movable[below(random, len(zoning.movable))]
        neighbours = zoning.first_neighbour[job + 1] - zoning.first_neighbour[job]
        if neighbours:
            guide = zoning.neighbour[zoning.first_neighbour[job] + below(random, neighbours)]
        own_days, own_truck, choice = zoning.days[job], zoning.truck[job], zoning.choice[job]
        first, end = zoning.first_pattern[choice], zoning.first_pattern[choice + 1]
        days, truck, largest = zoning.days[guide], zoning.truck[guide], 1
        if days != own_days or truck != own_truck:
            largest = zoning.largest_shift if uniform(random) < PATCH_CHANCE else 1
        elif neighbours < 2 or uniform(random) < zoning.new_zone_chance:
            days = (
                zoning.patterns[first + below(random, end - first)]
                if zoning.free_days[job]
                else days
            )
            truck = zoning.trucks[below(random, len(zoning.trucks))]
            largest = zoning.patch.shape[1]
        else:
            continue
        is_open = False
        for pattern in range(first, end if zoning.free_days[job] else first):
            is_open |= zoning.patterns[pattern] == days
        # Where both differ, the move changes the days, the truck, or both.
        part = below(random, 3) if is_open and days != own_days and truck != own_truck else 2
        days = days if is_open and part != 0 else own_days
        truck = truck if zoning.free_truck[job] and part != 1 else own_truck
        if days != own_days or truck != own_truck:
            size = int(largest ** uniform(random))
            allowed = -temperature * math.log(uniform(random))
            _try_patch(zoning, job, days, truck, size, allowed)
