"""`prpp solve`."""

import json
import time
from pathlib import Path
from typing import Annotated

import typer

from prpp.cli import options as o
from prpp.cli.terminal import confirm, say, searching
from prpp.model.files import require_writable, write_or_rescue
from prpp.model.words import count


def solve(
    edges: Annotated[
        Path,
        typer.Argument(
            help="A CSV: u, v, cost, frequency, and maybe oneway, demand, patterns, service_cost, "
            "earliest and latest."
        ),
    ],
    output: Annotated[Path | None, o.output("--output", "-o", help="The solution's JSON.")] = None,
    days: o.Days = None,
    depot: Annotated[str | None, o.rules(metavar="NODE", help="Every route visits it.")] = None,
    capacity: Annotated[float | None, o.rules(help="The demand that one trip may serve.")] = None,
    tip: Annotated[o.Texts, o.rules(metavar="NODE", help="Routes unload here.")] = None,
    tip_cost: Annotated[float, o.rules(metavar="C", help="Of each unloading.")] = 0.0,
    turns: Annotated[
        Path | None, o.rules(metavar="FILE", help="A CSV: from_edge, via, to_edge, cost.")
    ] = None,
    routes: Annotated[int | None, o.rules(metavar="N", help="The most routes in a day.")] = None,
    route_limit: Annotated[
        float | None, o.rules(metavar="C", help="The most time for a route. Cost is time.")
    ] = None,
    seconds: o.Seconds = None,
    iterations: o.Iterations = None,
    seed: o.Seed = 0,
    workers: o.Workers = None,
    method: o.Method = None,
    encoding: o.Encoding = None,
) -> None:
    """Solve a bare edge list for the least total cost."""
    begun = time.monotonic()
    from prpp.api.edge_lists import day_costs, read_edge_list, read_turns, solve_edges, solver_for
    from prpp.api.planning import limits
    from prpp.model.edges import EdgeRules
    from prpp.model.results.figures import distance_from_best

    control = limits(seconds, iterations, seed, workers)
    if output is not None:
        require_writable(output)
    problem = read_edge_list(edges, encoding)
    turn_costs, turn_notes = ({}, ()) if turns is None else read_turns(turns, problem, encoding)
    say(*problem.notes, *turn_notes)
    rules = EdgeRules(
        tips=tuple(dict.fromkeys(tip or ())),
        tip_cost=tip_cost,
        turns=turn_costs,
        routes=routes,
        route_limit=route_limit,
    )
    rules.require_places(problem, depot)
    days, method = 6 if days is None else days, method or "search"
    solver = solver_for(problem, capacity, rules)
    with searching(control, begun, solver, method, lambda _: "Improving") as control:
        solution = solve_edges(
            problem,
            days=days,
            depot=depot,
            capacity=capacity,
            method=method,
            control=control,
            rules=rules,
        )
    if output is not None:
        write_or_rescue(output, json.dumps(solution, separators=(",", ":")).encode())
    for day, cost in enumerate(day_costs(problem, solution, rules)):
        say(f"Day {day + 1}: {count(len(solution['days'][day]), 'route')}, cost {cost:,.12g}")
    cost, bound = solution["cost"], solution["lower_bound"]
    say(f"The cost of {cost:,} is {distance_from_best(cost, bound)} (lower bound {bound:,}).")
    confirm(output)
