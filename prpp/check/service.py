"""Every marked street gets its visits on proper days, and the planner's wishes are met."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from prpp.check.fleet import step_minutes
from prpp.model.figures import figures, together_share
from prpp.model.marks import AS_MAPPED
from prpp.model.plan import Plan


def check_service(plan: Plan) -> Iterator[str]:
    """Yield the broken rules."""
    passes: dict[int, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    for route in plan.routes:
        for arc in route.arcs[route.collect].tolist():
            passes[arc >> 1][route.day].append(arc)
    excused = {street for street, reason in plan.unserved if reason.strip()}
    for street in sorted({*np.flatnonzero(plan.marks.frequency).tolist(), *passes}):
        if street not in excused:
            problem = _wrong_days(plan, street) or _wrong_passes(plan, street, passes[street])
        else:
            problem = "is both collected and listed as left out" if street in passes else ""
        if problem:
            yield f"{plan.network.label(street)} {problem}."
    if plan.lower_bound_m > figures(plan).km * 1000 + 0.1:
        yield "The plan is shorter than its own lower bound."


def check_wishes(plan: Plan) -> Iterator[str]:
    """Yield the wishes that a trucks' plan neither meets nor admits to missing."""
    settings = plan.settings
    if settings.mode != "truck":
        return
    if settings.balance < 1 and "balance" not in plan.waived:
        hours = dict.fromkeys(range(1, settings.days + 1), 0.0)
        for route, minutes in zip(plan.routes, step_minutes(plan), strict=True):
            hours[route.day] = hours.get(route.day, 0.0) + minutes.sum() / 60
        mean = sum(hours.values()) / settings.days
        for day, worked in hours.items():
            if abs(worked - mean) > settings.balance * mean + 1e-6:
                yield (
                    f"Day {day} has {worked:.1f} hours of work, more than "
                    f"{settings.balance:.0%} from the mean of {mean:.1f}."
                )
    if "together" not in plan.waived and together_share(plan) < settings.together_share:
        yield (
            f"Only {together_share(plan):.1%} of neighbouring streets share their days, "
            f"and {settings.together_share:.0%} should."
        )


def _wrong_days(plan: Plan, street: int) -> str:
    marks, days = plan.marks, int(plan.street_days[street])
    wanted, pinned, barred = (int(c[street]) for c in (marks.frequency, marks.pinned, marks.barred))
    if not wanted:
        return "is collected but not marked"
    if not days:
        return "is marked, but neither collected nor listed as left out"
    if not plan.network.collectable[street]:
        return "is a motorway or lies outside the area, and may not be collected"
    if days.bit_count() != wanted:
        return f"is collected on {days.bit_count()} days, not {wanted}"
    if pinned & ~days:
        return "is not collected on a day that it is pinned to"
    if barred & days:
        return "is collected on a barred day"
    if days not in plan.settings.calendar.patterns(wanted, pinned, barred):
        return "is collected on days that are not evenly spaced"
    return ""


def _wrong_passes(plan: Plan, street: int, passes: dict[int, list[int]]) -> str:
    kerbs = 2 if plan.settings.mode == "truck" and plan.marks.both_kerbs[street] else 1
    corrected = plan.marks.direction[street]
    one_way = plan.network.direction[street] if corrected == AS_MAPPED else corrected
    for day, arcs in passes.items():
        if len(arcs) != kerbs:
            return f"is collected in {len(arcs)} passes on day {day}, not {kerbs}"
        if kerbs == 2 and not one_way and arcs[0] == arcs[1]:
            return f"is collected twice along the same kerb on day {day}"
    return ""
