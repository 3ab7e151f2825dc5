"""Before a move: why a truck cannot take some streets on a day at all."""

from functools import cache

import numpy as np

from prpp.model.arrays import Ints
from prpp.model.errors import RulesError
from prpp.model.plans.plan import Plan
from prpp.model.plans.route import Truck
from prpp.model.results.today import days_today, homes_of, job_homes
from prpp.planning.hand.new_days import new_days
from prpp.planning.survey import Survey


class Obstacles:
    """What stands against giving some jobs of one stream. Days count from 1."""

    def __init__(self, found: Survey, plan: Plan, jobs: Ints) -> None:
        self._found, self._plan, self._jobs = found, plan, jobs
        beside = np.append(plan.work.on_streets(plan.work.street[jobs]), False)
        self._locked = [r for r in plan.routes if r.locked and beside[plan.jobs(r)].any()]
        self._against_day = cache(self._day)

    def against(self, day: int, truck: Truck) -> str:
        """The reason in a sentence; empty if the truck can take them."""
        plan = self._plan
        if any(r.locked and (r.day, r.truck) == (day, truck) for r in plan.routes):
            return "The route is locked."
        if not self._found.reach_of(truck.type).able[self._jobs].all():
            return "This truck cannot serve all of these streets."
        for route in self._locked:
            if route.day == day and np.isin(self._jobs, plan.jobs(route)).any():
                return f"They lie on the locked round {plan.round_name(route)}. Unlock it first."
        return self._against_day(day)

    def _day(self, day: int) -> str:
        plan, jobs, work = self._plan, self._jobs, self._plan.work
        marks = plan.marks.of_stream(plan.settings.streams[work.stream[jobs[0]]].name)
        streets, weekday = work.street[jobs], plan.settings.calendar.weekday(day - 1)
        if (marks.barred[streets] >> day - 1 & 1).any():
            return "The day is barred for some of these streets."
        if any(work.spans(job, weekday) == () for job in jobs.tolist()):
            return "The hours of some of these streets leave no time on that day."
        unpinned = work.patterns[jobs[marks.pinned[streets] == 0]]
        if not all(any(mask >> day - 1 & 1 for mask in masks) for masks in set(unpinned)):
            return "The rule or the hours of some of these streets do not allow the day."
        most = None if plan.settings.as_is else plan.settings.max_changed_homes
        if not self._locked and most is None:
            return ""
        days = self._days_after(day)
        for route in self._locked:
            if not (days[plan.jobs(route)[route.collect]] >> route.day - 1 & 1).all():
                return f"They lie on the locked round {plan.round_name(route)}. Unlock it first."
        if most is not None:
            today = days_today(plan)
            changed = (today > 0) & (days > 0) & (days != today)
            if (homes := homes_of(plan, changed, job_homes(plan))) > most + 1e-6:
                return (
                    f"{np.ceil(homes):,.0f} homes would change day, and the limit is {most:,.0f}."
                )
        return ""

    def _days_after(self, day: int) -> Ints:
        """Every job's days after the move."""
        days = self._plan.job_days.copy()
        try:
            moved = new_days(self._found, self._plan, self._jobs, day - 1, None)
        except RulesError:  # Pins stand against it, which the move lifts.
            moved = dict.fromkeys(self._jobs.tolist(), 1 << day - 1)
        days[list(moved)] = list(moved.values())
        return days
