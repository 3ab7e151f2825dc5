import numpy as np
import pytest

from prpp.model.plans.plan import TIP, Plan, Route
from prpp.model.results.figures import day_figures, figures, quality
from prpp.model.service.settings import Settings
from prpp.model.town.marks import Marks
from tests.towns import town


def there_and_back(lower_bound_m=0):
    route = Route(
        day=2,
        number=1,
        arcs=np.array([0, 1, TIP]),
        collect=np.array([True, False, False]),
        minutes=np.array([15.0, 5, 10]),
        load_kg=np.array([500.0, 500, 0]),
    )
    return Plan(
        network=town([(0, 0), (1000, 0)], [(0, 1)]),
        marks=Marks.blank(1).edit([0], frequency=1),
        settings=Settings(days=2),
        routes=(route,),
        lower_bound_m=lower_bound_m,
    )


def test_figures_worked_by_hand():
    plan = there_and_back()
    assert figures(plan) == pytest.approx(
        (1, 2, 1, 1, 0.5, 0.5, 1, 1, 1.6, 1.6 * 2.68, 0, 45_000 / 52 + 25 + 2.4)
    )
    assert day_figures(plan) == [(0,) * 12, figures(plan)]


def test_the_gap_is_rounded_up():
    assert quality(there_and_back(2000)) == "at most 0% above the shortest distance possible"
    assert quality(there_and_back(1999)) == "at most 0.1% above the shortest distance possible"
