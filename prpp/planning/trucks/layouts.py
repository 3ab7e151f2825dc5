"""Choosing for all streams together: which trucks take what, and whose needs set the days.

Each candidate is searched briefly and priced whole. The best by `trial_rank` gets the rest of
the time.
"""

import time
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from prpp.model.arrays import Floats, Ints
from prpp.model.plans.plan import Plan
from prpp.model.results.money import cost, trucks_by_type
from prpp.model.service.calendar import mask_of
from prpp.model.service.settings import Settings
from prpp.model.service.work import NO_WORK
from prpp.planning.budget import portion
from prpp.planning.survey import Survey
from prpp.planning.trucks.allotment import allotments, cheapest_mix, estimate
from prpp.planning.trucks.streams import Layout, Wanted, search_layout
from prpp.planning.trucks.tied_days import TiedDays
from prpp.solver.control import Control

TRIALS_SHARE = 0.4  # of the time, after which no further candidate is begun
TRIAL_SHARE = 0.05  # of the time or of the iterations, for one candidate
# Where a type needs more trucks than it has, its hours are taken to be this much higher.
MORE_CAUTION, MOST_RETRIES = 1.25, 4
# Alternating streams that both go out every week leave short routes, which are hard to make fair.
# Such a layout must save more than brief searches differ by chance, which is about this share.
MIXED_WEEKS_SAVING = 0.05


def search_service(found: Survey, wanted: Wanted, control: Control) -> Plan:
    """The best plan found for all streams and truck types."""
    order, weeks = _leaders_first(found.blank.settings), _weeks_of_their_own(found)
    shares = _distinct([_keeping_holds(found, kinds, wanted) for kinds in allotments(found)])
    layouts = [Layout(kinds=kinds, order=order, days=weeks) for kinds in shares]
    if wanted.start.routes:
        layouts = [_as_before(found, layouts[0], wanted)]
    if len(found.reaches) == len(order) == 1:
        return search_layout(found, layouts[0], wanted, control)

    trials = _Trials(found, wanted, control)
    for layout in layouts:
        trials.try_out(_settled(found, layout, wanted.start))
    trials.relieve_full_types()
    layout = replace(trials.best_layout, settled=None)
    for other in () if wanted.start.routes else _other_leads(found, layout):
        trials.try_out(other)

    # New days for one stream can cost the streams that are tied to it more than they save. So the
    # last search takes the best days so far, and can only shorten the routes.
    layout, best = replace(trials.best_layout, settled=None), trials.best_plan
    stages = [1.0, 1.0] if _tied_streams(found) else [1.0]
    for stage in range(len(stages)):
        limits = portion(control, [max(control.done(), 1e-9), *stages[stage:]], 1)
        own = _settled(found, layout, best) if stage else layout
        best = min(search_layout(found, own, wanted._replace(start=best), limits), best, key=rank)
    return best


def rank(plan: Plan) -> tuple[float, float]:
    """The trucks beyond those that there are, and then the cost."""
    fleet = trucks_by_type(plan.routes)
    over_all = max(fleet.total() - (plan.settings.trucks or fleet.total()), 0)
    return over_all + _excess(plan, [kind.name for kind in plan.settings.truck_types]).sum(), sum(
        cost(plan)
    )


def trial_rank(plan: Plan, layout: Layout) -> tuple[float, float]:
    """A briefly searched plan's rank, in favour of streams that keep to weeks of their own."""
    excess, price = rank(plan)
    return excess, price * (1 - MIXED_WEEKS_SAVING if layout.days else 1)


def _excess(plan: Plan, names: list[str]) -> Floats:
    fleet = trucks_by_type(plan.routes)
    return np.array([max(fleet[n] - (plan.settings_of(n).trucks or fleet[n]), 0) for n in names])


class _Trials:
    """Brief searches of layouts, and the best of them so far."""

    def __init__(self, found: Survey, wanted: Wanted, control: Control) -> None:
        self._found, self._wanted, self._control = found, wanted, control
        self._tried: list[tuple[Plan, Layout]] = []
        self._took = 0.0  # the share of the time that the last trial took

    @property
    def best_plan(self) -> Plan:
        return self._best[0]

    @property
    def best_layout(self) -> Layout:
        return self._best[1]

    @property
    def _best(self) -> tuple[Plan, Layout]:
        return min(self._tried, key=lambda trial: trial_rank(*trial))

    def try_out(self, layout: Layout, needed: bool = False) -> Plan | None:
        """Search a layout, unless there is a plan already and no time for more."""
        control, before = self._control, self._control.done()
        if (
            self._tried
            and not needed
            and before + self._took > TRIALS_SHARE
            and control.iterations != 0
        ):
            return None
        brief = replace(
            control,
            seconds=None if control.seconds is None else control.seconds * TRIAL_SHARE,
            iterations=None
            if control.iterations is None
            else int(control.iterations * TRIAL_SHARE),
            started=time.monotonic(),
            report=lambda progress: control.report(
                progress._replace(done=control.done(), distance=None)
            ),
        )
        self._tried.append((search_layout(self._found, layout, self._wanted, brief), layout))
        self._took = control.done() - before
        return self._tried[-1][0]

    def relieve_full_types(self) -> None:
        """While no plan fits the fleet, move work away from the types that have too few trucks."""
        found, plan = self._found, self._tried[0][0]
        names, caution = [reach.kind.name for reach in found.reaches], np.ones(len(found.reaches))
        for _ in range(MOST_RETRIES * bool((found.able.sum(axis=0) > 1).any())):
            if not rank(self.best_plan)[0] or self._control.stop():
                return
            caution[_excess(plan, names) > 0] *= MORE_CAUTION
            kinds = _keeping_holds(
                found, cheapest_mix(found, estimate(found), caution), self._wanted
            )
            if not any(np.array_equal(kinds, layout.kinds) for _, layout in self._tried):
                plan = self.try_out(replace(self.best_layout, kinds=kinds), needed=True) or plan


def _leaders_first(settings: Settings) -> tuple[int, ...]:
    """The streams, each after the one that it is tied to."""
    ties = {stream.name: stream.tied_to for stream in settings.streams}

    def depth(name: str | None) -> int:
        return 0 if name is None else 1 + depth(ties[name])

    return tuple(sorted(range(len(ties)), key=lambda n: depth(settings.streams[n].name)))


def _weeks_of_their_own(found: Survey) -> dict[int, int]:
    """Every other week for each stream that another alternates with on the same trucks.

    The trucks then do one stream all over town in one week, and the other in the next.
    """
    settings, calendar = found.blank.settings, found.blank.settings.calendar
    odd_weeks = mask_of(day for day in range(calendar.days) if calendar.week(day) % 2 == 0)
    return {
        number: odd_weeks
        for number, leader in enumerate(settings.streams)
        for follower in settings.streams
        if follower.alternates_with == leader.name and leader.alternates_with is None
        if any(kind.takes(leader) and kind.takes(follower) for kind in settings.truck_types)
    }


def _other_leads(found: Survey, layout: Layout) -> Iterator[Layout]:
    """The layout with other streams first, and with alternating streams in both weeks."""
    streams, leads = found.blank.settings.streams, [layout.order[0]]
    if TiedDays(found.blank, found.patterns).one_to_one:
        followers = [n for n, stream in enumerate(streams) if stream.tied_to]
        visits = np.bincount(found.work.stream, found.work.visits, len(streams))
        leads += sorted(followers, key=lambda stream: -visits[stream])
    orders = [(lead, *(stream for stream in layout.order if stream != lead)) for lead in leads]
    yield from (replace(layout, order=order) for order in orders[1:])
    if layout.days:
        yield from (replace(layout, order=order, days={}) for order in orders)


def _tied_streams(found: Survey) -> list[int]:
    streams = found.blank.settings.streams
    leaders = {stream.tied_to for stream in streams}
    return [n for n, stream in enumerate(streams) if stream.tied_to or stream.name in leaders]


def _settled(found: Survey, layout: Layout, plan: Plan) -> Layout:
    """The layout in which tied streams keep the days that they have in a plan."""
    return replace(layout, settled=plan.job_days * np.isin(found.work.stream, _tied_streams(found)))


def _keeping_holds(found: Survey, kinds: Ints, wanted: Wanted) -> Ints:
    """An allotment in which locked and given work stays with the type of its truck."""
    kinds, holds = kinds.copy(), wanted.holds
    for route in holds.locked:
        _keep_type(found, kinds, holds.earlier.jobs(route), route.truck.type)
    for job, _, truck in holds.given:
        _keep_type(found, kinds, np.array([job]), truck.type)
    return kinds


def _as_before(found: Survey, layout: Layout, wanted: Wanted) -> Layout:
    """The layout of the plan to start from, as far as it still holds."""
    start, kinds, calendar = wanted.start, layout.kinds.copy(), found.blank.settings.calendar
    for route in start.routes:
        _keep_type(found, kinds, start.jobs(route), route.truck.type)
    days = {}
    for leader in (n for n in layout.order if not found.blank.settings.streams[n].tied_to):
        weeks = {calendar.week(route.day - 1) for route in start.routes if leader in route.stream}
        if len(layout.order) > 1:
            days[leader] = mask_of(
                day for day in range(calendar.days) if calendar.week(day) in weeks
            )
    return replace(layout, kinds=_keeping_holds(found, kinds, wanted), days=days)


def _keep_type(found: Survey, kinds: Ints, jobs: Ints, truck_type: str) -> None:
    if (kind := found.position(truck_type)) is not None:
        jobs = jobs[jobs != NO_WORK]
        kinds[jobs[found.able[kind, jobs]]] = kind


def _distinct(shares: list[Ints]) -> list[Ints]:
    return list({kinds.tobytes(): kinds for kinds in shares}.values())
