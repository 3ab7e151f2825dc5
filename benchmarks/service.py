"""Three tied streams over two weeks, with two truck types and two tips.

Each town is planned with several seeds, to show whether the seed decides the fleet or the cost.
"""

import argparse
import resource
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

import prpp
from benchmarks.common import AS_RELEASED, arguments, print_table
from prpp.api.planning import limits
from prpp.model.results.figures import figures
from prpp.model.results.measures import measures
from prpp.model.results.money import per_year, trucks_by_type
from prpp.model.service.parts import Place, Service, TruckType
from prpp.model.service.presets import SERVICES, SMALL_TRUCK
from prpp.model.service.settings import Settings
from prpp.planning.pipeline import plan_week
from prpp.planning.search import warm_up
from prpp.planning.survey import survey

SECONDS = {"li-liechtenstein": 45.0, "us-portland": 100.0}
REFUSE, PAPER, FOOD = SERVICES["Refuse and paper in alternate weeks, food every week"]


def service_of(town: prpp.Project) -> Settings:
    """The tips lie at the junctions a fifth of the way in from the town's south and north."""
    reachable = survey(town.network, town.marks, town.settings).reaches[0].reachable
    junctions = town.network.node_points[town.network.u[reachable], ::-1]
    south_to_north = junctions[np.argsort(junctions[:, 0])].tolist()
    south, north = (tuple(south_to_north[len(junctions) * n // 5]) for n in (1, 4))
    service = Service(
        tips=(Place("incinerator", south), Place("mill", north)),
        truck_types=(TruckType("large"), TruckType("small", settings=SMALL_TRUCK)),
        streams=(replace(REFUSE, tips=("incinerator",)), replace(PAPER, tips=("mill",)), FOOD),
    )
    return Settings(weekdays=(0, 1, 2, 3, 4), weeks=2, service=service, **AS_RELEASED)


def rows(path: Path, seconds: float, seeds: range) -> Iterator[list[object]]:
    town = prpp.mark(prpp.load(path), "all", frequency=1)
    settings = service_of(town)
    for seed in seeds:
        control = limits(seconds, None, seed, None)
        plan = plan_week(town.network, town.marks, settings, control)
        took, totals = time.monotonic() - control.started, figures(plan)
        spread, *shares = measures(plan)
        yield [
            *(path.name.split(".")[0], seed, took),
            resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024,
            *(dict(trucks_by_type(plan.routes)), totals.hours, totals.km),
            round(per_year(plan, totals.cost)),
            *(spread, *(100 * share for share in shares), ", ".join(plan.waived)),
        ]


def main(options: argparse.Namespace) -> None:
    warm_up("truck")
    seeds = range(options.seed, options.seed + options.seeds)
    header = ["Town", "Seed", "Checked plan, s", "MB", "Trucks", "Hours", "km", "Cost a year"]
    header += ["Spread, min", "Junctions, %", "Repeats, %", "Strays, %", "Same days, %", "Missed"]
    for name in options.towns:
        path = options.data / "osm" / f"{name}.osm.pbf"
        print_table(header, rows(path, options.seconds or SECONDS.get(name, 30.0), seeds))


if __name__ == "__main__":
    parser = arguments(__doc__)
    parser.add_argument("--towns", nargs="+", default=list(SECONDS))
    parser.add_argument("--seconds", type=float)
    parser.add_argument("--seeds", type=int, default=3, help="how many, from --seed on")
    main(parser.parse_args())
