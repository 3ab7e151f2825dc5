"""Compiling a solver. Half of the trucks' time goes to the annealing, which gets a second core."""

import os
from concurrent.futures import Future, ThreadPoolExecutor, wait
from importlib import import_module
from threading import Event

from prpp.processes.protocol import Line
from prpp.processes.worker import run
from prpp.solver import bound, jit

ANNEALING = "prpp.solver.fleet.search"
LONGEST_WAIT = 300.0  # seconds; after that this process compiles the annealing itself


def compile_solver(mode: str) -> None:
    """Compile a mode's solver and the bound, or load them where they are on disk already."""
    solver = import_module(f"prpp.solver.{'fleet' if mode == 'truck' else mode}")
    has_help = mode == "truck" and (os.cpu_count() or 1) > 1
    started: list[Future[None]] = []
    ended = Event()

    def share_work(module: str) -> None:
        # A worker that fails leaves nothing on disk, so the annealing is then compiled here.
        if module.startswith(ANNEALING):
            wait(started)
        elif has_help and not started:
            started.append(
                thread.submit(run, _compile_annealing, cancel=ended.is_set, seconds=LONGEST_WAIT)
            )

    with ThreadPoolExecutor(1) as thread, jit.watching_misses(share_work):
        try:
            bound.warm_up()
            solver.warm_up()
            if mode == "truck":
                import_module("prpp.solver.finishing").warm_up()
        finally:
            ended.set()


def _compile_annealing(line: Line) -> None:
    with jit.compiling_only(ANNEALING):
        import_module("prpp.solver.fleet").warm_up()
