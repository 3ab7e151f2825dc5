"""The demo town: the real streets of the Coquimbo peninsula, with invented frequencies."""

import csv
import json
from dataclasses import replace
from pathlib import Path

import numpy as np

from prpp.model.arrays import Objects
from prpp.model.project import Project
from prpp.model.service.settings import Settings
from prpp.model.town.marks import Marks
from prpp.model.town.network import OSM_CREDIT, Network
from prpp.sources.streets.builder import Way, build

DEMO_CREDIT = f"{OSM_CREDIT}, by way of AequilibraE"


def load_demo() -> Project:
    """The demo town, marked and with a depot."""
    town = json.loads((data_folder() / "coquimbo.geojson").read_bytes())
    nodes: dict[tuple[float, ...], int] = {}
    streets = [feature["properties"] for feature in town["features"]]
    ways = [
        Way(
            street["street"],
            [nodes.setdefault(tuple(p), len(nodes)) for p in feature["geometry"]["coordinates"]],
            name=street["name"],
            highway=street["highway"],
            direction=street["direction"],
            way_id=street["way_id"],
        )
        for street, feature in zip(streets, town["features"], strict=True)
    ]
    network, way, _ = build(
        ways,
        list(nodes),
        title="Coquimbo",
        credit=DEMO_CREDIT,
        notes=["The streets are real. The frequencies, the depot and today's rounds are invented."],
    )
    inside, frequency = (
        np.array([s[key] for s in streets])[way] for key in ("inside", "frequency")
    )
    return Project(
        replace(network, inside=inside),
        replace(Marks.blank(len(network)), frequency=frequency, rounds=_rounds(network)),
        Settings(depot=town["depot"]),
    )


def _rounds(network: Network) -> Objects:
    """Today's rounds, as `Marks.rounds` holds them."""
    with (data_folder() / "coquimbo-rounds.csv").open(encoding="utf-8", newline="") as file:
        visits = {
            row["street"]: tuple((int(day) - 1, row["round"]) for day in row["days"].split("+"))
            for row in csv.DictReader(file)
        }
    return np.fromiter((visits.get(street, ()) for street in network.ids), object, len(network))


def data_folder() -> Path:
    """The demo's files: inside the package when it is installed, and beside it in a checkout."""
    package = Path(__file__).parents[2]
    return package / "data" if (package / "data").is_dir() else package.parent / "data"
