"""What the benchmarks share: the index of instances, and Markdown tables."""

import argparse
import csv
from collections.abc import Iterable, Sequence
from fnmatch import fnmatch
from pathlib import Path
from typing import Any, NamedTuple

from prpp.model.edges import EdgeList, EdgeRules
from prpp.planning.edge_lists.solve import solve_edges
from prpp.solver.control import Control
from prpp.sources.streets.edge_list import read_edge_list, read_turns

# The driving times of commit af2db8d, which read no speed limits, so that hours can be compared.
AS_RELEASED = {"map_details": False}


class Instance(NamedTuple):
    """A row of an index.csv."""

    name: str
    path: Path
    days: int
    depot: str | None
    capacity: int | None
    best: float
    options: str = ""  # further options of `prpp solve`
    pyvrp: float | None = None  # the cost that the index gives for PyVRP

    def solve(self, method: str = "search", **control: Any) -> dict[str, Any]:
        """Solve and check the instance as `prpp solve` does."""
        edges = read_edge_list(self.path)
        return solve_edges(
            edges,
            days=self.days,
            depot=self.depot,
            capacity=self.capacity,
            rules=self.rules(edges),
            method=method,
            control=Control(**control),
        )

    def rules(self, edges: EdgeList) -> EdgeRules:
        """What its options and its file of turns say."""
        parser = argparse.ArgumentParser()
        parser.add_argument("--tip", action="append", default=[])
        parser.add_argument("--tip-cost", type=float, default=0.0)
        parser.add_argument("--routes", type=int)
        parser.add_argument("--route-limit", type=float)
        given, path = parser.parse_args(self.options.split()), self.path.with_suffix(".turns.csv")
        return EdgeRules(
            tips=tuple(given.tip),
            tip_cost=given.tip_cost,
            turns=read_turns(path, edges)[0] if path.exists() else {},
            routes=given.routes,
            route_limit=given.route_limit,
        )

    def gap(self, cost: float) -> float:
        """Per cent above the best known cost."""
        return 100 * (cost / self.best - 1)


def arguments(description: str | None) -> argparse.ArgumentParser:
    """A parser that takes the data folder and a seed."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("data", type=Path, help="the folder that holds instances/ and osm/")
    parser.add_argument("--seed", type=int, default=0)
    return parser


def instances(data: Path, pattern: str) -> list[Instance]:
    """The instances whose file matches a pattern such as 'capacitated/gdb*'."""
    folder = data / "instances"
    if (folder / pattern).with_name("index.csv").exists():  # the set has an index of its own
        folder, pattern = (folder / pattern).parent, Path(pattern).name
    with (folder / "index.csv").open(newline="", encoding="utf-8") as file:
        return [
            Instance(
                Path(row["file"]).stem,
                folder / row["file"],
                int(row["days"]),
                row["depot"] or None,
                int(row["capacity"]) if row["capacity"] else None,
                float(row["best"]),
                row.get("options", ""),
                float(row["pyvrp"]) if row.get("pyvrp") else None,
            )
            for row in csv.DictReader(file)
            if fnmatch(row["file"], pattern)
        ]


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a Markdown table, each row as soon as it is known."""
    print("| " + " | ".join(header) + " |\n" + "|---" * len(header) + "|", flush=True)
    for row in rows:
        print("| " + " | ".join(_cell(value) for value in row) + " |", flush=True)
    print()


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:,.2f}"
    return f"{value:,}" if isinstance(value, int) else str(value)
