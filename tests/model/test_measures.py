import numpy as np
import pytest

from prpp.model.plans.plan import TIP, Plan, Route
from prpp.model.results.measures import measures, neighbour_pairs
from prpp.model.results.money import cost, in_currency, per_year
from prpp.model.service.settings import Settings
from prpp.model.service.work import list_work
from prpp.model.town.marks import Marks
from tests.towns import grid, town


def route(day, number, streets, minutes=60.0):
    steps = len(streets) + 1
    return Route(
        day=day,
        number=number,
        arcs=np.array([*(2 * street for street in streets), TIP]),
        collect=np.arange(steps) < len(streets),
        minutes=np.full(steps, minutes / steps),
        load_kg=np.array([*[2000.0] * len(streets), 0]),
    )


def in_a_row(frequency, routes, **settings):
    marks = Marks.blank(len(frequency)).edit(range(len(frequency)), frequency=frequency)
    network = grid(len(frequency) + 1, 1, block=1000)
    return Plan(network=network, marks=marks, settings=Settings(**settings), routes=routes)


def test_measures_worked_by_hand():
    routes = (route(1, 1, [0, 1]), route(1, 2, [2, 3], 85), route(2, 1, [4]), route(3, 1, [1, 2]))
    found = measures(in_a_row([1, 2, 2, 1, 1], routes, days=4))
    # Only streets 1 and 2 on Monday meet with two trucks, and only street 2 changes its truck.
    assert found == pytest.approx((25, 3 / 4, 1 / 2, 0, 1 / 2))


def test_a_stray_has_another_day_than_the_streets_around_it():
    others = [street for street in range(20) if street != 9]
    plan = in_a_row([1] * 20, (route(1, 1, others), route(2, 1, [9])))
    assert measures(plan).strays == pytest.approx(1 / 20)


def test_neighbours_meet_and_have_the_same_frequency_but_are_not_daily():
    star = town([(0, 0), *((100, n) for n in range(5))], [(0, n) for n in (1, 2, 3, 4, 5, 1)])
    work = list_work(star, Marks.blank(6).edit(range(6), frequency=[1, 1, 6, 6, 2, 1]), Settings())
    assert neighbour_pairs(star, work, np.arange(6), days=6).tolist() == [[0, 1], [0, 5], [1, 5]]


def test_money_worked_by_hand():
    prices = {"truck_cost_per_year": 5200, "cost_per_km": 2, "cost_per_tonne": 10}
    plan = in_a_row([1, 1], (route(1, 1, [0]), route(2, 1, [1], 9 * 60)), **prices)
    assert cost(plan) == pytest.approx((100, 9 * 50, 75, 4, 40))
    assert cost(plan, plan.routes[:1]) == pytest.approx((50, 50, 0, 2, 20))
    assert per_year(plan, cost(plan).trucks) == pytest.approx(5200)
    assert (in_currency(-1234.6, "€"), in_currency(1234.4, "CHF")) == ("−€1,235", "1,234 CHF")
