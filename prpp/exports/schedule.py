"""The residents' schedule: which stretch of which street is collected on which days."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from prpp.exports.junctions import Junctions
from prpp.exports.routes import days_shown
from prpp.model.arrays import Ints
from prpp.model.network import Network
from prpp.model.plan import Plan
from prpp.model.words import UNNAMED

_MOST_BLOCKS = 200  # in one row, so that their ids fit into a spreadsheet's cell


class Row(NamedTuple):
    """Consecutive blocks of one street with the same days."""

    street: str
    start: str
    end: str
    days: str
    frequency: int
    ids: str
    note: str


HEADER = ("street", "from", "to", "days", "frequency", "id", "note")


def scheduled_streets(plan: Plan, day: int | None = None) -> Ints:
    """The streets collected on a day, or in the period, and those that no day serves."""
    listed = plan.street_days & sum(1 << (shown - 1) for shown in days_shown(plan, day)) > 0
    listed[[street for street, _ in plan.unserved]] = True
    return np.flatnonzero(listed)


def schedule_rows(plan: Plan, day: int | None = None) -> list[Row]:
    """The rows in alphabetical order, with unnamed streets last."""
    network, reasons = plan.network, dict(plan.unserved)
    alike = defaultdict(list)
    for s in scheduled_streets(plan, day).tolist():
        name = network.names[s]
        road = (
            0 if name else network.way_id[s] or -1 - s
        )  # without a name, only a way is one street
        served = int(plan.street_days[s]), int(plan.marks.frequency[s]), reasons.get(s)
        alike[name, road, served].append(s)

    junctions, rows = Junctions(network), []
    for (name, _, (mask, frequency, reason)), streets in alike.items():
        rows += [
            Row(
                street=name or UNNAMED,
                start=junctions.landmark(network.tail[arcs[0]], arcs[0] >> 1),
                end=junctions.landmark(network.head[arcs[-1]], arcs[-1] >> 1),
                days=plan.settings.calendar.label(mask, short=False),
                frequency=frequency,
                ids=" ".join(network.ids[arc >> 1] for arc in arcs),
                note="" if reason is None else f"Not served: {reason}",
            )
            for arcs in _chains(network, streets)
        ]
    return sorted(rows, key=lambda row: (row.street == UNNAMED, _alphabetical(row.street)))


def _chains(network: Network, streets: list[int]) -> Iterator[list[int]]:
    """The streets as runs of arcs, each going on as straight as it can."""
    leaving = defaultdict(list)
    for street in streets:
        for arc in (2 * street, 2 * street + 1):
            leaving[network.tail[arc]].append(arc)
    left = set(streets)

    def extend(arcs: list[int]) -> list[int]:
        while len(arcs) < _MOST_BLOCKS:
            onward = [arc for arc in leaving[network.head[arcs[-1]]] if arc >> 1 in left]
            if not onward:
                break
            back = network.heading[arcs[-1] ^ 1]
            arcs.append(min(onward, key=lambda arc: abs((network.heading[arc] - back) % 360 - 180)))
            left.remove(arcs[-1] >> 1)
        return arcs

    for street in streets:
        if street in left:
            left.remove(street)
            yield extend([arc ^ 1 for arc in reversed(extend([2 * street + 1]))])


def _alphabetical(name: str) -> list[str]:
    """Sorts Álamo with the other A's, and 2nd before 10th."""
    letters = unicodedata.normalize("NFD", name.casefold())
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return [part.zfill(9) if n % 2 else part for n, part in enumerate(re.split(r"(\d+)", plain))]
