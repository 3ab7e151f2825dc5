"""The judge of an edge list's solution, in the form in which it is written."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from prpp.model.edges import EdgeList, node_key
from prpp.model.service.calendar import mask_of

Step = dict[str, Any]


def check_solution(
    edges: EdgeList, solution: dict[str, Any], days: int, depot: str | None, capacity: float | None
) -> list[str]:
    """List every rule that a solution breaks."""
    broken = []
    if len(solution["days"]) != days:
        broken.append(f"There are {len(solution['days'])} days, not {days}.")
    served, costs = defaultdict(list), []
    for day, routes in enumerate(solution["days"], start=1):
        if capacity is None and len(routes) > 1:
            broken.append(f"Day {day} has more than one route.")
        for number, route in enumerate(routes, start=1):
            problems = _route_problems(edges, route, depot, capacity)
            broken += [f"Day {day}, route {number} {problem}." for problem in problems]
            for step in route:
                costs.append(edges.cost[step["edge"]])
                if step["service"]:
                    served[step["edge"]].append(day)
    for edge, visits in enumerate(edges.frequency.tolist()):
        on = served[edge]
        if patterns := edges.patterns[edge]:
            if len(on) != visits or mask_of(day - 1 for day in on) not in patterns:
                broken.append(f"{edges.label(edge)} has the days {on}, which no pattern allows.")
        elif len(on) != visits or (on and on != list(range(on[0], days + 1, days // visits))):
            broken.append(f"{edges.label(edge)} needs {visits} equally spaced days, and has {on}.")
    if not math.isclose(math.fsum(costs), solution["cost"], abs_tol=1e-6):
        broken.append(f"The cost is {math.fsum(costs)}, not {solution['cost']}.")
    if solution["lower_bound"] > solution["cost"]:
        broken.append("The lower bound lies above the cost.")
    return broken


def _route_problems(
    edges: EdgeList, route: list[Step], depot: str | None, capacity: float | None
) -> Iterator[str]:
    for before, step in zip(route[-1:] + route, route, strict=False):
        edge = step["edge"]
        ends = edges.nodes[edges.u[edge]], edges.nodes[edges.v[edge]]
        if (step["from"], step["to"]) not in (ends, ends if edges.oneway[edge] else ends[::-1]):
            yield f"cannot take edge {edge} from {step['from']} to {step['to']}"
        if step["from"] != before["to"]:
            yield f"jumps from {before['to']} to {step['from']}"
    if depot is not None and node_key(depot) not in (node_key(step["from"]) for step in route):
        yield "misses the depot"
    if capacity is not None and edges.demand is not None:
        load = math.fsum(edges.demand[step["edge"]] for step in route if step["service"])
        if load > capacity * (1 + 1e-9):
            yield f"serves a demand of {load:g}, over the capacity"
