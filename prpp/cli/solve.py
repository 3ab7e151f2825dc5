"""`prpp solve`."""

import json
import math
import time
from pathlib import Path
from typing import Annotated

import typer

from prpp.cli import options as o
from prpp.cli.terminal import confirm, say, searching
from prpp.exports.words import count
from prpp.model.files import require_writable, write_or_rescue


def solve(
    edges: Annotated[
        Path, typer.Argument(help="A CSV with u, v, cost, frequency, and maybe oneway and demand.")
    ],
    output: Annotated[Path | None, o.output("--output", "-o", help="The solution's JSON.")] = None,
    days: o.Days = None,
    depot: Annotated[str | None, o.rules(metavar="NODE", help="Every route visits it.")] = None,
    capacity: Annotated[float | None, o.rules(help="The demand that one route may serve.")] = None,
    seconds: o.Seconds = None,
    iterations: o.Iterations = None,
    seed: o.Seed = 0,
    workers: o.Workers = None,
    method: o.Method = None,
) -> None:
    """Solve a bare edge list for the least total cost."""
    begun = time.monotonic()
    from prpp.api.planning import limits
    from prpp.model.figures import distance_from_best
    from prpp.planning.edges import mode_for, solve_edges
    from prpp.sources.streets.edge_list import read_edge_list

    control = limits(seconds, iterations, seed, workers)
    if output is not None:
        require_writable(output)
    problem = read_edge_list(edges)
    method = method or "search"
    mode = mode_for(problem, capacity)
    with searching(control, begun, mode, method, lambda _: "Improving") as control:
        solution = solve_edges(
            problem,
            days=6 if days is None else days,
            depot=depot,
            capacity=capacity,
            method=method,
            control=control,
        )
    if output is not None:
        write_or_rescue(output, json.dumps(solution, separators=(",", ":")).encode())
    for day, routes in enumerate(solution["days"], start=1):
        cost = math.fsum(problem.cost[step["edge"]] for route in routes for step in route)
        say(f"Day {day}: {count(len(routes), 'route')}, cost {cost:,.12g}")
    cost, bound = solution["cost"], solution["lower_bound"]
    say(f"The cost of {cost:,} is {distance_from_best(cost, bound)} (lower bound {bound:,}).")
    confirm(output)
