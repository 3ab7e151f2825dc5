"""Keep each day in one piece after a move.

A piece that breaks off is dropped if it serves nothing, handed to other days that pass by if its
patterns allow, and otherwise linked to the rest.
"""

from prpp.solver.jit import compiled, count_bits
from prpp.solver.postman.search.paths import link
from prpp.solver.postman.search.plan import (
    WorkingPlan,
    change,
    days_at,
    driven,
    driven_before,
    link_days,
)
from prpp.solver.postman.search.streets import Streets, best_pattern, other_end
from prpp.solver.random import below

# What the search for a loose piece returns in place of its size.
_WHOLE = 0
_UNKNOWN = -1


@compiled
def mend(streets: Streets, plan: WorkingPlan, allowance: int) -> bool:
    """Whether a few repairs leave all days connected, and the move at most `allowance` longer."""
    whole, repairs = 0, plan.params.most_repairs
    while True:
        days = _days_changed(plan) & ~whole
        if not days:
            return plan.journal.added[0] <= allowance
        day = days & -days
        _trim(streets, plan, day)
        piece = _loose_piece(streets, plan, day)
        if piece == _WHOLE:
            whole |= day
            continue
        repairs -= 1
        if piece == _UNKNOWN or repairs < 0:
            return False
        moved = _hand_over(streets, plan, piece, day)
        whole &= ~moved
        reach = (allowance - plan.journal.added[0]) >> 1
        if not moved and not link(streets, plan, piece, day, reach):
            return False


@compiled
def _days_changed(plan: WorkingPlan) -> int:
    days = 0
    for row in range(plan.journal.rows[0]):
        edge = plan.journal.edge[row]
        days |= driven_before(plan, edge) ^ driven(plan, edge)
    return days


@compiled
def _trim(streets: Streets, plan: WorkingPlan, day: int) -> None:
    """Remove links that the move has left leading nowhere."""
    for end in range(2 * plan.journal.rows[0]):
        edge = plan.journal.edge[end >> 1]
        if not day & driven_before(plan, edge) & ~driven(plan, edge):
            continue
        node = streets.v[edge] if end & 1 else streets.u[edge]
        while True:
            edge = _only_edge(streets, plan, node, day)
            if edge < 0 or plan.served[edge] & day:
                break
            twice = plan.twice[edge] & ~day
            change(streets, plan, edge, plan.served[edge], plan.once[edge], twice)
            node = other_end(streets, edge, node)


@compiled
def _only_edge(streets: Streets, plan: WorkingPlan, node: int, day: int) -> int:
    """The one edge by which a day's tour reaches a node, or -1 if there are none or several."""
    only = -1
    for at in range(streets.first[node], streets.first[node + 1]):
        edge = streets.edge_at[at]
        if driven(plan, edge) & day:
            if only >= 0:
                return -1
            only = edge
    return only


@compiled
def _loose_piece(streets: Streets, plan: WorkingPlan, day: int) -> int:
    """Put the nodes of one piece of a broken day at the head of the queue, and count them.

    Searches spread from all ends of changed edges until they have met, or one has run out.
    """
    flood = plan.flood
    flood.number[0] += 1
    queued, anchored = _seed(streets, plan, day)
    searches = queued + (not anchored)
    for head in range(plan.params.most_piece_nodes):
        if searches <= 1:
            return _WHOLE
        node = flood.queue[head]
        leader = _leader(plan, node)
        for at in range(streets.first[node], streets.first[node + 1]):
            edge, other = streets.edge_at[at], streets.node_across[at]
            if not driven(plan, edge) & day:
                continue
            if flood.seen[other] != flood.number[0]:
                flood.seen[other], flood.leader[other] = flood.number[0], leader
                flood.waiting[leader] += 1
                flood.queue[queued] = other
                queued += 1
            elif _leader(plan, other) != leader:
                met = _leader(plan, other)
                flood.leader[met] = leader
                flood.waiting[leader] += flood.waiting[met]
                searches -= 1
        flood.waiting[leader] -= 1
        if searches > 1 and flood.waiting[leader] == 0:
            size = 0
            for at in range(head + 1):
                if _leader(plan, flood.queue[at]) == leader:
                    flood.queue[size] = flood.queue[at]
                    size += 1
            return size
    return _UNKNOWN


@compiled
def _seed(streets: Streets, plan: WorkingPlan, day: int) -> tuple[int, bool]:
    """Queue the visited ends of changed edges. Also says whether they touch the day's old tour."""
    flood = plan.flood
    queued, anchored = 0, plan.empty_days[0] & day
    for end in range(2 * plan.journal.rows[0]):
        edge = plan.journal.edge[end >> 1]
        if not day & (driven_before(plan, edge) ^ driven(plan, edge)):
            continue
        node = streets.v[edge] if end & 1 else streets.u[edge]
        if not anchored:
            for at in range(streets.first[node], streets.first[node + 1]):
                anchored |= driven_before(plan, streets.edge_at[at]) & day
        if flood.seen[node] != flood.number[0] and days_at(streets, plan, node) & day:
            flood.seen[node], flood.leader[node] = flood.number[0], node
            flood.waiting[node] = 1
            flood.queue[queued] = node
            queued += 1
    return queued, anchored != 0


@compiled
def _leader(plan: WorkingPlan, node: int) -> int:
    flood = plan.flood
    while flood.leader[node] != node:
        above = flood.leader[node]
        flood.leader[node] = flood.leader[above]
        node = above
    return node


@compiled
def _hand_over(streets: Streets, plan: WorkingPlan, piece: int, day: int) -> int:
    """Take a loose piece off a day. Returns the days that this changes: none if it must stay."""
    # The piece moves as its most often served edge does, the guide: from `source` to `target`.
    passing, source, guide = plan.empty_days[0], day, -1
    for index in range(piece):
        node = plan.flood.queue[index]
        for at in range(streets.first[node], streets.first[node + 1]):
            edge = streets.edge_at[at]
            passing |= driven(plan, edge)
            if plan.served[edge] & day:
                if best_pattern(streets, edge, passing, passing, day) < 0:
                    return 0
                if count_bits(plan.served[edge]) >= count_bits(source):
                    source, guide = plan.served[edge], edge
    target = 0
    if guide >= 0:
        # A random half of the days that pass is preferred. There may be up to 60 of them.
        preferred = passing & (below(plan.random, 1 << 30) * ((1 << 30) + 1))
        target = best_pattern(streets, guide, passing, preferred, day)
        if target & ~passing:
            return 0
    moved = 0
    for index in range(piece):
        node = plan.flood.queue[index]
        for at in range(streets.first[node], streets.first[node + 1]):
            edge = streets.edge_at[at]
            if driven(plan, edge) & day:
                moved |= _move(streets, plan, edge, day, source, target)
    return moved


@compiled
def _move(
    streets: Streets, plan: WorkingPlan, edge: int, day: int, source: int, target: int
) -> int:
    """Take one edge of a piece off a day. Returns the days on which its driving changes."""
    served, once = plan.served[edge], plan.once[edge]
    before = driven(plan, edge)
    links = link_days(plan, edge)
    if once & day:
        once ^= source ^ target
    elif links & day:
        links = links & ~source | target
    served = best_pattern(streets, edge, once | links, target if served & day else served, day)
    change(streets, plan, edge, served, once, (served | links) & ~once)
    return before ^ (served | once | links)
