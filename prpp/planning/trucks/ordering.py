"""Ordering routes whose streets are settled: today's rounds, and routes changed by hand."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from prpp.model.plans.route import Route, Truck
from prpp.model.service.calendar import mask_of
from prpp.model.service.work import NO_WORK
from prpp.planning.budget import portion
from prpp.planning.routes import untimed_route
from prpp.planning.survey import Survey
from prpp.planning.trucks.fleet import search_workload
from prpp.planning.trucks.holds import Holds, Visit
from prpp.planning.trucks.roster import joined
from prpp.planning.trucks.workload import jobs_on, tours_of, workload
from prpp.solver.control import Control


def order_visits(
    found: Survey, visits: Sequence[Visit], holds: Holds, control: Control
) -> list[Route]:
    """A route for each truck and day that makes exactly its visits, however long it takes.

    With the locked routes of `holds`, the visits are all that their jobs have. The other routes
    of `holds.earlier` are where the search starts.
    """
    work, earlier = found.work, holds.earlier
    days = defaultdict(set)
    for job, day in (*holds.locked_passes(), *((visit.job, visit.day) for visit in visits)):
        days[job].add(day)
    patterns = holds.patterns.copy()
    groups: dict[tuple[int, str], list[Visit]] = defaultdict(list)
    for visit in visits:
        patterns[visit.job] = (mask_of(days[visit.job]),)
        groups[int(work.stream[visit.job]), visit.truck.type].append(visit)

    parts: dict[tuple[Truck, int], list[Route]] = defaultdict(list)
    sizes, involved = [*map(len, groups.values())], {(v.truck, v.day + 1) for v in visits}
    start = [route for route in earlier.routes if (route.truck, route.day) in involved]
    for n, ((stream, name), own) in enumerate(groups.items()):
        jobs, trucks = (
            np.unique([visit.job for visit in own]),
            sorted({visit.truck for visit in own}),
        )
        load = workload(found, stream, found.position(name) or 0, jobs, patterns, holds)
        here = np.zeros(len(work), np.int64)
        for visit in own:
            here[visit.job] |= 1 << visit.day
        whole = np.array([masks[0] for masks in load.patterns])[load.choice]
        load = replace(load, done=load.done | whole & ~here[load.job])
        position = {day: jobs_on(load, day, len(work)) for day in {visit.day for visit in own}}
        given = [(position[day][job], day, trucks.index(truck)) for job, day, truck in own]
        numbers = [truck.number for truck in trucks]
        load = replace(
            load,
            given=np.array(given, np.int64),
            may_overrun=True,
            trucks=None,
            use_all=False,
            start=tours_of(load, earlier, [r for r in start if r.truck in trucks], stream, numbers),
        )
        entry = np.append(load.job, NO_WORK)
        for day, truck, arcs, served in search_workload(load, portion(control, sizes, n)).tours:
            route = untimed_route(found.blank, day + 1, trucks[truck], stream, arcs, entry[served])
            parts[trucks[truck], day].append(route)
    return [joined(routes) for routes in parts.values()]
