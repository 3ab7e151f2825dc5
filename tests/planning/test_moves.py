import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from prpp.planning.survey.moves import legal_moves
from tests.towns import grid

TOWN = grid(3, 2)
ARCS = range(2 * len(TOWN))


def walks(length):
    found = [(arc,) for arc in ARCS]
    for _ in range(length - 1):
        found = [(*w, arc) for w in found for arc in ARCS if TOWN.tail[arc] == TOWN.head[w[-1]]]
    return found


@given(st.lists(st.sampled_from(walks(2) + walks(3) + walks(4)), max_size=25))
def test_the_graph_holds_exactly_the_walks_without_a_forbidden_run(forbidden):
    moves = legal_moves(TOWN.tail, np.ones(len(ARCS), bool), forbidden=forbidden)
    links = zip(moves.source.tolist(), moves.target.tolist(), strict=True)
    onward = {(source, moves.arc[target]): target for source, target in links}
    for walk in walks(5):
        state = walk[0]
        for arc in walk[1:]:
            state = onward.get((state, arc))
        legal = not any(walk[i : i + len(run)] == run for run in forbidden for i in range(4))
        assert (state is not None) == legal
