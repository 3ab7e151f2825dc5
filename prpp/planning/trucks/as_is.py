"""Today's rounds as a plan: each round is one route on each of its days, and no street moves."""

from collections import defaultdict
from dataclasses import replace
from itertools import count

import numpy as np

from prpp.model.errors import InputError
from prpp.model.plans.plan import Plan
from prpp.model.plans.route import Truck, name_truck
from prpp.model.results.today import job_rounds
from prpp.model.service.calendar import days_of
from prpp.model.service.work import NO_CONTAINER
from prpp.planning.preconditions import some_streets
from prpp.planning.routes import with_routes
from prpp.planning.survey import Survey
from prpp.planning.trucks.holds import Holds, Visit
from prpp.planning.trucks.ordering import order_visits
from prpp.solver.control import Control

# The names of a round and of its truck type.
_Round = tuple[str, str]


def order_rounds(found: Survey, holds: Holds, control: Control) -> Plan:
    """Order the streets of each of today's rounds."""
    rounds = _visits_by_round(found)
    trucks = _trucks(found, {key: {day for _, day in visits} for key, visits in rounds.items()})
    given = [Visit(job, day, trucks[key]) for key, visits in rounds.items() for job, day in visits]
    names = {(trucks[key], day + 1): key[0] for key, visits in rounds.items() for _, day in visits}
    routes = order_visits(found, given, replace(holds, earlier=found.blank), control)
    return with_routes(found.blank, (replace(r, round=names[r.truck, r.day]) for r in routes))


def _visits_by_round(found: Survey) -> dict[_Round, list[tuple[int, int]]]:
    """Each round's visits, as a job and a day from 0.

    A round has the truck type that can do most of it, and among equals the one that it is named
    after. What that type cannot do becomes a route of another type under the same name.
    """
    visits, rounds = defaultdict(list), job_rounds(found.blank)
    if (missing := found.served & ~rounds.astype(bool)).any():
        if (found.work.container[missing] != NO_CONTAINER).all():
            raise InputError(
                "Some containers are in none of today's rounds: those in "
                f"{some_streets(found.blank, missing)}. Import them with a column 'round'."
            )
        missing &= found.work.container == NO_CONTAINER
        raise InputError(
            "Some marked streets are in none of today's rounds: "
            f"{some_streets(found.blank, missing)}. Give them a round, or unmark them."
        )
    for job in np.flatnonzero(found.served).tolist():
        names = dict(rounds[job])
        for day in days_of(found.patterns[job][0]):
            visits[names.get(day, rounds[job][0][1])].append((job, day))
    types, by_type = [reach.kind.name for reach in found.reaches], defaultdict(list)
    for name, own in visits.items():
        jobs = [job for job, _ in own]
        able = np.array([reach.able[jobs] for reach in found.reaches])
        merit = 2 * able.sum(axis=1) + [name.startswith(f"{kind} ") for kind in types]
        for visit, kind in zip(own, (able * merit[:, None]).argmax(axis=0).tolist(), strict=True):
            by_type[name, types[kind]].append(visit)
    return by_type


def _trucks(found: Survey, days: dict[_Round, set[int]]) -> dict[_Round, Truck]:
    """A truck for each round. Rounds that never share a day share a truck, as at the depot."""
    busy: dict[Truck, set[int]] = {}
    trucks, numbers = {}, count(1)
    for key in sorted(days, key=lambda key: (-len(days[key]), len(key[0]), key)):
        free = (truck for truck in busy if truck.type == key[1] and not busy[truck] & days[key])
        truck = next(free, None) or name_truck(found.blank.settings, key[1], next(numbers))
        trucks[key], busy[truck] = truck, busy.get(truck, set()) | days[key]
    return trucks
