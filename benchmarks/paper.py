"""The four tables of Ghiani, Musmanno, Paletta and Triki (2005), beside our results.

Their files are not available. Ours follow their recipe, so only averages can be compared.
"""

import time
from dataclasses import replace
from itertools import product
from statistics import mean

import numpy as np

from benchmarks.common import arguments, instances, print_table
from benchmarks.paper_instances import DAYS, optimum, paper_instance
from prpp.model.edges import EdgeList
from prpp.planning.edge_lists.solve import solve_edges
from prpp.planning.search import warm_up
from prpp.solver.control import Control
from prpp.sources.streets.edge_list import read_edge_list

SIZES = 100, 150, 200, 250
# Per value of p in per cent and per size: the average gap in per cent, and seconds.
PUBLISHED = {
    10: ((0.90, 31.2), (0.0, 115.8), (0.50, 396.8), (0.92, 1008.2)),
    20: ((1.04, 32.8), (0.15, 117.8), (0.62, 405.4), (1.52, 1079.6)),
    30: ((2.25, 30.0), (0.83, 124.2), (2.23, 433.4), (2.34, 1069.0)),
    40: ((3.44, 28.8), (1.90, 129.2), (3.50, 428.0), (2.85, 1095.2)),
}
HEADER = [
    "Nodes",
    "Published gap %",
    "Published seconds",
    "Paper's method gap %",
    "Paper's method seconds",
    "Without shortcuts gap %",
    "Search gap %",
    "Search seconds",
]


def timed(edges, best, method, seed):
    """The gap in per cent, and the seconds taken to solve and check."""
    began = time.perf_counter()
    control = Control(seconds=1 if method == "search" else 600, seed=seed)
    cost = solve_edges(edges, days=DAYS, method=method, control=control)["cost"]
    return 100 * (cost / best - 1), time.perf_counter() - began


def without_shortcuts(edges, best):
    """The gap at true costs, when the paper's method is told that daily edges cost 100 times more.

    Its deadhead then follows the bundles, which is where its transfers can remove it.
    """
    dearer = replace(edges, cost=edges.cost * np.where(edges.frequency == DAYS, 100, 1))
    days = solve_edges(dearer, days=DAYS, method="paper", control=Control(seconds=600))["days"]
    cost = sum(edges.cost[step["edge"]] for routes in days for route in routes for step in route)
    return 100 * (cost / best - 1)


def measured(case, seed):
    edges = read_edge_list(case.path)
    paper, search = (timed(edges, case.best, method, seed) for method in ("paper", "search"))
    return *paper, without_shortcuts(edges, case.best), *search


def generated(nodes, p, seed):
    """The search's gap and seconds on a new instance."""
    rows = paper_instance(nodes, p / 100, seed)
    u, v, cost, frequency = np.array(rows).T
    edges = EdgeList(
        title="generated",
        nodes=tuple(map(str, range(nodes))),
        rows=tuple(range(len(rows))),
        u=u,
        v=v,
        cost=cost.astype(float),
        frequency=frequency,
        oneway=np.zeros(len(rows), bool),
        demand=None,
        patterns=((),) * len(rows),
    )
    return timed(edges, optimum(rows), "search", seed)


def means(rows):
    return [mean(map(float, column)) for column in zip(*rows, strict=True)]


def main() -> None:
    options = arguments(__doc__).parse_args()
    warm_up("postman")
    given = []
    for p, published in PUBLISHED.items():
        rows = []
        for nodes, theirs in zip(SIZES, published, strict=True):
            cases = instances(options.data, f"paper/v{nodes}-p{p}-*")
            ours = [measured(case, options.seed) for case in cases]
            given += [result[-2:] for result in ours]
            rows.append([nodes, *theirs, *means(ours)])
        print(f"p = {p / 100}\n")
        print_table(HEADER, [*rows, ["mean", *means(rows)[1:]]])
    seeds = range(5 * options.seed, 5 * options.seed + 5)
    new = [generated(*case) for case in product(SIZES, PUBLISHED, seeds)]
    print_table(
        ["Instances", "Number", "Optimal by the search", "Longest seconds"],
        [
            (name, len(runs), sum(gap == 0 for gap, _ in runs), max(took for _, took in runs))
            for name, runs in (("index", given), ("newly generated", new))
        ],
    )


if __name__ == "__main__":
    main()
