"""Edge lists with a capacity, tips, windows or patterns, against published costs and PyVRP.

PyVRP runs afterwards for the same time, once on each worker, and its best run counts. It is not an
arc routing solver: each street becomes a group of two clients. For the waste routes, its costs
are those that their index gives. For the windows, the reference is PyVRP's cost.
"""

import multiprocessing
import os
from argparse import Namespace
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from fnmatch import fnmatch
from functools import partial
from statistics import mean

import numpy as np
from scipy.sparse.csgraph import csgraph_from_dense, dijkstra

from benchmarks import records
from benchmarks.common import Instance, arguments, instances, print_table
from prpp.planning.search import warm_up
from prpp.sources.streets.edge_list import read_edge_list

# Each set's files and its seconds.
SETS = {
    "gdb": ("capacitated/gdb*", 5),
    "egl": ("capacitated/egl-[es]*", 30),
    "egl-g": ("capacitated/egl-g*", 60),
    "beijing": ("capacitated/Beijing*", 120),
    "danish": ("danish/*", 120),
    "waste": ("waste/*", 20),
    "windows": ("windows/*", 10),
    "irregular": ("irregular/*", 10),
}
# PyVRP's tables grow with the square of the streets, and take gigabytes a run at this many.
MOST_PYVRP_STREETS = 4000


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


def fits_pyvrp(instance: Instance) -> bool:
    streets = np.count_nonzero(read_edge_list(instance.path).frequency)
    plain = instance.path.parent.name in ("capacitated", "danish")
    return plain and streets <= MOST_PYVRP_STREETS


def measured(instance: Instance, seconds: float, options: Namespace, pool: Executor) -> list[float]:
    """Our mean cost over the seeds, and then PyVRP's if it runs."""
    ours, theirs = [], []
    for seed in range(options.seed, options.seed + options.seeds):
        limit = {"iterations": options.iterations} if options.iterations else {"seconds": seconds}
        solution = instance.solve(workers=options.workers, seed=seed, **limit)
        ours.append(solution["cost"])
        if options.keep:
            records.keep(instance, solution)
        if not (options.no_pyvrp or options.iterations) and fits_pyvrp(instance):
            seeds = range(seed * options.workers, (seed + 1) * options.workers)
            theirs.append(min(pool.map(partial(pyvrp_cost, instance, seconds), seeds)))
    if instance.pyvrp is not None:
        theirs = [instance.pyvrp]
    return [mean(costs) for costs in (ours, theirs) if costs]


def rows(
    chosen: list[Instance], seconds: float, options: Namespace, pool: Executor
) -> Iterator[tuple[object, ...]]:
    gaps: tuple[list[float], list[float]] = [], []
    for instance in chosen:
        costs, cells = measured(instance, seconds, options, pool), ["", "", "", ""]
        for column, cost in enumerate(costs):
            gaps[column].append(instance.gap(cost))
            cells[2 * column : 2 * column + 2] = f"{cost:,.0f}", f"{instance.gap(cost):.2f}"
        yield instance.name, instance.best, *cells, "yes" * (min(costs) < costs[0])
    for name, summary in ("mean", mean), ("worst", max):
        ours, theirs = (f"{summary(column):.2f}" if column else "" for column in gaps)
        yield name, "", "", ours, "", theirs, ""


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--sets", nargs="+", choices=SETS, default=list(SETS))
    parser.add_argument("--instances", default="*", help="a pattern, such as 'egl-?1-*'")
    parser.add_argument("--seconds", type=float, help="in place of each set's own time")
    parser.add_argument("--iterations", type=int, help="in place of any time, and without PyVRP")
    parser.add_argument("--seeds", type=int, default=3, help="how many, from --seed on")
    parser.add_argument("--workers", type=int, default=os.cpu_count())
    parser.add_argument("--no-pyvrp", action="store_true")
    parser.add_argument("--keep", action="store_true", help="write new best solutions to records/")
    options = parser.parse_args()
    counted = options.iterations
    warm_up("truck")
    header = ["Instance", "Best published", "prpp", "Gap %", "PyVRP", "Gap %", "Lost to PyVRP"]
    with ProcessPoolExecutor(options.workers, multiprocessing.get_context("spawn")) as pool:
        for name in options.sets:
            pattern, seconds = SETS[name][0], options.seconds or SETS[name][1]
            known = instances(options.data, pattern)
            if chosen := [i for i in known if fnmatch(i.name, options.instances)]:
                limit = f"{counted:,} iterations" if counted else f"{seconds:g} s"
                print(f"{name}, {limit}, {options.workers} workers, {options.seeds} seeds\n")
                print_table(header, rows(chosen, seconds, options, pool))


if __name__ == "__main__":
    main()
