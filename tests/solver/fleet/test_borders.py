import numpy as np
from hypothesis import assume, given

from prpp.solver.control import Control
from prpp.solver.fleet.construct.borders import moved_borders, zoning_of
from prpp.solver.fleet.construct.estimates import guessed_effort
from prpp.solver.fleet.construct.patches import anneal_zoning
from prpp.solver.fleet.construct.zones import first_assignment
from prpp.solver.fleet.routes import Assignment
from tests.solver.fleet.cases import case, cases, services
from tests.towns import grid

COUNTED = Control(iterations=100_000)


def scattered(instance, trucks=1):
    random = np.random.default_rng(0)
    days = 1 << random.integers(instance.days, size=instance.jobs)
    return Assignment(days, random.integers(trucks, size=instance.jobs))


def test_scattered_jobs_become_neighbourhoods_of_equal_work():
    instance = case(grid(14, 14), days=2).instance()
    days, trucks = moved_borders(
        instance, scattered(instance, 2), [0, 1], instance.service, COUNTED
    )
    pairs, work = instance.neighbours, np.bincount(2 * trucks + days - 1, instance.service[0])
    assert (days[pairs.job] != days[pairs.other])[pairs.meet].mean() < 0.12
    assert (trucks[pairs.job] != trucks[pairs.other])[pairs.meet].mean() < 0.12
    assert np.abs(work / work.mean() - 1).max() < 0.1


def test_a_day_with_much_driving_gives_streets_away():
    instance = case(grid(12, 12), days=2).instance()
    even, times = (
        first_assignment(instance, [0], instance.service),
        np.array([[1.2, 0.8]]) * instance.service.sum() / 2,
    )
    days = moved_borders(instance, even, [0], instance.service, COUNTED, times=times).days
    assert (days == 1).sum() < 0.8 * (days == 2).sum()


def test_streets_keep_the_days_that_they_should_keep():
    streets = case(grid(8, 8))
    keep = scattered(streets.instance()).days * (np.arange(len(streets.network)) % 3 == 0)
    instance = streets.instance(keep=keep)
    first = first_assignment(instance, [0], instance.service)
    days = moved_borders(instance, first, [0], instance.service, COUNTED).days
    assert np.array_equal(days[keep > 0], keep[keep > 0])


@given(cases() | services())
def test_the_days_stay_allowed_and_the_running_sums_equal_a_recount(streets):
    instance = streets.instance()
    trucks = list(range(len(instance.types) + 1))
    effort = guessed_effort(instance)
    zoning = zoning_of(instance, first_assignment(instance, trucks, effort), trucks, effort, None)
    assume(len(zoning.movable))
    anneal_zoning(zoning, 3000, 5.0)
    recount = zoning_of(instance, Assignment(zoning.days, zoning.truck), trucks, effort, None)
    assert np.array_equal(instance.patterns.allowed(zoning.days), zoning.days)
    assert np.array_equal(zoning.place_visits, recount.place_visits)
    assert instance.able[instance.types_of(zoning.truck), np.arange(instance.jobs)].all()
    for sums in ("loads", "efforts", "span_efforts"):
        assert np.allclose(getattr(zoning, sums), getattr(recount, sums))
