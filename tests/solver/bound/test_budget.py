import time

import pytest

from prpp.solver.bound import beside
from prpp.solver.control import Control


def until_stopped(budget):
    while not budget.stop():
        time.sleep(0.001)
    return "stopped"


def test_the_work_follows_from_the_limit_and_not_from_the_clock():
    def work(**limits):
        return beside(lambda: None, lambda budget: budget.work, Control(**limits))[1]

    assert work(seconds=20) == work(seconds=20, started=time.monotonic() - 15) == 4
    assert work(seconds=20, iterations=10_000) == 1


@pytest.mark.parametrize("control", [Control(seconds=0), Control(stop=lambda: True)])
def test_the_bound_ends_with_the_time_or_at_a_stop(control):
    assert beside(lambda: "plan", until_stopped, control) == ("plan", "stopped")


def test_a_failed_search_ends_the_bound():
    with pytest.raises(ZeroDivisionError):
        beside(lambda: 1 / 0, until_stopped, Control(iterations=1))
