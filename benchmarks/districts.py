"""What a city's way of searching costs, on towns that are small enough to share their distances."""

import os
from statistics import mean

import numpy as np

import prpp
from benchmarks.common import arguments, print_table
from benchmarks.timing import marked_by_class
from prpp.planning.effort import PER_METRE
from prpp.planning.survey import survey
from prpp.planning.trucks.holds import find_holds
from prpp.planning.trucks.search import Wanted, task_of
from prpp.solver import fleet
from prpp.solver.control import Control
from prpp.solver.fleet.params import DistrictParams

TOWNS = ["li-liechtenstein", "us-portland"]
AS_TOWN = fleet.SearchParams()
AS_CITY = fleet.SearchParams(districts=DistrictParams(city_vertices=0))


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--towns", nargs="+", default=TOWNS)
    parser.add_argument("--seconds", type=float, default=30)
    parser.add_argument("--seeds", type=int, default=2)
    options = parser.parse_args()
    fleet.warm_up()

    def search(problem, params):
        """The most trucks and the mean kilometres over the seeds."""
        plans = []
        for seed in range(options.seed, options.seed + options.seeds):
            control = Control(seconds=options.seconds, seed=seed, workers=os.cpu_count())
            plans.append(fleet.solve(problem, control, params=params))
        trucks = max(len({route.truck for route in plan.routes}) for plan in plans)
        return trucks, mean(plan.distance for plan in plans) / PER_METRE / 1000

    def rows():
        for name in options.towns:
            town = marked_by_class(prpp.load(next((options.data / "osm").glob(f"{name}.*"))))
            found = survey(town.network, town.marks, town.settings)
            wanted = Wanted(find_holds(found, None), found.blank, np.zeros(len(found.work), int))
            problem = task_of(found, wanted).problem
            whole, cut = (search(problem, params) for params in (AS_TOWN, AS_CITY))
            yield name, *whole, *cut, 100 * (cut[1] / whole[1] - 1)

    print_table(
        ["Town", "As a town: trucks", "km", "As a city: trucks", "km", "More km, %"], rows()
    )


if __name__ == "__main__":
    main()
