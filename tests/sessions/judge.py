"""Holding a plan against what was asked for."""

from collections import defaultdict

import numpy as np

from tests.sessions.asked import BOTH, DAYS, RULES, WEEKDAYS
from tests.sessions.town import ground

ROUNDING = 0.01  # minutes


def judge(plan, asked):
    streets, passes = ground(plan.network), _passes(plan, asked)
    reachable, jobs = asked.reachable(), asked.jobs()
    left_out = {streets[entry.street] for entry in plan.unserved}
    clashing = left_out & asked.clashing()
    assert left_out == (asked.marked() - reachable) | clashing

    wanted = {
        (stream, block): jobs[stream, street]
        for stream in asked.service.streams
        for block, street in enumerate(streets)
        if (stream, street) in jobs and street in reachable
        if (stream, block) in passes or street not in clashing
    }
    assert passes.keys() == wanted.keys()
    for job, ask in wanted.items():
        _judge_job(job, ask, passes[job], asked)
    for block in range(len(streets)):
        _judge_tie(*({day for day, *_ in passes.get((s, block), ())} for s in BOTH), asked)
    _judge_containers(plan, asked, reachable - clashing)
    _judge_holds(plan, asked, streets)
    _judge_driving(plan, asked, streets)


def _passes(plan, asked):
    """For each stream and block, the day and the times of each pass along its kerbs."""
    found = defaultdict(list)
    for route in plan.routes:
        clock = plan.clock(route)
        for step in np.flatnonzero(route.collect & (route.container < 0)):
            job = asked.service.streams[route.stream[step]], int(route.arcs[step] >> 1)
            begins = np.nan if clock is None else clock[step]
            found[job].append((route.day - 1, begins, begins + route.minutes[step]))
    return found


def _judge_job(job, ask, passes, asked):
    days = {day for day, _, _ in passes}
    weekdays = {day % len(WEEKDAYS) for day in days}
    assert len(days) == asked.visits(ask), job
    assert len(passes) == len(days) * (2 if ask.both_kerbs else 1), job
    assert not weekdays & ask.barred, job
    follows = asked.service.tie and job[0] == "paper"
    if RULES[ask.rule].weekdays and not follows:
        assert weekdays <= RULES[ask.rule].weekdays, job
    if ask.hours:
        first, last = ask.hours
        assert all(first - ROUNDING <= a and b <= last + ROUNDING for _, a, b in passes), job


def _judge_tie(refuse, paper, asked):
    if refuse and paper and asked.service.tie == "alternate":
        assert paper == {(day + len(WEEKDAYS)) % DAYS for day in refuse}
    elif refuse and paper and asked.service.tie:
        first, second = ({day % len(WEEKDAYS) for day in days} for days in (refuse, paper))
        assert first <= second or second <= first


def _judge_containers(plan, asked, served):
    assert len(plan.marks.containers) == len(asked.banks)
    for bank in asked.banks:
        (position,) = [n for n, own in enumerate(plan.marks.containers) if own.name == bank.name]
        (job,) = [job for job, group in enumerate(plan.work.containers) if position in group]
        assert asked.service.streams[plan.work.stream[job]] == bank.stream
        if bank.street in served:
            assert int(plan.job_days[job]).bit_count() == RULES[bank.rule].visits


def _judge_holds(plan, asked, streets):
    routes = {(route.day, route.truck.number, route.shift): route for route in plan.routes}
    for key, arcs in asked.locked.items():
        assert routes[key].locked and routes[key].arcs.tolist() == arcs
    for (street, stream), truck_day in asked.given.items():
        number = asked.service.streams.index(stream)
        own = [route for key, route in routes.items() if key[:2] == truck_day]
        arcs = [
            arc for route in own for arc in route.arcs[route.collect & (route.stream == number)]
        ]
        assert street in [streets[arc >> 1] for arc in arcs]


def _judge_driving(plan, asked, streets):
    for route in plan.routes:
        clock = plan.clock(route)
        for step in np.flatnonzero(route.arcs >= 0):
            street = streets[route.arcs[step] >> 1]
            assert street not in asked.closed
            if street in asked.avoided:
                first, last = asked.avoided[street]
                begins, ends = clock[step], clock[step] + route.minutes[step]
                assert ends <= first + ROUNDING or begins >= last - ROUNDING
