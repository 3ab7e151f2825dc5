"""One short circuit through some passes, by flow, matching and assignment."""

import math
from collections import defaultdict

import numpy as np
from scipy.optimize import linear_sum_assignment, linprog
from scipy.sparse import csc_array

from prpp.model.arrays import Bools, Ints
from prpp.solver.dijkstra import fill_rows
from prpp.solver.fleet.geometry import divide
from prpp.solver.fleet.instance import Instance
from prpp.solver.fleet.paths.legs import TIME_BITS
from prpp.solver.graph import Graph

CELL_VISITS = 1500  # a circuit needs the legs between all its visits, so more are cut into cells


def order_by_circuits(instance: Instance, kind: int, passes: Ints) -> tuple[Ints, Ints]:
    """Some passes in a good order for a route from the depot, and their states."""
    middles = instance.middles[instance.problem.pass_job]
    count = math.ceil(len(passes) / CELL_VISITS)
    cell = divide(middles[passes], np.ones(len(passes)), np.ones(count))
    cells = [passes[cell == number] for number in np.unique(cell)]
    depot = instance.position[instance.types[kind].depot]
    goals = [*(middles[members].mean(axis=0) for members in cells[1:]), depot]
    length_per_cost = instance.streets.length[instance.edge].mean() / instance.street_cost
    here, pieces = depot, []
    for members, goal in zip(cells, goals, strict=True):
        order, states, onward = circuit(instance, kind, members)
        places = middles[order]
        detour = np.hypot(*(np.roll(places, -1, axis=0) - here).T) + np.hypot(*(places - goal).T)
        last = int((detour - length_per_cost * onward).argmin())
        pieces.append(np.roll([order, states], -last - 1, axis=1))
        here = places[last]
    order, states = np.hstack(pieces)
    return order, states


def circuit(instance: Instance, kind: int, passes: Ints) -> tuple[Ints, Ints, Ints]:
    """The passes in the order of a circuit, their states, and the cost from each to the next."""
    states = instance.states[kind, passes]
    roads = instance.roads.around(states.ravel(), 2 * len(passes) + 50, with_sites=False)
    states = _orient(instance, kind, states, np.union1d(roads.driven[roads.driven >= 0], states))
    leave, enter = roads.leave[states], roads.enter[states]
    legs = np.empty((len(passes), len(passes)), np.int64)
    fill_rows(roads.links, roads.labels(), leave, enter, legs)
    cost = legs - np.maximum(roads.own_leg[leave, None], 0) >> TIME_BITS
    cost[cost < 0] = 2 * cost.max()  # from a state to itself, which takes a whole circuit
    following = _patch(cost, linear_sum_assignment(cost)[1]).tolist()
    order = [0]
    while len(order) < len(passes):
        order.append(following[order[-1]])
    return passes[order], states[order], cost[order, np.roll(order, -1)]


def _orient(instance: Instance, kind: int, states: Ints, drivable: Ints) -> Ints:
    """Choose directions so that little driving makes as many arcs leave each node as reach it.

    A cheapest flow settles what one-way streets force. The passes that it leaves open are made
    even by a matching and then walked (Frederickson's second heuristic for the mixed postman).
    """
    arc_of, profile = instance.state_arc, instance.problem.profiles[instance.types[kind].profile]
    arcs, own = np.unique(arc_of[drivable]), arc_of[states[:, 0]]
    either = arc_of[states[:, 1]] == own ^ 1
    if not either.any():
        return states[:, 0]
    nodes = np.unique([instance.arc_tail[arcs], instance.arc_tail[arcs ^ 1]])

    def ends(some: Ints) -> tuple[Ints, Ints]:
        return np.searchsorted(nodes, instance.arc_tail[some]), np.searchsorted(
            nodes, instance.arc_tail[some ^ 1]
        )

    way = np.zeros(len(own))
    surplus = np.zeros(len(nodes))
    for sign, end in zip((1, -1), ends(own[~either]), strict=True):
        np.add.at(surplus, end, sign)
    if surplus.any():
        columns = np.r_[own[either], arcs]
        signs = np.repeat([-1.0, 1.0], len(columns))
        places = np.concatenate(ends(columns)), np.tile(np.arange(len(columns)), 2)
        flow = linprog(
            np.r_[
                np.zeros(either.sum()),
                profile.drive_cost[arcs >> 1] / instance.street_cost,
            ],
            A_eq=csc_array((signs, places), (len(nodes), len(columns))),
            b_eq=surplus,
            bounds=np.repeat([[-1, 1], [0, np.inf]], [either.sum(), len(arcs)], axis=0),
        )
        if flow.success:
            way[either] = np.rint(flow.x[: either.sum()])

    undecided = either & (way == 0)
    two_way = arcs[(arcs & 1 == 0) & np.isin(arcs ^ 1, arcs)]
    streets = Graph(len(nodes), *ends(two_way), profile.drive_cost[two_way >> 1])
    odd = np.bincount(np.concatenate(ends(own[undecided])), minlength=len(nodes)) % 2 == 1
    forward = _walk(*ends(np.r_[own[undecided], two_way[streets.t_join(odd)]]))
    way[undecided] = np.where(forward[: undecided.sum()], 1, -1)
    return np.where(way < 0, states[:, 1], states[:, 0])


def _walk(u: Ints, v: Ints) -> Bools:
    """Walk an even graph in circuits, and tell for each edge whether it was taken from u to v."""
    leaving = defaultdict(list)
    ends = np.column_stack([u, v]).ravel().tolist()
    for arc, node in enumerate(ends):
        leaving[node].append(arc)
    taken = [-1] * len(u)
    for node in ends[::2]:
        while leaving[node]:
            arc = leaving[node].pop()
            if taken[arc >> 1] < 0:
                taken[arc >> 1], node = arc, ends[arc ^ 1]
    return np.array(taken, np.int64) & 1 == 0


def _patch(cost: Ints, following: Ints) -> Ints:
    """Join the cycles of an assignment, smallest first, by the cheapest swap of two successors."""
    cycle, cycles = np.full(len(following), -1), {}
    for start in range(len(following)):
        members, at = [], start
        while cycle[at] < 0:
            cycle[at] = start
            members.append(at)
            at = following[at]
        if members:
            cycles[start] = members
    while len(cycles) > 1:
        members = cycles.pop(min(cycles, key=lambda key: len(cycles[key])))
        now = cost[np.arange(len(following)), following]
        change = cost[members][:, following] + cost[:, following[members]].T
        change -= now + now[members, None]
        change[:, members] = np.iinfo(np.int64).max
        row, b = divmod(int(change.argmin()), len(following))
        a = members[row]
        following[a], following[b] = following[b], following[a]
        cycle[members] = cycle[b]
        cycles[cycle[b]] += members
    return following
