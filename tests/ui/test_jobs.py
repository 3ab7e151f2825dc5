import pytest

from prpp.ui.jobs.job import Job, Queue
from tests.processes import chores
from tests.ui.driver import wait_until


@pytest.fixture
def start():
    jobs = []

    def make(task, queue=None, **options):
        outcome = []
        job = Job(task, queue or Queue(1), deliver=outcome.append, fail=outcome.append, **options)
        job.outcome = outcome
        jobs.append(job)
        return job

    yield make
    for job in jobs:
        job.stop()
        finish(job)


def finish(job):
    assert job.ended.wait(120)
    assert job.worker is None or not job.worker.alive
    return job.outcome


def test_our_errors_keep_their_words_and_others_show_no_details(start):
    assert finish(start(chores.refuse)) == ["Too few trucks."]
    (message,) = finish(start(chores.crash))
    assert "fault in prpp" in message
    assert "secret" not in message


def test_stopping_keeps_a_plan_and_drops_other_work(start):
    search, hang = start(chores.search), start(chores.hang)
    wait_until(lambda: search.distances == [1234.0] and hang.status.text == "Hanging")
    search.stop()
    hang.stop()
    assert finish(search) == ["the best so far"]
    assert finish(hang) == []


def test_a_killed_worker_is_reported(start):
    job = start(chores.hang)
    wait_until(lambda: job.status.text == "Hanging")
    job.worker.process.kill()
    assert "ended before it was done" in finish(job)[0]


def test_an_abandoned_search_ends_with_its_best(start):
    job = start(chores.search)
    wait_until(lambda: job.distances)
    job.patience = 0
    assert finish(job) == ["the best so far"]


def test_jobs_wait_their_turn(start):
    queue = Queue(1)
    first, second, third = (start(t, queue) for t in (chores.hang, chores.hang, chores.answer))
    wait_until(lambda: "number 2 in line" in third.status.text)
    second.stop()
    assert finish(second) == []
    assert second.worker is third.worker is None
    first.stop()
    assert finish(third) == [42]
