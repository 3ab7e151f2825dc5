"""The judge of an edge list's solution, in the form in which it is written."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from prpp.model.edges import NO_RULES, EdgeList, EdgeRules, node_key
from prpp.model.service.calendar import mask_of

Step = dict[str, Any]  # a pass along an edge, or an unloading: {"tip": NODE}

_ROUNDING = 1 + 1e-9  # sums of fractions may exceed a limit by this factor


def check_solution(
    edges: EdgeList,
    solution: dict[str, Any],
    days: int,
    depot: str | None,
    capacity: float | None,
    rules: EdgeRules = NO_RULES,
) -> list[str]:
    """List every rule that a solution breaks."""
    broken = []
    if len(solution["days"]) != days:
        broken.append(f"There are {len(solution['days'])} days, not {days}.")
    most = rules.most_routes(edges, capacity)
    served, costs = defaultdict(list), []
    for day, routes in enumerate(solution["days"], start=1):
        if most is not None and len(routes) > most:
            allowed = "one route" if most == 1 else f"{most} routes"
            broken.append(f"Day {day} has more than {allowed}.")
        for number, route in enumerate(routes, start=1):
            problems = [
                *_path_problems(edges, route, depot, rules),
                *_load_problems(edges, route, capacity, rules),
                *_time_problems(edges, route, rules),
            ]
            broken += [f"Day {day}, route {number} {problem}." for problem in problems]
            costs.append(route_cost(edges, route, rules))
            for step in route:
                if step.get("service"):
                    served[step["edge"]].append(day)
    broken += _visit_problems(edges, served, days)
    if not math.isclose(math.fsum(costs), solution["cost"], abs_tol=1e-6):
        broken.append(f"The cost is {math.fsum(costs)}, not {solution['cost']}.")
    if solution["lower_bound"] > solution["cost"]:
        broken.append("The lower bound lies above the cost.")
    return broken


def route_cost(edges: EdgeList, route: list[Step], rules: EdgeRules) -> float:
    """What a route's passes, turns and unloadings cost."""
    return math.fsum(cost for costs in _step_costs(edges, route, rules) for cost in costs)


def _step_costs(
    edges: EdgeList, route: list[Step], rules: EdgeRules
) -> Iterator[tuple[float, float]]:
    """For each step, the cost of the turn into it and its own cost."""
    left = None  # the edge just driven; there is none on leaving the depot or a tip
    for step in route:
        if "tip" in step:
            left = None
            yield 0.0, rules.tip_cost
            continue
        edge, turn = step["edge"], 0.0
        if left is not None and rules.turns:
            u, v = int(edges.u[edge]), int(edges.v[edge])
            via = u if step["from"] == edges.nodes[u] else v
            turn = rules.turns.get((left, via, edge), 0.0)
        yield turn, float(edges.serving_cost[edge] if step["service"] else edges.cost[edge])
        left = edge


def _path_problems(
    edges: EdgeList, route: list[Step], depot: str | None, rules: EdgeRules
) -> Iterator[str]:
    tips = {node_key(tip) for tip in rules.tips}
    walk = [(s["tip"], s["tip"]) if "tip" in s else (s["from"], s["to"]) for s in route]
    for step, (start, end), (_, reached) in zip(route, walk, walk[-1:] + walk, strict=False):
        if "tip" in step:
            if node_key(start) not in tips:
                yield f"unloads at {start}, which is no tip"
        else:
            edge = step["edge"]
            ends = edges.nodes[edges.u[edge]], edges.nodes[edges.v[edge]]
            if (start, end) not in (ends, ends if edges.oneway[edge] else ends[::-1]):
                yield f"cannot take edge {edge} from {start} to {end}"
        if start != reached:
            yield f"jumps from {reached} to {start}"
    if depot is None:
        return
    visited = [node_key(start) for start, _ in walk]
    if node_key(depot) not in visited:
        yield "misses the depot"
    elif rules.from_depot(edges) and visited[0] != node_key(depot):
        yield "does not begin at the depot"


def _load_problems(
    edges: EdgeList, route: list[Step], capacity: float | None, rules: EdgeRules
) -> Iterator[str]:
    trips: list[list[float]] = [[]]
    for step in route:
        if "tip" in step:
            trips.append([])
        elif step["service"]:
            # Without demands, each visit still picks something up that must be unloaded.
            trips[-1].append(1.0 if edges.demand is None else float(edges.demand[step["edge"]]))
    loads = [math.fsum(trip) for trip in trips]
    if capacity is not None and edges.demand is not None and max(loads) > capacity * _ROUNDING:
        yield f"serves a demand of {max(loads):g}, over the capacity"
    if rules.tips and loads[-1]:
        yield "comes home without unloading"


def _time_problems(edges: EdgeList, route: list[Step], rules: EdgeRules) -> Iterator[str]:
    time = 0.0
    for step, (turn, own) in zip(route, _step_costs(edges, route, rules), strict=True):
        time += turn
        if not step.get("service") or edges.earliest is None or edges.latest is None:
            time += own
            continue
        edge = step["edge"]
        time = max(time, float(edges.earliest[edge])) + own
        if time > edges.latest[edge] * _ROUNDING:
            yield f"serves edge {edge} until {time:g}, after its latest of {edges.latest[edge]:g}"
    if rules.route_limit is not None and time > rules.route_limit * _ROUNDING:
        yield f"takes {time:g}, over the limit of {rules.route_limit:g}"


def _visit_problems(edges: EdgeList, served: dict[int, list[int]], days: int) -> Iterator[str]:
    for edge, visits in enumerate(edges.frequency.tolist()):
        on = served.get(edge, [])
        if patterns := edges.patterns[edge]:
            if len(on) != visits or mask_of(day - 1 for day in on) not in patterns:
                yield f"{edges.label(edge)} has the days {on}, which no pattern allows."
        elif len(on) != visits or (on and on != list(range(on[0], days + 1, days // visits))):
            yield f"{edges.label(edge)} needs {visits} equally spaced days, and has {on}."
