"""Small towns whose best plan can be worked out on paper. Distances are in decimetres."""

import numpy as np
import pytest

from prpp.model.plans.plan import TIP
from prpp.model.results.figures import day_figures
from prpp.model.results.measures import measures
from prpp.solver.fleet.construct.circuit import circuit
from tests.solver.fleet.cases import FREE_TURNS, case, place, trucks, unloadings
from tests.towns import grid, town

SQUARE = [(0, 0), (100, 0), (100, 100), (0, 100)], [(0, 1), (1, 2), (2, 3), (3, 0)]


def star(length):
    """Four dead ends that meet at the depot."""
    ends = [(length, 0), (0, length), (-length, 0), (0, -length)]
    return town([(0, 0), *ends], [(0, n) for n in range(1, 5)])


def test_a_block_is_driven_once_and_the_truck_unloads_last():
    solution = case(town(*SQUARE), days=1).solve()
    (route,) = solution.routes
    assert solution.distance == 4000
    assert (route.jobs >= 0).tolist() == [True] * 4 + [False]
    assert route.arcs[-1] == TIP


def test_the_circuit_of_a_grid_is_the_postmans_tour():
    # Two blocks of driving for each pair of the four odd junctions.
    streets = case(grid(3, 3), days=1, finish_streets=0, **FREE_TURNS).instance()
    passes, _, driving = circuit(streets, 0, np.arange(12))
    assert (sorted(passes), driving.sum()) == (list(range(12)), 4000)


def test_a_one_way_street_is_reached_round_the_block():
    block = case(town(*SQUARE, direction=[1, 1, 1, 1]), [1, 0, 0, 0], days=1)
    assert block.solve().routes[0].arcs.tolist() == [0, 2, 4, 6, TIP]


@pytest.mark.parametrize("direction", [0, 1])
def test_both_kerbs_take_two_laps(direction):
    block = case(town(*SQUARE, direction=[direction] * 4), days=1).marked(range(4), both_kerbs=True)
    assert block.solve().distance == 8000


@pytest.mark.parametrize(("payload", "trips"), [(400, 1), (250, 2), (150, 4)])
def test_a_truck_unloads_as_often_as_needed(payload, trips):
    # Each street yields 100 kg, which rounding makes a few grams more.
    solution = case(star(100), days=1, payload_kg=payload + 1).solve()
    assert (len(solution.routes), unloadings(solution), solution.distance) == (1, trips, 8000)


def test_each_trip_ends_at_the_tip_that_lies_on_its_way():
    road = grid(7, 1)
    far_ends = case(road, [0, 0, 0, 0, 1, 1], days=1, payload_kg=150, **FREE_TURNS)
    solution = far_ends.under(tips=(place(road, 0), place(road, 5))).solve()
    assert (solution.distance, unloadings(solution)) == (12_000, 2)


@pytest.mark.parametrize(("shift", "needed"), [(3.0, 1), (1.5, 2), (1.0, 4)])
def test_as_few_trucks_as_the_shift_allows(shift, needed):
    # A street takes 30 minutes to collect and 5 to drive back. Unloading takes 16.
    assert len(case(star(2000), days=1, shift_hours=shift).solve().routes) == needed


def test_fewer_trucks_come_before_less_driving():
    road = town([(0, 0), (0, 1000), (0, 3000), (2000, 1000)], [(0, 1), (1, 2), (1, 3)])
    solution = case(road, [0, 1, 1], days=2, shift_hours=1.1, balance=1, together=0).solve()
    assert [(route.day, route.truck) for route in solution.routes] == [(0, 0), (1, 0)]


def test_streets_share_a_day_where_nothing_asks_for_even_days():
    solution = case(town(*SQUARE), days=2, balance=1).solve()
    assert (solution.distance, len(solution.routes)) == (4000, 1)


def test_the_load_follows_the_days_since_the_last_visit():
    # Monday comes four days after Thursday: 400 kg a street, and 300 kg on Thursday.
    twice = case(star(100), [2, 2, 0, 0], payload_kg=700, kg_per_km=7000, balance=1)
    routes = twice.marked([0, 1], pinned=0b1001).solve().routes
    assert [(route.day, (route.arcs == TIP).sum()) for route in routes] == [(0, 2), (3, 1)]


def test_days_are_even_and_neighbourhoods_whole():
    streets = case(grid(20, 20), days=3)
    plan = streets.plan(streets.solve(20_000))
    hours = np.array([day.hours for day in day_figures(plan)])
    assert np.abs(hours / hours.mean() - 1).max() <= 0.1
    assert measures(plan).together >= 0.93


def test_pins_that_forbid_even_days_get_the_nearest_plan_without_padding():
    solution = case(star(100), days=2, together=0).marked([0, 1, 2], pinned=1).solve()
    assert [(route.jobs >= 0).sum() for route in solution.routes] == [3, 1]
    assert solution.distance == 8000


def test_a_truck_keeps_to_one_part_of_town():
    road = town([(0, 0), (-2000, 0), (2000, 0)], [(0, 1), (0, 2)])
    routes = case(road, 6, shift_hours=1).solve().routes
    assert len({(route.truck, int(route.arcs[0])) for route in routes}) == 2


def test_light_days_are_not_padded_when_pins_make_one_day_heavy():
    size = len(grid(8, 8))
    pinned = case(grid(8, 8), days=2, together=0).marked(range(size), pinned=1)
    pinned = pinned.marked([*range(14), *range(56, 64)], pinned=2)
    assert pinned.solve(30_000).distance <= 1.02 * pinned.under(balance=1).solve(30_000).distance


def test_a_stop_at_the_tip_costs_its_time():
    # Every lap passes the depot, where unloading would add no distance.
    assert unloadings(case(grid(4, 4), days=1).marked(range(24), both_kerbs=True).solve()) == 1


def test_a_short_route_is_not_padded_to_look_fair():
    spokes = town([(0, 0), (3000, 0), (0, 500)], [(0, 1), (0, 2)])
    solution = case(spokes, days=1, shift_hours=1.25, fair_minutes=10).solve()
    assert (trucks(solution), solution.distance) == ([0, 1], 70_000)


def test_a_truck_goes_round_the_block_rather_than_turn_in_the_road():
    # Turning takes a minute, and the three other sides of the block 86 seconds more than that one.
    block = town([(0, 0), (300, 0), (300, 300), (0, 300)], SQUARE[1])
    (route,) = case(block, [1, 0, 0, 0], days=1, cost_per_km=0).solve().routes
    assert len(route.arcs[route.arcs != TIP]) == 4


@pytest.mark.parametrize(
    ("prices", "distance"), [({"cost_per_km": 0}, 1500), ({"crew_cost_per_hour": 0}, 1000)]
)
def test_the_prices_trade_hours_against_kilometres(prices, distance):
    # A quick long road and a slow short one lead to the only street that is collected.
    roads = town(
        [(0, 0), (1000, 0), (1100, 0)],
        [(0, 1), (0, 1), (1, 2)],
        highway=("primary", "residential", "residential"),
        length_m=[1500, 1000, 100],
    )
    assert case(roads, [0, 0, 1], days=1, **prices).solve().distance == 20 * (distance + 100)
