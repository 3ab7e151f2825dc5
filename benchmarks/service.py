"""Three tied streams over two weeks, with two truck types and two tips.

They are planned together, and then by planning refuse alone and pinning the others to its days.
"""

import argparse
import resource
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

import prpp
from benchmarks.common import arguments, print_table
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

SECONDS = {"li-liechtenstein": 25.0, "us-portland": 100.0}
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
    return Settings(weekdays=(0, 1, 2, 3, 4), weeks=2, service=service)


def one_then_the_others(
    town: prpp.Project, settings: Settings, seconds: float, seed: int
) -> prpp.Plan:
    """Refuse alone gets a third of the time, and the whole service then gets all of it again."""
    alone = replace(settings, service=replace(settings.service, streams=settings.streams[:1]))
    refuse = plan_week(town.network, town.marks, alone, limits(seconds / 3, None, seed, None))
    pinned = town.marks.edit(range(len(town.network)), pinned=refuse.street_days)
    return plan_week(town.network, pinned, settings, limits(seconds, None, seed, None))


def compare(path: Path, seconds: float, seed: int) -> None:
    town = prpp.mark(prpp.load(path), "all", frequency=1)
    settings, control = service_of(town), limits(seconds, None, seed, None)
    together = plan_week(town.network, town.marks, settings, control)
    took = time.monotonic() - control.started
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
    plans = {"together": together, "pinned": one_then_the_others(town, settings, seconds, seed)}

    print(f"{path.name}: a checked plan after {took:.1f} s, with a peak of {peak_mb:,} MB.\n")
    print_table(
        ["Planned", "Trucks", "Hours", "km", "Cost a year", "Left out"],
        (
            [name, dict(trucks_by_type(plan.routes)), totals.hours, totals.km,
             round(per_year(plan, totals.cost)), len(plan.unserved)]
            for name, plan in plans.items()
            for totals in [figures(plan)]
        ),
    )  # fmt: skip
    print_table(
        ["Stream", "Spread, min", "Junctions, %", "Repeats, %", "Strays, %", "Same days, %"],
        (
            [stream.name, spread, *(100 * share for share in shares)]
            for number, stream in enumerate(settings.streams)
            for spread, *shares in [measures(together, number)]
        ),
    )


def main(options: argparse.Namespace) -> None:
    warm_up("truck")
    for name in options.towns:
        path = options.data / "osm" / f"{name}.osm.pbf"
        compare(path, options.seconds or SECONDS.get(name, 30.0), options.seed)


if __name__ == "__main__":
    parser = arguments(__doc__)
    parser.add_argument("--towns", nargs="+", default=list(SECONDS))
    parser.add_argument("--seconds", type=float)
    main(parser.parse_args())
