"""Tasks for the worker process in tests."""

import sys
import time

from prpp.model.errors import RulesError
from prpp.processes import Status

PREPARED = []


def answer(line):
    print("noise that must not reach the pipe", flush=True)
    return sys.stdin.read() or 42


def refuse(line):
    raise RulesError("Too few trucks.")


def crash(line):
    raise ZeroDivisionError("a secret detail")


def search(line):
    line.report(Status("Searching", 0.1, 1234.0))
    while not line.stopped():
        time.sleep(0.01)
    return "the best so far"


def hang(line):
    line.report(Status("Hanging"))
    time.sleep(3600)


def prepare():
    PREPARED.append(True)


def was_prepared(line):
    return bool(PREPARED)


def crash_unpicklably(line):
    raise ValueError(lambda: None)
