import pytest

from prpp.model.errors import RulesError
from prpp.processes import Cancelled, Overdue, Worker, WorkerLost, run
from tests.processes import chores


def test_a_result_comes_back_whatever_the_task_prints():
    assert run(chores.answer) == 42


def test_an_error_keeps_its_class_and_words():
    with pytest.raises(RulesError) as raised:
        run(chores.refuse)
    assert str(raised.value) == "Too few trucks."


def test_an_error_that_cannot_be_pickled_still_arrives_with_its_traceback():
    with pytest.raises(RuntimeError, match="ValueError") as raised:
        run(chores.crash_unpicklably)
    assert "crash_unpicklably" in raised.value.__notes__[0]


def test_a_stopped_task_delivers_what_it_has():
    heard = []
    assert run(chores.search, report=heard.append, stop=lambda: bool(heard)) == "the best so far"
    assert heard[0].metres == 1234.0


def test_a_cancelled_task_is_killed():
    heard, worker = [], Worker()
    with pytest.raises(Cancelled):
        worker.run(chores.hang, report=heard.append, cancel=lambda: bool(heard))
    assert not worker.alive


def test_a_task_that_hangs_is_overdue():
    with pytest.raises(Overdue):
        run(chores.hang, seconds=0.2)


def test_a_killed_worker_is_reported():
    worker = Worker()
    with pytest.raises(WorkerLost):
        worker.run(chores.hang, report=lambda status: worker.process.kill())


def test_a_worker_prepares_before_its_task_comes():
    assert Worker(chores.prepare).run(chores.was_prepared)
    assert not run(chores.was_prepared)
