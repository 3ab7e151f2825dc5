"""All marked work gets its visits, on proper days and along the proper kerb."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from prpp.check.shape import where
from prpp.model.plans.plan import Plan
from prpp.model.results.figures import figures
from prpp.model.results.today import changed_homes, job_rounds
from prpp.model.service.calendar import days_of
from prpp.model.service.ties import ties
from prpp.model.service.work import NO_CONTAINER, NO_WORK
from prpp.model.town.marks import AS_MAPPED, RIGHT, WHOLE_STREET

# By day, the arc of each pass.
Passes = dict[int, list[int]]


def check_service(plan: Plan) -> Iterator[str]:
    """Yield the broken rules of the work that is collected."""
    passes: dict[int, Passes] = defaultdict(lambda: defaultdict(list))
    unmarked = set()
    for route in plan.routes:
        served = plan.jobs(route)[route.collect].tolist()
        for job, arc in zip(served, route.arcs[route.collect].tolist(), strict=True):
            if job == NO_WORK:
                unmarked.add(arc >> 1)
            else:
                passes[job][route.day].append(arc)
    for street in sorted(unmarked):
        yield f"{plan.network.label(street)} is collected but not marked."
    for job in sorted(passes):
        if problem := _wrong_days(plan, job) or _wrong_passes(plan, job, passes[job]):
            yield f"{job_label(plan, job)} {problem}."
    yield from _broken_ties(plan)
    yield from _today(plan)
    yield from _false_proofs(plan)


def job_label(plan: Plan, job: int) -> str:
    """A job as messages name it."""
    work, streams = plan.work, plan.settings.streams
    label = plan.network.label(work.street[job])
    if work.container[job] != NO_CONTAINER:
        label = f"Container {plan.marks.containers[work.container[job]].name} in {label}"
    elif work.side[job] != WHOLE_STREET:
        label = f"The {'right' if work.side[job] == RIGHT else 'left'} kerb of {label}"
    return f"{label}, for {streams[work.stream[job]].name}," if len(streams) > 1 else label


def _wrong_days(plan: Plan, job: int) -> str:
    work, days = plan.work, int(plan.job_days[job])
    street, rule = work.street[job], work.rule[job]
    if not plan.network.collectable[street]:
        return "is a motorway or lies outside the area, and may not be collected"
    if days.bit_count() != work.visits[job]:
        return f"is collected on {days.bit_count()} days, not {work.visits[job]}"
    if days in work.patterns[job]:
        return ""
    name = plan.settings.streams[work.stream[job]].name
    marks = plan.marks.streams.get(name, plan.marks)
    if marks.barred[street] & days:
        return "is collected on a barred day"
    if marks.pinned[street] & ~days:
        return "is not collected on a day that it is pinned to"
    if rule is not None:
        return f"is collected on days that do not keep its rule, {rule}"
    return "is collected on days that are not evenly spaced"


def _wrong_passes(plan: Plan, job: int, passes: Passes) -> str:
    street, side, kerbs = (
        column[job] for column in (plan.work.street, plan.work.kerb, plan.work.passes)
    )
    corrected = plan.marks.direction[street]
    one_way = plan.network.direction[street] if corrected == AS_MAPPED else corrected
    for day, arcs in passes.items():
        if len(arcs) != kerbs:
            return f"is collected in {len(arcs)} passes on day {day}, not {kerbs}"
        if kerbs == 2 and not one_way and arcs[0] == arcs[1]:
            return f"is collected twice along the same kerb on day {day}"
        # Driving a street as it is drawn, a truck that keeps right is beside the right kerb.
        beside_right = (arcs[0] % 2 == 0) != plan.settings.left_hand_traffic
        if side != WHOLE_STREET and not one_way and beside_right != (side == RIGHT):
            return f"is collected from the other side of the street on day {day}"
    return ""


def _broken_ties(plan: Plan) -> Iterator[str]:
    calendar, work, streams = plan.settings.calendar, plan.work, plan.settings.streams
    days = (plan.job_days & (1 << calendar.days) - 1).tolist()
    weekdays = {mask: {calendar.weekday(day) for day in days_of(mask)} for mask in set(days)}
    for follower, leader, alternates in ties(work, plan.settings, plan.job_days > 0):
        own, other = weekdays[days[follower]], weekdays[days[leader]]
        name = streams[work.stream[leader]].name
        if own - other and other - own:
            yield f"{job_label(plan, follower)} is not collected on the weekday of {name}."
        elif alternates and days[follower] & days[leader]:
            yield f"{job_label(plan, follower)} does not alternate with {name}."


def _today(plan: Plan) -> Iterator[str]:
    """A plan as is keeps today's rounds, and any other keeps to its cap on changed days."""
    most = plan.settings.max_changed_homes
    if plan.settings.as_is:
        rounds, seen = job_rounds(plan), set()
        for route in plan.routes:
            jobs = [job for job in plan.jobs(route).tolist() if job != NO_WORK]
            for job in jobs:
                if dict(rounds[job]).get(route.day - 1, route.round) != route.round:
                    yield f"{where(route)} takes {job_label(plan, job)} out of its round."
            key = (route.day, route.round, route.truck.type, route.shift)
            if key in seen:
                yield f"Day {route.day} has two routes for round {route.round}."
            seen.add(key)
    elif most is not None and changed_homes(plan) > most + 1e-6:
        yield f"{np.ceil(changed_homes(plan)):,.0f} homes change day, and the limit is {most:,.0f}."


def _false_proofs(plan: Plan) -> Iterator[str]:
    totals = figures(plan)
    if plan.lower_bound_m > totals.km * 1000 + 0.1:
        yield "The plan is shorter than its own lower bound."
    if plan.lower_bound_hours > totals.hours + 0.001:
        yield "The plan has fewer hours than its own lower bound."
    if plan.lower_bound_trucks > totals.trucks:
        yield "The plan has fewer trucks than its own lower bound."
