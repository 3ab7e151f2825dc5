"""Capacitated arc routing on one worker, with PyVRP in a second process for the same time."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from fnmatch import fnmatch
from statistics import mean

import numpy as np
from scipy.sparse.csgraph import csgraph_from_dense, dijkstra

from benchmarks.common import Instance, arguments, instances, print_table
from prpp.planning.search import warm_up
from prpp.sources.streets.edge_list import read_edge_list

# Each set's files, its seconds, and whether PyVRP runs too.
SETS = {
    "gdb": ("gdb*", 5, False),
    "egl": ("egl-[es]*", 30, True),
    "egl-g": ("egl-g*", 60, True),
    "beijing": ("Beijing*", 60, False),
}


def pyvrp_cost(instance: Instance, seconds: float, seed: int) -> float:
    """Each street is a group of two clients, one per direction. Setting up is off the clock."""
    import pyvrp

    edges = read_edge_list(instance.path)
    direct = np.full((len(edges.nodes),) * 2, np.inf)
    np.minimum.at(direct, (edges.u, edges.v), edges.cost)
    between = dijkstra(csgraph_from_dense(direct, null_value=np.inf), directed=False)
    streets, depot = np.flatnonzero(edges.frequency), edges.nodes.index(instance.depot)
    ends = np.column_stack([edges.u, edges.v])[streets]
    enter, leave = np.r_[depot, ends.ravel()], np.r_[depot, ends[:, ::-1].ravel()]
    distance = between[leave][:, enter].astype(np.int64)
    np.fill_diagonal(distance, 0)
    demand = np.repeat(edges.demand[streets], 2).astype(int).tolist()
    data = pyvrp.ProblemData(
        locations=[pyvrp.Location(0, 0) for _ in enter],
        clients=[
            pyvrp.Client(i + 1, delivery=[load], required=False, group=i // 2)
            for i, load in enumerate(demand)
        ],
        depots=[pyvrp.Depot(0)],
        vehicle_types=[pyvrp.VehicleType(len(streets), capacity=[instance.capacity])],
        distance_matrices=[distance],
        duration_matrices=[np.zeros_like(distance)],
        groups=[pyvrp.ClientGroup([2 * s, 2 * s + 1]) for s in range(len(streets))],
    )
    result = pyvrp.solve(data, pyvrp.stop.MaxRuntime(seconds), seed=seed, collect_stats=False)
    return result.cost() + edges.cost[streets].sum()


def rows(chosen: list[Instance], seconds: float, seed: int, rival: ProcessPoolExecutor | None):
    gaps = []
    for instance in chosen:
        theirs = rival and rival.submit(pyvrp_cost, instance, seconds, seed)
        costs = [instance.solve(seconds=seconds, workers=1, seed=seed)["cost"]]
        costs += [theirs.result()] if theirs else []
        gaps.append([instance.gap(cost) for cost in costs])
        cells = [cell for cost in costs for cell in (f"{cost:,.0f}", instance.gap(cost))]
        yield instance.name, instance.best, *cells
    columns = list(zip(*gaps, strict=True))
    yield "mean", "", *(cell for column in columns for cell in ("", mean(column)))
    reached = [f"{sum(gap <= 0 for gap in column)} of {len(gaps)}" for column in columns]
    yield "best known reached", "", *(cell for count in reached for cell in (count, ""))


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--sets", nargs="+", choices=SETS, default=["gdb", "egl", "egl-g"])
    parser.add_argument("--instances", default="*", help="a pattern, such as 'egl-?1-*'")
    parser.add_argument("--seconds", type=float, help="in place of each set's own time")
    parser.add_argument("--no-pyvrp", action="store_true")
    options = parser.parse_args()
    warm_up("truck")
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        for name in options.sets:
            pattern, seconds, compared = SETS[name]
            seconds, compared = options.seconds or seconds, compared and not options.no_pyvrp
            known = instances(options.data, f"capacitated/{pattern}")
            if chosen := [i for i in known if fnmatch(i.name, options.instances)]:
                print(f"{name}, {seconds:g} s, one worker\n")
                header = ["Instance", "Best known", "prpp", "Gap %"]
                header += ["PyVRP", "Gap %"] * compared
                print_table(header, rows(chosen, seconds, options.seed, pool if compared else None))


if __name__ == "__main__":
    main()
