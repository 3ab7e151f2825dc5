"""Random towns with random rules."""

import numpy as np
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from prpp.solver.fleet.districts.district import WholePlan, district_of
from prpp.solver.fleet.districts.searcher import Searcher
from prpp.solver.fleet.routes import Assignment
from prpp.solver.fleet.search.anneal import anneal
from prpp.solver.fleet.wishes import WishPrices
from tests.solver.fleet.cases import CITY, TOWN, cases, has_work, services, visits
from tests.solver.fleet.operators.trials import priced_routes, recounted_cost, searcher_for


@given(cases() | services(), st.sampled_from([TOWN, CITY]))
def test_every_plan_passes_the_checker_and_the_search_never_loses(streets, params):
    searched = streets.solve(400, params=params)
    assert streets.rank(searched) <= streets.rank(streets.solve(0))
    arcs = np.concatenate([route.arcs for route in searched.routes])
    assert searched.distance == streets.problem().streets.length[arcs[arcs >= 0] >> 1].sum()


@given(cases() | services(), st.sampled_from([slice(None), slice(2)]))
def test_the_running_totals_equal_a_recount(streets, some):
    instance = streets.instance()
    searcher, others = searcher_for(instance, some)
    whole = WholePlan.of(
        instance, priced_routes(instance, searcher) + others, WishPrices.of(instance)
    )
    anneal(searcher.state, 2000, 5 * instance.street_cost)
    assert searcher.state.totals["cost"] == recounted_cost(instance, searcher, others)

    routes = priced_routes(instance, searcher)
    whole = whole._replace(assignment=Assignment.of(instance, routes + others))
    reloaded = Searcher(
        district_of(instance, instance.roads, routes, [], whole), searcher.state.oracle, 0
    )
    assert reloaded.state.totals["wishes"] == searcher.state.totals["wishes"]


@settings(max_examples=25)
@given(cases(), st.integers(0, 2**32))
def test_any_earlier_plan_is_repaired(streets, seed):
    random, size = np.random.default_rng(seed), len(streets.network)
    changed = (
        streets.marked(random.random(size) < 0.2, frequency=random.integers(2))
        .marked(random.random(size) < 0.1, direction=1)
        .marked(random.random(size) < 0.1, both_kerbs=True)
        .marked(random.random(size) < 0.1, barred=2)
        .under(
            shift_hours=random.choice([0.7, 8]).item(),
            payload_kg=random.choice([500, 10_000]).item(),
        )
    )
    assume(has_work(changed))
    edges, job = changed.problem().job_edge, np.full(size + 1, -1)
    job[edges] = np.arange(len(edges))
    start = [
        route._replace(jobs=np.where(route.jobs >= 0, job[route.arcs >> 1], -1))
        for route in streets.solve(200).routes
    ]
    solution = changed.solve(random.choice([0, 200]).item(), load={"start": start})
    assert len(visits(solution)) == changed.marks.frequency[edges].sum()


@settings(max_examples=25)
@given(cases(), st.integers(0, 2**32), st.booleans())
def test_given_visits_stay_and_locked_routes_get_no_work(streets, seed, from_start):
    random, streets = np.random.default_rng(seed), streets.under(shift_hours=1.2)
    assume(has_work(streets))
    earlier = streets.solve(200)
    # The solver expects the jobs with a given visit to have their days settled.
    days = streets.plan(earlier).street_days
    streets = streets.marked(days > 0, pinned=days[days > 0])
    held = [(*visit, truck) for visit, truck in visits(earlier).items() if random.random() < 0.1]
    free_day = random.integers(streets.settings.days).item()
    spare = 1 + max(route.truck for route in earlier.routes)
    load = {
        "given": np.array(held, np.int64).reshape(-1, 3),
        "locked": {(spare, free_day): 9000},
        "start": earlier.routes if from_start else (),
    }
    found = visits(streets.solve(400, load=load))
    assert len(found) == len(visits(earlier))
    assert all(found[job, day] == truck for job, day, truck in held)
    assert (free_day, spare) not in {(day, truck) for (_, day), truck in found.items()}
