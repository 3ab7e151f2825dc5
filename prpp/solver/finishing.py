"""Reordering a route so that its streets are finished, without driving another metre.

A route is a trail through a fixed set of streets. A stop at a tip is a step that ends where it
begins, so work may pass from one trip to another while the payload allows.
Three moves keep the set of streets:

- Where a street is driven twice, the other pass collects.
- Two stretches that begin at one junction and end at one junction change places. A special case
  moves a loop to another visit of any junction on it.
- A loop is driven the other way round.

Simulated annealing weighs the turns against the number of runs of collecting, and against the time
that passes between blocks of one street. Every price is in seconds.
"""

from typing import NamedTuple

import numpy as np

from prpp.model.arrays import Bools, Floats, Ints
from prpp.solver.jit import compiled, inline
from prpp.solver.random import Generator, below, generator, uniform

STOP = -1  # in place of an arc: a depot or a tip, which a truck may leave in any direction
NO_PASS = -1
_NOWHERE = -1

FIRST_TEMPERATURE, LAST_TEMPERATURE = 12.0, 1.0
# The shares of the moves. The rest reverse a loop.
SWITCH_SHARE, EXCHANGE_SHARE = 0.4, 0.45
LONGEST_SWITCH = 8  # steps
MOST_SAVED_IN_TURNS = 45.0  # a move that is further from being accepted is not looked at again


class TruckGraph(NamedTuple):
    """One truck type's streets and turn graph; see `TurnGraph`."""

    head: Ints  # per arc
    drive_seconds: Floats  # per street
    fresh_state: Ints  # per arc, its state after a stop, or -1
    arc: Ints
    first: Ints
    to: Ints
    turn_price: Floats  # per link
    turn_seconds: Floats


class Trail(NamedTuple):
    """A route's steps between two STOPs, and what is known of its collecting passes."""

    arcs: Ints
    passes: Ints  # per step, the pass that it makes, or NO_PASS
    seconds: Floats  # per pass
    kg: Floats  # per pass
    ways: Bools  # per pass and direction of its street: it may be made that way
    partner: Ints  # per pass, the one along the other kerb that must run against it, or NO_PASS


class Prices(NamedTuple):
    """What a crew would give for a tidier order, and what its truck can do."""

    run: float  # for each run of collecting
    come_back: float  # for two blocks of a street with `come_back_seconds` or more between them
    come_back_seconds: float
    u_turn_seconds: float
    payload_kg: float


class _Search(NamedTuple):
    """The annealing of the steps low:high, whose first trip begins at step `trip`."""

    roads: TruckGraph
    trail: Trail
    pairs: Ints  # of passes that should be close in time
    begins: Floats  # per pass, a work array
    step_of: Ints  # per pass, a work array
    kept: Ints  # rows of arcs and passes: the accepted order
    best: Ints  # the same for the best order
    random: Generator
    prices: Prices
    trip: int
    origin: int  # the junction before step `low`
    low: int
    high: int


def finish(
    roads: TruckGraph,
    trail: Trail,
    steps: range,
    pairs: Ints,
    prices: Prices,
    spare_seconds: float,
    moves: int,
) -> float:
    """Reorder some steps in place, and return the seconds that this adds.

    If a tip lies among them, they must be whole trips of one stream, but for the last tip. The
    steps before and after them stay. No more than `spare_seconds` are added.
    """
    order = np.array([trail.arcs, trail.passes])
    search = _Search(
        roads=roads,
        trail=trail,
        pairs=np.ascontiguousarray(pairs),
        begins=np.zeros(len(trail.seconds)),
        step_of=np.zeros(len(trail.seconds), np.int64),
        kept=order,
        best=order.copy(),
        random=generator(0),
        prices=prices,
        trip=int(np.flatnonzero(trail.arcs[: steps.start] == STOP)[-1]) + 1,
        origin=int(roads.head[next(arc for arc in trail.arcs[steps.start :] if arc != STOP) ^ 1]),
        low=steps.start,
        high=steps.stop,
    )
    added = _anneal(search, float(spare_seconds), moves)
    trail.arcs[:], trail.passes[:] = search.best
    return added


def warm_up() -> None:
    """Compile the annealing on a single street that is driven there and back."""
    both, free = np.array([0, 1]), np.zeros(2)
    roads = TruckGraph(1 - both, np.ones(1), both, both, np.arange(3), 1 - both, free, free)
    trail = Trail(
        arcs=np.array([STOP, 0, 1, STOP]),
        passes=np.array([NO_PASS, 0, NO_PASS, NO_PASS]),
        seconds=np.ones(1),
        kg=np.ones(1),
        ways=np.ones((1, 2), bool),
        partner=np.array([NO_PASS]),
    )
    finish(
        roads, trail, range(1, 3), np.zeros((0, 2), np.int64), Prices(1.0, 1.0, 1.0, 1.0, 1.0), 0, 1
    )


@compiled
def _anneal(search: _Search, spare_seconds: float, moves: int) -> float:
    turns, first_seconds = _turns(search)
    price = best_price = turns + _untidiness(search)
    if price == np.inf:
        return 0.0
    seconds = best_seconds = first_seconds
    temperature = FIRST_TEMPERATURE
    cooling = (LAST_TEMPERATURE / FIRST_TEMPERATURE) ** (1 / max(moves, 1))
    for _ in range(moves):
        temperature *= cooling
        draw = uniform(search.random)
        if draw < SWITCH_SHARE:
            moved = _switch_passes(search)
        elif draw < SWITCH_SHARE + EXCHANGE_SHARE:
            moved = _exchange(search)
        else:
            moved = _reverse(search)
        if not moved:
            continue
        limit = price - temperature * np.log(uniform(search.random))
        untidiness, new_turns, new_seconds = _untidiness(search), turns, seconds
        if draw >= SWITCH_SHARE and turns + untidiness <= limit + MOST_SAVED_IN_TURNS:
            new_turns, new_seconds = _turns(search)
        new_price = new_turns + untidiness
        if new_price > limit or new_seconds > first_seconds + spare_seconds + 1e-6:
            _restore(search)
            continue
        price, turns, seconds = new_price, new_turns, new_seconds
        _save(search, search.kept)
        if price < best_price - 1e-6:
            best_price, best_seconds = price, seconds
            _save(search, search.best)
    return best_seconds - first_seconds


@compiled
def _turns(search: _Search) -> tuple[float, float]:
    """The price and the time of the turns in the steps' trips; infinite if one is forbidden."""
    roads, arcs = search.roads, search.trail.arcs
    state, price, seconds = _NOWHERE, 0.0, 0.0
    for step in range(search.trip, len(arcs)):
        if arcs[step] == STOP:
            if step >= search.high:
                break
            continue
        if arcs[step - 1] == STOP:
            state = roads.fresh_state[arcs[step]]
            if state < 0:
                return np.inf, np.inf
            continue
        link, beyond = roads.first[state], roads.first[state + 1]
        while link < beyond and roads.arc[roads.to[link]] != arcs[step]:
            link += 1
        if link == beyond:
            return np.inf, np.inf
        state = roads.to[link]
        price += roads.turn_price[link]
        seconds += roads.turn_seconds[link]
    return price, seconds


@compiled
def _untidiness(search: _Search) -> float:
    """The price of the runs and the come-backs; infinite if a trip is too heavy or empty.

    Half of a come-back's price grows with the time between the blocks, which shows the annealing
    the way. The other half falls due at once.
    """
    arcs, passes, prices = search.trail.arcs, search.trail.passes, search.prices
    clock, runs, load, runs_before = 0.0, 0, 0.0, 0
    for step in range(search.low, search.high):
        if arcs[step] == STOP:
            if runs == runs_before:
                return np.inf
            load, runs_before = 0.0, runs
            continue
        if arcs[step] == arcs[step - 1] ^ 1:
            clock += prices.u_turn_seconds
        made = passes[step]
        if made == NO_PASS:
            clock += search.roads.drive_seconds[arcs[step] >> 1]
            continue
        if passes[step - 1] == NO_PASS:
            runs += 1
        search.begins[made] = clock
        clock += search.trail.seconds[made]
        load += search.trail.kg[made]
        if load > prices.payload_kg:
            return np.inf
    if runs_before and runs == runs_before:
        return np.inf
    if passes[search.high] != NO_PASS and passes[search.high - 1] == NO_PASS:
        runs += 1
    come_backs = 0.0
    for pair in range(len(search.pairs)):
        one, other = search.pairs[pair, 0], search.pairs[pair, 1]
        if search.begins[other] < search.begins[one]:
            one, other = other, one
        gap = search.begins[other] - search.begins[one] - search.trail.seconds[one]
        come_backs += 1.0 if gap >= prices.come_back_seconds else gap / prices.come_back_seconds / 2
    return prices.run * runs + prices.come_back * come_backs


@compiled
def _switch_passes(search: _Search) -> bool:
    """Let other passes of their streets do the collecting of a few steps in a row."""
    arcs, passes, trail = search.trail.arcs, search.trail.passes, search.trail
    first, switched = search.low + below(search.random, search.high - search.low), False
    beyond = min(first + 1 + below(search.random, LONGEST_SWITCH), search.high)
    for step in range(first, beyond):
        made, found, seen = search.kept[1, step], _NOWHERE, 0
        if made == NO_PASS:
            continue
        for other in range(search.low, search.high):
            if arcs[other] >> 1 != arcs[step] >> 1 or passes[other] != NO_PASS:
                continue
            turned = trail.partner[made] == NO_PASS and trail.ways[made, arcs[other] & 1]
            if arcs[other] == arcs[step] or turned:
                seen += 1
                if below(search.random, seen) == 0:
                    found = other
        if found != _NOWHERE:
            passes[step], passes[found], switched = NO_PASS, made, True
    return switched


@compiled
def _exchange(search: _Search) -> bool:
    """Swap the stretches a:b and c:d, where steps a and c begin at one junction, as do b and d."""
    a = search.low + below(search.random, search.high - search.low)
    c = _same_junction(search, a)
    if c == _NOWHERE:
        return False
    a, c = min(a, c), max(a, c)
    b = c if below(search.random, 2) else a + 1 + below(search.random, c - a)
    d = _same_junction(search, b)
    if d < a and d != _NOWHERE and b < c:
        a, b, c, d = d, a, b, c
    elif d <= c:
        return False
    target = _copy(search, c, d, a)
    target = _copy(search, b, c, target)
    _copy(search, a, b, target)
    return True


@compiled
def _reverse(search: _Search) -> bool:
    """Drive a loop the other way round, if each of its passes may be made that way."""
    trail, kept = search.trail, search.kept
    one = search.low + below(search.random, search.high - search.low)
    other = _same_junction(search, one)
    if other == _NOWHERE:
        return False
    first, beyond = min(one, other), max(one, other)
    # The passes along a street's two kerbs stay opposite only if both lie in the loop.
    for step in range(first, beyond):
        if kept[1, step] != NO_PASS:
            search.step_of[kept[1, step]] = step
    for step in range(first, beyond):
        made = kept[1, step]
        if made == NO_PASS:
            continue
        if not trail.ways[made, (kept[0, step] ^ 1) & 1]:
            return False
        partner = trail.partner[made]
        if partner != NO_PASS:
            at = search.step_of[partner]
            if not (first <= at < beyond and kept[1, at] == partner):
                return False
    for step in range(first, beyond):
        mirrored = first + beyond - 1 - step
        trail.arcs[step] = STOP if kept[0, mirrored] == STOP else kept[0, mirrored] ^ 1
        trail.passes[step] = kept[1, mirrored]
    return True


@compiled
def _same_junction(search: _Search, step: int) -> int:
    """Another step, at random, before which the truck is at the same junction."""
    junction, found, seen = _junction_before(search, step), _NOWHERE, 0
    for other in range(search.low, search.high + 1):
        if other != step and _junction_before(search, other) == junction:
            seen += 1
            if below(search.random, seen) == 0:
                found = other
    return found


@inline
def _junction_before(search: _Search, step: int) -> int:
    # No trip is empty, so a stop follows a street.
    if step == search.low:
        return search.origin
    arc = search.kept[0, step - 1]
    return search.roads.head[search.kept[0, step - 2] if arc == STOP else arc]


@compiled
def _copy(search: _Search, first: int, beyond: int, target: int) -> int:
    """Put some accepted steps in a new place, and return the place after them."""
    for step in range(first, beyond):
        search.trail.arcs[target + step - first] = search.kept[0, step]
        search.trail.passes[target + step - first] = search.kept[1, step]
    return target + beyond - first


@inline
def _restore(search: _Search) -> None:
    _copy(search, search.low, search.high, search.low)


@compiled
def _save(search: _Search, order: Ints) -> None:
    for step in range(search.low, search.high):
        order[0, step], order[1, step] = search.trail.arcs[step], search.trail.passes[step]
