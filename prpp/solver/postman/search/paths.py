"""Short searches for paths, which touch only the nodes that they reach."""

from prpp.model.arrays import Ints
from prpp.solver.dijkstra import NO_LINK, offer, restart, settle
from prpp.solver.jit import compiled
from prpp.solver.postman.search.plan import WorkingPlan, change, days_at
from prpp.solver.postman.search.streets import Streets, other_end
from prpp.solver.random import below

_BLUR = 8  # a cycle's search multiplies each length by the square of a number up to this


@compiled
def link(streets: Streets, plan: WorkingPlan, piece: int, day: int, reach: int) -> bool:
    """Drive there and back from the first `piece` nodes of the flood to the rest of a day's tour.

    Fails if that lies farther off than `reach`.
    """
    labels = plan.labels
    restart(labels)
    for at in range(piece):
        offer(labels, plan.flood.queue[at], 0, NO_LINK)
    for _ in range(piece + plan.params.most_path_nodes):
        node = settle(labels)
        if node < 0:
            break
        if labels.parent[node] != NO_LINK and days_at(streets, plan, node) & day:
            while labels.parent[node] != NO_LINK:
                edge = labels.parent[node]
                twice = plan.twice[edge] | day
                change(streets, plan, edge, plan.served[edge], plan.once[edge], twice)
                node = other_end(streets, edge, node)
            return True
        for at in range(streets.first[node], streets.first[node + 1]):
            edge = streets.edge_at[at]
            distance = labels.distance[node] + streets.length[edge]
            if distance <= reach:
                offer(labels, streets.node_across[at], distance, edge)
    return False


@compiled
def find_cycle(streets: Streets, plan: WorkingPlan, through: int, cycle: Ints) -> int:
    """Write the edges of a short, random cycle through an edge, and count them; 0 if none is near.

    It leans towards edges that are driven without service, since a move can only save those.
    """
    if streets.bridge[through]:
        return 0
    labels = plan.labels
    restart(labels)
    offer(labels, streets.u[through], 0, through)
    discount = 2 * below(plan.random, 3)  # in bits: deadhead weighs all, a quarter or a sixteenth
    for _ in range(plan.params.most_path_nodes):
        node = settle(labels)
        if node < 0:
            break
        if node == streets.v[through]:
            for size in range(len(cycle)):
                edge = cycle[size] = labels.parent[node]
                if edge == through:
                    return size + 1
                node = other_end(streets, edge, node)
            break
        for at in range(streets.first[node], streets.first[node + 1]):
            edge = streets.edge_at[at]
            if edge != through and not streets.bridge[edge]:
                factor = 1 + below(plan.random, _BLUR)
                weight = (streets.length[edge] + 1) * factor * factor
                if plan.twice[edge] or plan.once[edge] & ~plan.served[edge]:
                    weight >>= discount
                offer(labels, streets.node_across[at], labels.distance[node] + weight, edge)
    return 0


@compiled
def edges_near(streets: Streets, plan: WorkingPlan, centre: int, window: Ints) -> int:
    """Fill `window` with the edges around one that lie at a visited node, and count them."""
    flood, start = plan.flood, streets.u[centre]
    flood.number[0] += 1
    flood.queue[0], flood.seen[start], flood.place[start] = start, flood.number[0], 0
    window[0] = centre
    size, head, queued = 1, 0, 1
    while head < queued:
        node = flood.queue[head]
        for at in range(streets.first[node], streets.first[node + 1]):
            edge, other = streets.edge_at[at], streets.node_across[at]
            if flood.seen[other] != flood.number[0]:
                flood.seen[other], flood.place[other] = flood.number[0], queued
                flood.queue[queued] = other
                queued += 1
            if edge == centre or flood.place[other] < head:
                continue
            if days_at(streets, plan, node) | days_at(streets, plan, other):
                if size == len(window):
                    return size
                window[size] = edge
                size += 1
        head += 1
    return size
