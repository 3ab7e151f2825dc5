"""Check the kept solutions that cost less than the best published ones.

Each is a gzipped JSON file in records/, with a list of routes per day. A step is three whole
numbers: the edge's row from 0, 1 if it is driven from v to u, and 1 if it is served.
"""

import gzip
import json
from pathlib import Path
from typing import Any

from benchmarks.common import Instance, arguments, instances, print_table
from prpp.check.solution import check_solution
from prpp.sources.streets.edge_list import read_edge_list

FOLDER = Path(__file__).with_name("records")
MADCOM = "the repository BjornIronside/MADCoM"
# Where the published value comes from, by the start of the instance's path.
SOURCES = {
    "danish/": MADCOM,
    "capacitated/Beijing": MADCOM,
    "capacitated/": "CARPData.jl",
    "irregular/": "the repository paoloparonuzzi/PCARP-IS",
}


def _path(instance: Instance) -> Path:
    return FOLDER / f"{instance.name}.json.gz"


def _read(instance: Instance) -> dict[str, Any]:
    return json.loads(gzip.decompress(_path(instance).read_bytes()))


def keep(instance: Instance, solution: dict[str, Any]) -> None:
    """Write a solution down if it costs less than both the published and the kept one."""
    if solution["cost"] >= (_read(instance)["cost"] if _path(instance).exists() else instance.best):
        return
    edges = read_edge_list(instance.path)

    def short(step: dict[str, Any]) -> list[int]:
        backwards = step["from"] != edges.nodes[edges.u[step["edge"]]]
        return [step["edge"], int(backwards), int(step["service"])]

    days = [[list(map(short, route)) for route in day] for day in solution["days"]]
    text = json.dumps({"cost": solution["cost"], "days": days}, separators=(",", ":"))
    FOLDER.mkdir(exist_ok=True)
    _path(instance).write_bytes(gzip.compress(text.encode(), mtime=0))


def verdict(instance: Instance) -> tuple[object, ...]:
    """A row of the table: the kept solution's cost, and what the checker finds."""
    edges, kept = read_edge_list(instance.path), _read(instance)

    def step(edge: int, backwards: int, served: int) -> dict[str, Any]:
        ends = edges.nodes[edges.u[edge]], edges.nodes[edges.v[edge]]
        return {"edge": edge, "from": ends[backwards], "to": ends[1 - backwards], "service": served}

    days = [[[step(*short) for short in route] for route in day] for day in kept["days"]]
    solution = {"cost": kept["cost"], "lower_bound": 0, "days": days}
    broken = check_solution(edges, solution, instance.days, instance.depot, instance.capacity)
    path = f"{instance.path.parent.name}/{instance.name}"
    source = next(source for start, source in SOURCES.items() if path.startswith(start))
    found = " ".join(broken[:3]) or "valid"
    return instance.name, instance.best, source, kept["cost"], instance.gap(kept["cost"]), found


def main() -> None:
    known = instances(arguments(__doc__).parse_args().data, "*")
    rows = (verdict(instance) for instance in known if _path(instance).exists())
    print_table(["Instance", "Published", "In", "prpp", "Gap %", "Checker"], rows)


if __name__ == "__main__":
    main()
