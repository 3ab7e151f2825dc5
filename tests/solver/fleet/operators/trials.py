"""Trying an operator move by move, with every running sum compared to a full recount."""

import numpy as np

from prpp.solver.fleet.construct.design import draft
from prpp.solver.fleet.construct.estimates import guessed_effort
from prpp.solver.fleet.districts.district import WholePlan, district_of
from prpp.solver.fleet.districts.searcher import Searcher
from prpp.solver.fleet.params import MoveParams, OperatorShares, SearchParams
from prpp.solver.fleet.paths.legs import TIME_BITS, TIME_MASK
from prpp.solver.fleet.paths.oracle import oracle_of
from prpp.solver.fleet.routes import Assignment, ends_of_legs, overload, priced
from prpp.solver.fleet.search.anneal import anneal
from prpp.solver.fleet.wishes import WishPrices
from tests.solver.fleet.cases import case, place
from tests.towns import grid

HOT = 30  # streets, so that most moves are kept


def busy_town():
    """Two days, three trucks, several trips a route, two tips, one-way streets and both kerbs."""
    random, size = np.random.default_rng(0), len(grid(7, 6))
    network = grid(7, 6, direction=random.choice([0, 0, 0, 0, 0, 0, 1], size))
    tips = place(network, 20), place(network, 38)
    streets = case(network, random.choice([1, 1, 1, 2], size), days=2, tips=tips, payload_kg=700)
    return streets.under(unload_minutes=2).marked(random.random(size) < 0.1, both_kerbs=True)


def searcher_for(instance, some=slice(None)):
    """A search of some routes of a draft, and the other routes."""
    plan = draft(instance, list(range(2 + len(instance.types))), guessed_effort(instance))
    own = [route for route in plan if route.truck in sorted({r.truck for r in plan})[some]]
    whole = WholePlan.of(instance, plan, WishPrices.of(instance))
    district = district_of(instance, instance.roads, own, [], whole)
    others = [route for route in plan if route.truck not in {r.truck for r in own}]
    return Searcher(district, oracle_of(instance.roads, bool), 0), others


def priced_routes(instance, searcher):
    return [priced(instance, route) for route in searcher.routes()]


def recounted_cost(instance, searcher, others=()):
    """The cost of all legs and stops, by Dijkstra. The other sums must equal a recount too."""
    routes, state = priced_routes(instance, searcher), searcher.state
    days, used = Assignment.of(instance, [*routes, *others]).days, state.routes["visits"] > 0
    anneal(state, 0, 0.0)
    cost = 0
    for route, sums, vehicle in zip(routes, state.routes[used], state.vehicles[used], strict=True):
        legs = instance.roads.paths(*ends_of_legs(instance.roads, route))[0]
        assert np.array_equal(legs, route.legs)
        assert (route.time, route.warp) == (sums["time"] + vehicle["wait"], vehicle["warp"])
        assert route.time >= (legs & TIME_MASK).sum()
        assert (sums["overload"] > 0) == (overload(instance, route, days) > 0)
        cost += (legs >> TIME_BITS).sum() + instance.tips.cost[route.tips].sum()
    assert sorted(np.concatenate([r.served for r in routes])) == sorted(searcher.district.passes)
    assert np.array_equal(instance.patterns.allowed(days), days)
    assert state.totals["misplaced"] == 0
    visits = np.arange(len(state.visits))
    return cost + state.services["cost"][state.nodes["kind"][visits], visits].sum()


def predictions(operator, moves=250):
    """The predicted and the recounted change in cost of each move that changed the plan."""
    shares = OperatorShares(*(float(name == operator) for name in OperatorShares._fields))
    sizes = MoveParams(unload_chance=0.0)
    instance = busy_town().instance(SearchParams(operators=shares, moves=sizes))
    searcher, _ = searcher_for(instance)
    state, cost, found = searcher.state, recounted_cost(instance, searcher), []
    for _ in range(moves):
        rows = state.rows.copy()
        anneal(state, 1, HOT * instance.street_cost)
        if not np.array_equal(rows, state.rows):
            before, cost = cost, recounted_cost(instance, searcher)
            found.append((int(state.move["predicted"]), cost - before))
    return found
