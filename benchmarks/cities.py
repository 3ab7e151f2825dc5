"""Whole cities, each in a fresh process: time for every stage, and the peak of memory."""

import json
import os
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil

from benchmarks.common import arguments, print_table

HERE = Path(__file__).parents[1]
RUNS = (
    ("us-portland", "truck", 20),
    ("us-columbus", "truck", 60),
    ("pt-porto", "truck", 180),
    ("pt-porto", "postman", 60),
)
HEADER = [
    "Town",
    "Mode",
    "Checkout",
    "Streets",
    "Search, s",
    "Loaded, s",
    "First week, s",
    "Written and checked, s",
    "Peak, MB",
    "First week, ms per street",
    "Peak, kB per street",
    "Trucks",
    "Hours",
    "km",
    "Hours above bound",
    "km above bound",
    "Fewest trucks",
    "Waived",
]
# These run in the checkout that is measured, so they use only what every release has.
WARM_UP = "import prpp; prpp.plan_week(prpp.load('demo'), iterations=100, mode={mode!r})"
STAGES = """
import json, sys, tempfile, time, prpp
from benchmarks.timing import marked_by_class, timed

path, mode, seconds, seed, born = json.loads(sys.argv[1])
town = marked_by_class(prpp.load(path))
loaded = time.time() - born
plan, first, _ = timed(town, seconds, seed, mode=mode)
with tempfile.TemporaryDirectory() as folder:
    prpp.save(plan, f"{folder}/week.geojson")
    broken = prpp.check_plan(f"{folder}/week.geojson", town)
assert not broken, broken
total = prpp.totals(plan)
bounds = {"hours": total.get("lower_bound_hours"), "km": plan.lower_bound_m / 1000}
above = [f"{total[name] / bound - 1:.1%}" if bound else "" for name, bound in bounds.items()]
result = [total["trucks"], round(total["hours"]), round(total["km"]), *above]
result += [total.get("lower_bound_trucks") or "", ", ".join(plan.waived)]
print(json.dumps([len(town.network), [loaded, loaded + first, time.time() - born], result]))
"""


def measure(
    checkout: Path, data: Path, name: str, mode: str, seconds: float, seed: int
) -> list[object]:
    """One run. Times count from the start of its process, after the solver has been compiled."""
    there = {"cwd": checkout, "env": os.environ | {"PYTHONPATH": str(checkout.resolve())}}
    subprocess.run([sys.executable, "-c", WARM_UP.format(mode=mode)], check=True, **there)
    path = next((data / "osm").resolve().glob(f"{name}.*"))
    command = [
        sys.executable,
        "-c",
        STAGES,
        json.dumps([str(path), mode, seconds, seed, time.time()]),
    ]
    peak = 0
    with psutil.Popen(command, stdout=subprocess.PIPE, **there) as child:
        while child.poll() is None:
            with suppress(psutil.Error):
                family = [child, *child.children(recursive=True)]
                peak = max(peak, sum(process.memory_info().rss for process in family))
            time.sleep(0.1)
        streets, times, result = json.load(child.stdout)
    each = [1000 * times[1] / streets, peak / 1000 / streets]
    label = "this" if checkout == HERE else checkout.name
    return [name, mode, label, streets, seconds, *times, peak // 10**6, *each, *result]


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--only", default="", help="part of a town's name and mode: 'porto truck'")
    parser.add_argument("--seconds", type=float, help="in place of each city's own")
    parser.add_argument("--beside", type=Path, help="another checkout to measure as well")
    options = parser.parse_args()
    rows = (
        measure(checkout, options.data, name, mode, options.seconds or seconds, options.seed)
        for name, mode, seconds in RUNS
        if options.only in f"{name} {mode}"
        for checkout in filter(None, [options.beside, HERE])
    )
    print_table(HEADER, rows)


if __name__ == "__main__":
    main()
