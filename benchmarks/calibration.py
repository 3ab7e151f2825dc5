"""How near the fit comes to the truth, from four weeks of simulated records with 4% noise.

python -m benchmarks.calibration [--towns 100]

Each simulated town has the demo's routes, with its own speeds and time for unloading.
"""

import argparse
from dataclasses import replace
from datetime import timedelta

import numpy as np

import prpp
from prpp.api.records import calibration
from prpp.api.saving import as_project
from prpp.model.service.dates import first_date
from prpp.planning.routes import with_routes
from prpp.sources.records.reader import Entry, Records

WEEKS, NOISE, TARGET = 4, 0.04, 0.03
SPREAD_OF_SETTINGS = 0.2


def true_hours(plan: prpp.Plan, areas: float, random: np.random.Generator) -> np.ndarray:
    names = ("collect_kmh", "drive_kmh", "unload_minutes")
    values = {n: getattr(plan.settings, n) * random.lognormal(0, SPREAD_OF_SETTINGS) for n in names}
    marks = plan.marks
    for route in plan.routes:
        marks = marks.edit(route.arcs[route.collect] >> 1, time_factor=random.lognormal(0, areas))
    true = plan.changed(marks=marks, settings=replace(plan.settings, **values))
    return np.array([route.hours for route in with_routes(true, plan.routes).routes])


def fitted_hours(plan: prpp.Plan, truth: np.ndarray, random: np.random.Generator) -> np.ndarray:
    entries = []
    for week in range(WEEKS):
        for route, hours in zip(plan.routes, truth, strict=True):
            when = first_date(plan.settings.calendar) + timedelta(days=7 * week + route.day - 1)
            noisy = hours * random.normal(1, NOISE)
            entries.append(Entry(0, when, route.truck.name, "", "", noisy, None, None, None, {}))
    found = calibration(as_project(plan), Records("simulated", tuple(entries), (), ()))
    return np.array([own.hours.fitted for own in found.rounds])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--towns", type=int, default=100)
    towns = parser.parse_args().towns
    plan = prpp.plan_week(prpp.load("demo"), iterations=100, workers=1)
    planned = np.array([route.hours for route in plan.routes])
    print(f"{towns} towns of {len(plan.routes)} routes")
    print("| Areas differ by | Mean error before | After | Routes within 3% | Towns with all |")
    for areas in (0, 0.05, 0.15):
        random = np.random.default_rng(0)
        truths = np.array([true_hours(plan, areas, random) for _ in range(towns)])
        errors = np.abs(np.array([fitted_hours(plan, own, random) for own in truths]) / truths - 1)
        near = errors <= TARGET
        print(
            f"| {areas:.0%} | {np.abs(planned / truths - 1).mean():.1%} | {errors.mean():.1%} | "
            f"{near.mean():.1%} | {near.all(axis=1).mean():.0%} |"
        )


if __name__ == "__main__":
    main()
