"""A job's days and trucks, and what they cost in wishes about its neighbours."""

import math

from prpp.solver.fleet.search.journal import save
from prpp.solver.fleet.search.records import Record
from prpp.solver.fleet.search.state import SearchState
from prpp.solver.fleet_problem import NO_TRUCK
from prpp.solver.jit import compiled, inline


@inline
def _leaves_kept_days(job: Record, days: int) -> bool:
    return (days != 0) & (job.keep_days != 0) & (job.keep_days != days)


@compiled
def days_price(state: SearchState, number: int, days: int) -> int:
    """What a job pays for having these days. Jobs without days pay and cost nothing."""
    if days == 0:
        return 0
    job = state.jobs[number]
    price = job.keep_days_price * _leaves_kept_days(job, days)
    for entry in range(job.first_neighbour, job.end_neighbour):
        neighbour = state.neighbours[entry]
        other = state.jobs[neighbour.job]
        price += neighbour.days_price * ((other.days != 0) & (other.days != days))
        if other.truck != job.truck and min(other.truck, job.truck) != NO_TRUCK:
            price += neighbour.clash_price * (other.days & days != 0)
    return price


@compiled
def truck_price(state: SearchState, number: int, truck: int) -> int:
    """What a job pays for belonging to this truck. Jobs without one pay and cost nothing."""
    if truck == NO_TRUCK:
        return 0
    job = state.jobs[number]
    place = state.places[number]
    middle = state.territories[state.nodes[job.first_visit].stream, truck]
    east, north = place.x - middle.x, place.y - middle.y
    price = int(place.distance_price * max(0.0, math.sqrt(east**2 + north**2) - middle.radius))
    if place.keep_truck != truck:
        price += place.keep_truck_price
    for entry in range(job.first_neighbour, job.end_neighbour):
        neighbour = state.neighbours[entry]
        other = state.jobs[neighbour.job]
        if other.truck != truck and other.truck != NO_TRUCK:
            price += neighbour.truck_price + neighbour.clash_price * (other.days & job.days != 0)
    return price


@compiled
def set_days(state: SearchState, number: int, days: int) -> None:
    """Record a job's days."""
    job, totals = state.jobs[number], state.totals
    save(state, state.layout.first_job + number)
    totals.wishes += days_price(state, number, days) - days_price(state, number, job.days)
    change = int(_leaves_kept_days(job, days)) - int(_leaves_kept_days(job, job.days))
    totals.changed_homes += job.homes * change
    job.days = days


@compiled
def set_truck(state: SearchState, visit: int, truck: int) -> None:
    """Record a visit's truck. The truck of a job's first visit is the job's own."""
    node, number, totals = state.nodes[visit], state.visits[visit].job, state.totals
    job, given = state.jobs[number], state.visits[visit].given_truck
    save(state, visit)
    if given != NO_TRUCK:
        totals.misplaced += int(truck != given) - int(node.truck != given)
    if visit == job.first_visit:
        save(state, state.layout.first_job + number)
        totals.wishes += truck_price(state, number, truck)
        totals.wishes -= truck_price(state, number, job.truck)
        strangers = 0
        for other in range(visit + 1, job.end_visit):
            its_truck = state.nodes[other].truck
            strangers += int(its_truck != truck) - int(its_truck != job.truck)
        job.truck = truck
    else:
        strangers = int(truck != job.truck) - int(node.truck != job.truck)
    totals.wishes += state.places[number].other_truck_price * strangers
    node.truck = truck
