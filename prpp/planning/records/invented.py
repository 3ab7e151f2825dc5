"""Invented records, for trying the fit without a town's own."""

import csv
import io
from datetime import timedelta

import numpy as np

from prpp.model.plans.plan import TIP, Plan
from prpp.model.service.dates import first_date
from prpp.model.service.hours import time_of_day

TITLE = "Invented records: simulated from the plan, and never driven"

# The invented truth: crews are a little slower than planned, homes put out less, and areas differ.
_SLOWER, _HEAVIER, _BETWEEN_AREAS, _BETWEEN_DAYS = 1.06, 0.88, 0.06, 0.04
_WEEKS = 4
_USUAL_START = 6 * 60 + 30
_BREAKDOWN_MINUTES = 200  # on one day, so that there is an outlier to list


def invented_records(plan: Plan) -> bytes:
    """A CSV with four weeks of a plan's routes, and a weighbridge ticket for each trip."""
    random, calendar = np.random.default_rng(0), plan.settings.calendar
    areas = 1 + _BETWEEN_AREAS * random.standard_normal(len(plan.routes))
    text = io.StringIO()
    table = csv.writer(text)
    table.writerows([[TITLE], ["Date", "Round", "Out", "Back", "Stream", "Net weight (kg)"]])
    for week in range(0, _WEEKS, calendar.weeks):
        for route, area in zip(plan.routes, areas, strict=True):
            when = first_date(calendar) + timedelta(days=7 * week + calendar.offsets[route.day - 1])
            luck = 1 + _BETWEEN_DAYS * random.standard_normal(2)
            out = plan.leaves(route) or _USUAL_START
            back = out + 60 * route.hours * _SLOWER * area * luck[0]
            if week == 2 and route is plan.routes[0]:
                back += _BREAKDOWN_MINUTES
            driven = [when, plan.round_name(route), time_of_day(out), time_of_day(back)]
            tickets = [
                [
                    plan.settings.streams[route.stream[step]].name,
                    round(route.load_kg[step - 1] * _HEAVIER * area * luck[1], -1),
                ]
                for step in np.flatnonzero(route.arcs == TIP)
            ]
            table.writerows(driven + ticket for ticket in tickets or [[]])
    return text.getvalue().encode()
