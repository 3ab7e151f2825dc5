from prpp.planning import compiling
from prpp.processes.worker import WorkerLost, run
from prpp.solver import bound, fleet, jit


def test_a_worker_gets_through_to_the_annealing_with_all_else_in_plain_python():
    assert run(compiling._compile_annealing) is None


def test_one_worker_is_asked_and_its_failure_stops_nothing(monkeypatch):
    happened = []

    def lost(task, **options):
        happened.append("worker")
        raise WorkerLost("Memory ran out.")

    def miss_three():
        for module in "prpp.solver.dijkstra", "prpp.solver.random", compiling.ANNEALING:
            jit._miss_watchers[-1](module)
        happened.append("compiled here")

    monkeypatch.setattr(compiling, "run", lost)
    monkeypatch.setattr(compiling.os, "cpu_count", lambda: 2)
    monkeypatch.setattr(bound, "warm_up", lambda: None)
    monkeypatch.setattr(fleet, "warm_up", miss_three)
    compiling.compile_solver("truck")
    assert happened == ["worker", "compiled here"]
