"""The compiled loop of `borders.py`: give a patch of neighbouring jobs other days or a truck."""

import math
from typing import NamedTuple

from prpp.model.arrays import Bools, Floats, Ints
from prpp.solver.jit import compiled, inline
from prpp.solver.random import Generator, below, uniform

PATCH_CHANCE = 0.15  # that more than one job crosses a border
LARGEST_SHIFT = 40  # jobs that cross a border at once
WHOLE_ROADS_CHANCE = 0.85  # that a patch takes in the rest of each short road that it touches
NEW_ZONE_CHANCE = 0.002  # that a move inside a zone starts another one
LARGEST_ZONE = 200  # jobs that start a new zone at once
BEGUN = 0.4  # a stream's first trip, or a paid day, counts in full from this share of a route


class Zoning(NamedTuple):
    """An assignment and its sums. Prices are in split pairs, and efforts in mean jobs."""

    # What the moves change.
    pick: Ints  # per job
    days: Ints  # per job
    truck: Ints  # per job
    efforts: Floats  # per truck, day and stream
    loads: Floats  # likewise, in payloads
    span_efforts: Floats  # per truck, day and span
    route_prices: Floats  # per truck and day, as `_route_price` last gave them
    place_visits: Ints  # per place and day
    spare_homes: Floats  # one figure: how many more homes may change their days

    # Per job.
    movable: Ints  # the jobs whose days or truck may change
    free_days: Bools
    free_truck: Bools
    choice: Ints
    first_tied: Ints
    end_tied: Ints
    stream: Ints
    in_span: Bools  # and per span
    done: Ints
    homes: Floats
    keep_days: Ints  # or 0
    keep_days_price: Floats
    keep_truck: Ints  # or NO_TRUCK
    keep_truck_price: float
    places: Ints  # its two junctions and its square of each grid
    place_prices: Floats  # per column of `places`, the price of each number of visits

    # Per choice, and then per pick.
    picks: Ints  # how many there are
    patterns: Ints
    pattern_gaps: Ints  # and per day, the days since the last visit

    # Per vehicle type and job.
    able: Bools
    effort: Floats  # on one of its days
    rate: Floats  # its load for each day since the last visit

    # Job j has the entries first_neighbour[j]:first_neighbour[j + 1] of the other five.
    first_neighbour: Ints
    neighbour: Ints
    one_road: Bools  # whether the two lie in a road that should stay whole
    days_price: Floats  # for different days
    truck_price: Floats  # for different trucks
    clash_price: Floats  # for different trucks on one day

    # Per truck.
    trucks: Ints  # the fleet
    kind: Ints
    trip_effort: Floats  # and per stream, of a further trip
    trip_price: Floats  # likewise
    correction: Floats  # and per day, what its route took beyond the estimate
    target: Floats  # the effort of an even route
    span_room: Floats  # and per span
    paid: Floats  # the effort that its routes are paid for; if not 0, they need not be even

    band: float  # so much above or below the target is free
    excess_price: float  # for the square of what lies beyond
    idle_price: float  # for a unit of paid effort that is not used
    ramp: float  # the payloads over which a further trip comes to count in full
    changed: Ints  # three rows: the jobs of the present move, and their picks and trucks before it
    random: Generator


@inline
def _effort_and_trips(zoning: Zoning, truck: int, day: int) -> tuple[float, float]:
    """A route's effort, and the price of its trips.

    Jobs' efforts hold an even share of the trips, in place of which the true ones are counted here.
    Each trip begins with a concave ramp, which draws a load that is a little over back again.
    """
    effort, price, streams = zoning.correction[truck, day], 0.0, zoning.efforts.shape[2]
    for stream in range(streams):
        own, load = zoning.efforts[truck, day, stream], zoning.loads[truck, day, stream]
        if own > 1e-9:
            full, trips = math.floor(load), 0.0
            if full > 0:
                trips = full - 1 + math.sqrt(min(1.0, (load - full) / zoning.ramp))
            if streams > 1:  # each stream's first trip counts, or a truck would carry all
                trips += math.sqrt(min(1.0, own / (BEGUN * zoning.target[truck])))
                load += own / zoning.target[truck]
            effort += own + zoning.trip_effort[truck, stream] * (trips - load)
            price += zoning.trip_price[truck, stream] * trips
    return effort, price


@compiled
def route_efforts(zoning: Zoning, efforts: Floats) -> None:
    """Write the effort of each truck's days."""
    for truck in zoning.trucks:
        for day in range(efforts.shape[1]):
            efforts[truck, day] = _effort_and_trips(zoning, truck, day)[0]


@inline
def _route_price(zoning: Zoning, truck: int, day: int) -> float:
    """The price of a route's trips, of its idle paid time, and of the squares of its excesses."""
    effort, price = _effort_and_trips(zoning, truck, day)
    excess, paid = effort - zoning.target[truck], zoning.paid[truck]
    if paid:
        begun = math.sqrt(min(1.0, max(effort, 0.0) / (BEGUN * paid)))
        price += zoning.idle_price * begun * max(paid - effort, 0.0)
    squares = max(0.0, (excess if paid else abs(excess)) - zoning.band) ** 2
    for span in range(zoning.span_room.shape[1]):
        over = zoning.span_efforts[truck, day, span] - zoning.span_room[truck, span]
        squares += max(0.0, over) ** 2
    return price + zoning.excess_price * squares


@compiled
def add_to_routes(zoning: Zoning, job: int, sign: int) -> float:
    """Add a job to its routes' sums, or with -1 take it out. Returns the change in price."""
    truck, stream, change = zoning.truck[job], zoning.stream[job], 0.0
    kind, gaps = zoning.kind[truck], zoning.pattern_gaps[zoning.choice[job], zoning.pick[job]]
    for day in range(len(gaps)):
        if (zoning.days[job] & ~zoning.done[job]) >> day & 1:
            zoning.efforts[truck, day, stream] += sign * zoning.effort[kind, job]
            zoning.loads[truck, day, stream] += sign * zoning.rate[kind, job] * gaps[day]
            for span in range(zoning.in_span.shape[1]):
                if zoning.in_span[job, span]:
                    zoning.span_efforts[truck, day, span] += sign * zoning.effort[kind, job]
            price = _route_price(zoning, truck, day)
            change += price - zoning.route_prices[truck, day]
            zoning.route_prices[truck, day] = price
    return change


@compiled
def add_all_jobs(zoning: Zoning) -> None:
    """Fill the routes' sums."""
    for job in range(len(zoning.days)):
        add_to_routes(zoning, job, 1)


@compiled
def _neighbours_change(zoning: Zoning, job: int, days: int, truck: int) -> float:
    """How the prices between a job and its neighbours change with these days and this truck."""
    old_days, old_truck, change = zoning.days[job], zoning.truck[job], 0.0
    # The conditions are multiplied in, as the processor cannot guess them at a border.
    for entry in range(zoning.first_neighbour[job], zoning.first_neighbour[job + 1]):
        its_days = zoning.days[zoning.neighbour[entry]]
        its_truck = zoning.truck[zoning.neighbour[entry]]
        parted, was_parted = int(its_truck != truck), int(its_truck != old_truck)
        clashes = parted * (its_days & days != 0) - was_parted * (its_days & old_days != 0)
        change += zoning.days_price[entry] * (int(its_days == old_days) - int(its_days == days))
        change += zoning.truck_price[entry] * (parted - was_parted)
        change += zoning.clash_price[entry] * clashes
    return change


@compiled
def _assign(zoning: Zoning, job: int, pick: int, truck: int) -> float:
    """Give one job a pick and a truck, and return the change in price."""
    old_days, old_truck = zoning.days[job], zoning.truck[job]
    days, keep = zoning.patterns[zoning.choice[job], pick], zoning.keep_days[job]
    change = _neighbours_change(zoning, job, days, truck) + add_to_routes(zoning, job, -1)
    if keep:
        leaves = int(keep == old_days) - int(keep == days)
        change += zoning.keep_days_price[job] * leaves
        zoning.spare_homes[0] -= zoning.homes[job] * leaves
    keep = zoning.keep_truck[job]
    change += zoning.keep_truck_price * (int(keep == old_truck) - int(keep == truck))
    for day in range(zoning.efforts.shape[1]):
        step = (days >> day & 1) - (old_days >> day & 1)
        if step:
            for column in range(zoning.places.shape[1]):
                place, prices = zoning.places[job, column], zoning.place_prices
                count = zoning.place_visits[place, day]
                zoning.place_visits[place, day] = count + step
                change += prices[column, count + step] - prices[column, count]
    zoning.pick[job], zoning.days[job], zoning.truck[job] = pick, days, truck
    return change + add_to_routes(zoning, job, 1)


@inline
def _may_take(zoning: Zoning, job: int, truck: int) -> bool:
    if truck == zoning.truck[job]:
        return True
    return zoning.free_truck[job] and zoning.able[zoning.kind[truck], job]


@compiled
def _move(
    zoning: Zoning, job: int, pick: int, truck: int, guide: int, at: int
) -> tuple[float, int]:
    """Reassign a job, and list what changes from a position on. Returns the price and the end.

    With new days, its tied jobs follow, each to the truck of its like at the guide.
    """
    first, end, change = job, job + 1, 0.0
    if pick != zoning.pick[job]:
        first, end = zoning.first_tied[job], zoning.end_tied[job]
    for tied in range(first, end):
        own, like = zoning.truck[tied], guide + tied - job
        zoning.changed[0, at], zoning.changed[1, at], zoning.changed[2, at] = (
            tied,
            zoning.pick[tied],
            own,
        )
        if tied == job:
            own = truck
        elif zoning.first_tied[guide] <= like < zoning.end_tied[guide]:
            own = zoning.truck[like] if _may_take(zoning, tied, zoning.truck[like]) else own
        change, at = change + _assign(zoning, tied, pick, own), at + 1
    return change, at


@compiled
def _try_patch(
    zoning: Zoning, seed: int, pick: int, truck: int, guide: int, size: int, threshold: float
) -> None:
    """Reassign a job and the nearest like it, unless that costs too much."""
    old_pick, old_truck, changed = zoning.pick[seed], zoning.truck[seed], zoning.changed
    (change, count), moved, at = _move(zoning, seed, pick, truck, guide, 0), 1, 0
    whole_roads = uniform(zoning.random) < WHOLE_ROADS_CHANCE
    while at < count and (moved < size or whole_roads):
        inside, at = changed[0, at], at + 1
        if zoning.stream[inside] != zoning.stream[seed]:
            continue
        for entry in range(zoning.first_neighbour[inside], zoning.first_neighbour[inside + 1]):
            job = zoning.neighbour[entry]
            if moved >= (LARGEST_ZONE if whole_roads and zoning.one_road[entry] else size):
                continue
            if zoning.truck[job] != old_truck or not _may_take(zoning, job, truck):
                continue
            alike = zoning.pick[job] == old_pick and zoning.choice[job] == zoning.choice[seed]
            if pick == old_pick or (alike and zoning.free_days[job]):
                own = zoning.pick[job] if pick == old_pick else pick
                price, count = _move(zoning, job, own, truck, guide, count)
                change, moved = change + price, moved + 1
    if change > threshold or zoning.spare_homes[0] < 0:
        for i in range(count - 1, -1, -1):
            _assign(zoning, changed[0, i], changed[1, i], changed[2, i])


@compiled
def _pick_like(zoning: Zoning, job: int, guide: int) -> int:
    """The pick that gives a job the days of another, or else its own."""
    choice = zoning.choice[job]
    if zoning.free_days[job]:
        if choice == zoning.choice[guide]:
            return zoning.pick[guide]
        for pick in range(zoning.picks[choice]):
            if zoning.patterns[choice, pick] == zoning.days[guide]:
                return pick
    return zoning.pick[job]


@compiled
def anneal_zoning(zoning: Zoning, moves: int, temperature: float) -> None:
    """Try some moves. In most, a job at a border follows a neighbour on the other side."""
    random = zoning.random
    for truck in range(len(zoning.route_prices)):
        for day in range(zoning.route_prices.shape[1]):
            zoning.route_prices[truck, day] = _route_price(zoning, truck, day)
    for _ in range(moves):
        job = guide = zoning.movable[below(random, len(zoning.movable))]
        neighbours = zoning.first_neighbour[job + 1] - zoning.first_neighbour[job]
        if neighbours:
            guide = zoning.neighbour[zoning.first_neighbour[job] + below(random, neighbours)]
        own_pick, own_truck = zoning.pick[job], zoning.truck[job]
        pick, truck, largest = own_pick, zoning.truck[guide], 1
        if zoning.days[guide] != zoning.days[job] or truck != own_truck:
            pick = _pick_like(zoning, job, guide)
            largest = LARGEST_SHIFT if uniform(random) < PATCH_CHANCE else 1
        elif neighbours < 2 or uniform(random) < NEW_ZONE_CHANCE:
            if zoning.free_days[job]:
                pick = below(random, zoning.picks[zoning.choice[job]])
            truck, largest = zoning.trucks[below(random, len(zoning.trucks))], LARGEST_ZONE
        if not _may_take(zoning, job, truck):
            truck = own_truck
        if pick != own_pick and truck != own_truck:  # the move changes either, or both
            part = below(random, 3)
            pick, truck = own_pick if part == 0 else pick, own_truck if part == 1 else truck
        if pick != own_pick or truck != own_truck:
            size = int(largest ** uniform(random))
            threshold = -temperature * math.log(uniform(random))
            _try_patch(zoning, job, pick, truck, guide, size, threshold)
