"""Whether crews would accept the rounds: fair shifts, areas of their own, and what those cost.

Each plan is made by the command line and judged from its GeoJSON and its streets, so another
checkout can be measured in the same way.
"""

import json
import os
import subprocess
import sys
import tempfile
from collections import defaultdict
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

import prpp
from benchmarks.common import AS_RELEASED, arguments, print_table
from benchmarks.timing import FREQUENCIES
from prpp.model.results.streets import street_measures
from prpp.storage.plan_file import PlanDocument

HERE = Path(__file__).parents[1]
TOWNS = ["demo", "us-cobb-county", "li-liechtenstein", "us-portland", "us-boston-north"]
WISHES_OFF = ["--set", "fair_minutes=1440", "--set", "territories=0"]
NEAREST, ALIKE = 10, 2  # a stray has the same day as at most two of its ten nearest


class Rounds(NamedTuple):
    """A plan's figures. Shares are per cent."""

    trucks: int
    hours: float
    km: float
    spread_minutes: float
    one_truck_junctions: float
    one_truck_repeats: float
    strays: float
    together: float
    come_backs: float
    split_streets: float
    metres_in_one_go: float


def judge(path: Path, town: prpp.Project) -> Rounds:
    """Measure a plan. Where trucks have no names, a route's number stands for its truck."""
    plan = json.loads(path.read_text(encoding="utf-8"))
    minutes, trucks = defaultdict(lambda: defaultdict(float)), defaultdict(dict)
    ends, metres = {}, 0.0
    for feature in plan["features"]:
        step = feature["properties"]
        minutes[step["day"]][step["route"]] += step.get("minutes") or 0
        metres += step.get("length_m") or 0
        if step["action"] == "collect":
            line = feature["geometry"]["coordinates"]
            trucks[step["street"]][step["day"]] = step.get("truck", step["route"])
            ends[step["street"]] = tuple(line[0]), tuple(line[-1])
    at_junction = defaultdict(set)
    for street, junctions in ends.items():
        for junction in junctions:
            at_junction[junction].add(street)
    meeting = {
        pair for streets in at_junction.values() for pair in combinations(sorted(streets), 2)
    }
    streets = street_measures(PlanDocument(path).laid_on(town).plan)
    pairs, days = [(trucks[a], trucks[b]) for a, b in meeting], plan["prpp"]["settings"]["days"]
    return Rounds(
        trucks=max(map(len, minutes.values())),
        hours=sum(sum(day.values()) for day in minutes.values()) / 60,
        km=metres / 1000,
        spread_minutes=max(max(day.values()) - min(day.values()) for day in minutes.values()),
        one_truck_junctions=per_cent([a[day] == b[day] for a, b in pairs for day in a.keys() & b]),
        one_truck_repeats=per_cent(
            [len({*own.values()}) == 1 for own in trucks.values() if len(own) > 1]
        ),
        strays=strays(trucks, ends),
        together=per_cent([a.keys() == b.keys() for a, b in pairs if len(a) == len(b) < days]),
        come_backs=100 * streets.come_backs,
        split_streets=100 * streets.split_streets,
        metres_in_one_go=streets.metres_in_one_go,
    )


def strays(trucks: dict[str, dict], ends: dict[str, tuple]) -> float:
    weekly = [street for street, visits in trucks.items() if len(visits) == 1]
    if len(weekly) <= NEAREST:
        return 0.0
    day = np.array([next(iter(trucks[street])) for street in weekly])
    middles = np.array([ends[street] for street in weekly]).mean(axis=1)
    middles[:, 0] = middles[:, 0] % 360 if np.ptp(middles[:, 0]) > 180 else middles[:, 0]
    middles[:, 0] *= np.cos(np.radians(middles[:, 1].mean()))
    nearest = KDTree(middles).query(middles, NEAREST + 1)[1][:, 1:]
    return per_cent((day[nearest] == day[:, None]).sum(axis=1) <= ALIKE)


def per_cent(facts) -> float:
    return 100 * float(np.mean(facts)) if len(facts) else 100.0


def planned(checkout: Path, data: Path, town: str, *options: object) -> Rounds:
    """Plan a town with the usual frequencies by road class."""
    source = ["demo"]
    if town != "demo":
        source = [next((data / "osm").resolve().glob(f"{town}.*")), "--frequency", "all=1"]
        source += [f"--frequency={kind}={visits}" for kind, visits in FREQUENCIES.items()]
    if checkout == HERE:
        source += [f"--set={name}={str(value).lower()}" for name, value in AS_RELEASED.items()]
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "week.geojson")
        command = [sys.executable, "-m", "prpp", "plan", *source, *options, "-o", output]
        environment = os.environ | {"PYTHONPATH": str(checkout.resolve())}
        done = subprocess.run(
            list(map(str, command)),
            cwd=checkout,
            env=environment,
            capture_output=True,
            text=True,
            check=False,
        )
        if done.returncode:
            sys.exit(done.stderr)
        return judge(output, prpp.load(source[0]))


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--towns", nargs="+", default=TOWNS)
    parser.add_argument("--seconds", type=float, default=35)
    parser.add_argument("--seeds", type=int, default=1)
    parser.add_argument("--beside", type=Path, help="another checkout, whose plan is the reference")
    parser.add_argument("--long", type=float, help="seconds of a search that is the reference")
    parser.add_argument("--off", action="store_true", help="also plan without the crews' wishes")
    options = parser.parse_args()
    usual = ["--seconds", options.seconds, "--seed"]
    runs = [
        (f"seed {seed}", HERE, [*usual, seed])
        for seed in range(options.seed, options.seed + options.seeds)
    ]
    if options.off:
        runs.append(("wishes off", HERE, [*usual, options.seed, *WISHES_OFF]))
    if options.long:
        runs.insert(
            0, (f"{options.long:g} s", HERE, ["--seconds", options.long, "--seed", options.seed])
        )
    if options.beside:
        runs.insert(0, (options.beside.name, options.beside, [*usual, options.seed]))

    def rows():
        for town in options.towns:
            first = None
            for name, checkout, flags in runs:
                found = planned(checkout, options.data, town, *flags)
                first = first or found
                more = 100 * (found.hours / first.hours - 1), 100 * (found.km / first.km - 1)
                yield town, name, *found, *more

    measures = ["Spread, min", "Junctions, %", "Repeats, %", "Strays, %", "Neighbours, %"]
    measures += ["Come-backs, %", "Split streets, %", "Metres in one go"]
    above = ["Hours above the first row, %", "km above, %"]
    print_table(["Town", "Plan", "Trucks", "Hours", "km", *measures, *above], rows())


if __name__ == "__main__":
    main()
