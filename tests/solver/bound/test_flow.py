import numpy as np
import pytest
from scipy.optimize import linprog

from prpp.solver.bound.flow import FlowEdges, potentials


@pytest.mark.parametrize("seed", range(20))
def test_the_potentials_prove_the_least_cost(seed):
    random, nodes, count = np.random.default_rng(seed), 12, 30
    tail, head = random.integers(nodes, size=(2, count))
    tail[:nodes], head[:nodes] = np.arange(nodes), np.roll(np.arange(nodes), 1)
    low, high = np.sort(random.integers(-2, 3, (2, count)), axis=0).astype(float)
    forward, backward = random.integers(20, size=(2, count))
    demand = random.random(nodes) * random.integers(3, size=nodes)

    potential = potentials(FlowEdges(tail, head, low, high, forward, backward), demand, 0)

    rise = potential[head] - potential[tail]
    assert ((-backward <= rise) & (rise <= forward)).all()
    entering = (np.eye(nodes)[head] - np.eye(nodes)[tail]).T[1:]
    least = linprog(
        np.r_[np.zeros(count), forward, backward],
        A_eq=np.hstack([entering, entering, -entering]),
        b_eq=demand[1:],
        bounds=[*zip(low, high, strict=True), *[(0, None)] * 2 * count],
    ).fun
    proven = demand @ potential - np.maximum(rise * low, rise * high).sum()
    assert proven == pytest.approx(least, abs=1e-3)
