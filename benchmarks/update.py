"""Time `prpp update` on a planned town, after random edits of its map.

python -m benchmarks.update DATA/osm/TOWN.osm.pbf
"""

import argparse
import time
from collections import Counter
from dataclasses import replace

import prpp
from prpp.api import updating
from prpp.api.planning import limits
from tests.map_changes.edited_maps import edited

# The share of the ways that are split or removed, and how far all the points move in metres.
CASES = {"a year of mapping": (0.02, 0.0), "another survey": (0.02, 2.5)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("town", help="an OSM file")
    parser.add_argument("--seconds", type=float, default=35, help="for the first plan")
    parser.add_argument("--seed", type=int, default=0)
    given = parser.parse_args()

    begun = time.monotonic()
    project = prpp.mark(prpp.load(given.town), "lived-in", frequency=1)
    reading = time.monotonic() - begun
    project = replace(project, plan=prpp.plan_week(project, seconds=given.seconds))
    print(f"{project.network.title}: {len(project.network):,} blocks, read in {reading:.1f} s\n")
    print(
        "| Newer map | New | Gone | Not placed | Carried, s | Mended, s | Rounds changed | Valid |"
    )
    print("|---|---|---|---|---|---|---|---|")
    for name, (share, shift_m) in CASES.items():
        network = edited(project.network, given.seed, share, shift_m=shift_m)
        begun = time.monotonic()
        update = updating.prepare(project, network)
        marked = updating.with_new_marks(update, updating.LIKE_NEIGHBOURS)
        carried = time.monotonic()
        plan = updating.finish(marked, limits(None, None, given.seed, None))[0].plan
        mended = time.monotonic()
        kinds = Counter(change.kind for change in update.changes)
        cells = (
            *(name, kinds["new"], kinds["gone"], kinds["unplaced"]),
            *(f"{carried - begun:.1f}", f"{mended - carried:.1f}"),
            f"{len(plan.reprint)} of {len(plan.routes)}",
            "no" if prpp.check_plan(plan) else "yes",
        )
        print("| " + " | ".join(map(str, cells)) + " |", flush=True)


if __name__ == "__main__":
    main()
