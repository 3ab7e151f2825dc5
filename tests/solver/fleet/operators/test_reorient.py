import numpy as np

from prpp.solver.fleet.params import OperatorShares, SearchParams
from prpp.solver.fleet.paths.oracle import leg_between
from prpp.solver.fleet.search.anneal import anneal
from tests.solver.fleet.operators.trials import HOT, busy_town, searcher_for


def test_no_visit_that_a_move_has_shifted_is_cheaper_the_other_way():
    shares = OperatorShares(*(float(name == "cycle_transfer") for name in OperatorShares._fields))
    instance = busy_town().instance(SearchParams(operators=shares))
    state, judged = searcher_for(instance)[0].state, 0
    for _ in range(60):
        followed = state.nodes["next"].copy()
        anneal(state, 1, HOT * instance.street_cost)
        for visit in np.flatnonzero((state.nodes["next"] != followed)[: len(state.visits)]):
            node, service = state.nodes[visit], state.services[0, visit]
            before, after = state.nodes[node["previous"]], state.nodes[node["next"]]
            legs = [
                leg_between(state.oracle, int(before["leave"]), int(enter))
                + leg_between(state.oracle, int(leave), int(after["enter"]))
                for enter, leave in zip(service["enter"], service["leave"], strict=True)
            ]
            assert legs[node["way"]] == min(legs)
            judged += 1
    assert judged > 20
