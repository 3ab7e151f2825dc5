"""How far the bounds lie below the best known costs, and below our own plans for towns."""

import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import prpp
from benchmarks.common import Instance, arguments, instances, print_table
from benchmarks.timing import marked_by_class
from prpp.solver import bound
from prpp.solver.bound.budget import work_for
from prpp.solver.control import Control
from prpp.solver.problem import Problem
from prpp.sources.streets.edge_list import read_edge_list

# Each set's files, and the time limit of the search whose share the bound gets.
SETS = {
    "gdb": ("capacitated/gdb*", 20),
    "egl": ("capacitated/egl*", 20),
    "beijing": ("capacitated/Beijing*", 120),
    "danish": ("danish/*", 120),
}
TOWNS = {
    "demo": 8,
    "de-herrenberg": 35,
    "us-cobb-county": 35,
    "li-liechtenstein": 35,
    "us-portland": 35,
    "us-columbus": 60,
    "pt-porto": 180,
}


def bound_of(instance: Instance, seconds: float) -> int:
    """The bound that `prpp solve` gives for a capacitated instance of one day, with no search."""
    edges = read_edge_list(instance.path)
    problem = Problem(
        nodes=len(edges.nodes),
        u=edges.u,
        v=edges.v,
        length=edges.cost.astype(np.int64),
        days=1,
        choice=edges.frequency - 1,
        patterns=((1,),),
        depot=edges.nodes.index(instance.depot),
    )
    budget = bound.Budget(work_for(Control(seconds=seconds)))
    demand = edges.demand.astype(np.int64)
    return bound.edge_list_bound(problem, budget, demand=demand, capacity=instance.capacity)


def instance_rows(chosen: list[Instance], seconds: float) -> Iterator[list[object]]:
    """A row for each instance, and one with the mean."""
    gaps = []
    for instance in chosen:
        before = time.process_time()
        proven = bound_of(instance, seconds)
        gaps.append(100 * (instance.best / proven - 1))
        yield [instance.name, instance.best, proven, gaps[-1], time.process_time() - before]
    yield ["Mean", "", "", float(np.mean(gaps)), ""]


def town_row(data: Path, name: str, seconds: float, seed: int, workers: int | None) -> list[object]:
    """Plan a town for trucks, and compare the plan with its proof."""
    if name == "demo":
        town = prpp.load(name)
    else:
        town = marked_by_class(prpp.load(next((data / "osm").glob(f"{name}.osm*"))))
    totals = prpp.totals(prpp.plan_week(town, seconds=seconds, seed=seed, workers=workers))
    row: list[object] = [name, seconds]
    for figure in ("hours", "km"):
        proven = totals[f"lower_bound_{figure}"]
        row += [round(totals[figure]), round(proven), 100 * (totals[figure] / proven - 1)]
    return [*row, totals["trucks"], totals["lower_bound_trucks"]]


def main() -> None:
    """Print a table for each set of instances, and one for the towns."""
    parser = arguments(__doc__)
    parser.add_argument("--sets", nargs="*", choices=SETS, default=list(SETS))
    parser.add_argument("--towns", nargs="*", default=list(TOWNS), help="files of osm/, or demo")
    parser.add_argument("--seconds", type=float, help="in place of each one's own time limit")
    parser.add_argument("--workers", type=int)
    options = parser.parse_args()
    bound.warm_up()
    for pattern, seconds in map(SETS.__getitem__, options.sets):
        rows = instance_rows(instances(options.data, pattern), options.seconds or seconds)
        print_table(["Instance", "Best known", "Bound", "Gap, %", "CPU, s"], rows)
    if options.towns:
        limits = {name: options.seconds or TOWNS.get(name, 35) for name in options.towns}
        header = ["Town", "Seconds", "Hours", "Bound", "Gap, %", "km", "Bound", "Gap, %"]
        print_table(
            [*header, "Trucks", "Bound"],
            (town_row(options.data, *own, options.seed, options.workers) for own in limits.items()),
        )


if __name__ == "__main__":
    main()
