"""One day with every street required, against networkx's matching on all pairs of odd nodes."""

import time
from itertools import combinations

import networkx as nx
import numpy as np

from benchmarks.common import arguments, instances, print_table
from prpp.solver import postman
from prpp.solver.control import Control
from prpp.solver.problem import Problem
from prpp.sources.streets.edge_list import read_edge_list


def by_networkx(nodes, u, v, length):
    """The length of a Chinese postman's circuit."""
    graph = nx.MultiGraph()
    graph.add_weighted_edges_from(zip(u.tolist(), v.tolist(), length.tolist(), strict=True))
    odd = [node for node, degree in graph.degree if degree % 2]
    distance = {node: nx.single_source_dijkstra_path_length(graph, node) for node in odd}
    pairs = nx.Graph((a, b, {"weight": distance[a][b]}) for a, b in combinations(odd, 2))
    graph.add_weighted_edges_from((a, b, distance[a][b]) for a, b in nx.min_weight_matching(pairs))
    return sum(graph.edges[step]["weight"] for step in nx.eulerian_circuit(graph, keys=True))


def by_prpp(nodes, u, v, length):
    """The same, with the route in driving order and its proof."""
    problem = Problem(nodes=nodes, u=u, v=v, length=length, days=1, choice=0 * u, patterns=((1,),))
    return postman.solve(problem, Control()).distance


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--town", default="herrenberg")
    options = parser.parse_args()
    (town,) = instances(options.data, f"towns/{options.town}.csv")
    edges = read_edge_list(town.path)
    streets = len(edges.nodes), edges.u, edges.v, edges.cost.astype(np.int64)
    star = 4, np.zeros(3, np.int64), np.arange(1, 4), np.ones(3, np.int64)
    results = {}
    for name, method in ("networkx", by_networkx), ("prpp", by_prpp):
        method(*star)  # so that no import is timed
        began = time.perf_counter()
        results[name] = method(*streets), 1000 * (time.perf_counter() - began)
    print_table(
        ["Method", "Cost", "Milliseconds", "Times as fast"],
        [
            (name, cost, ms, round(results["networkx"][1] / ms))
            for name, (cost, ms) in results.items()
        ],
    )


if __name__ == "__main__":
    main()
