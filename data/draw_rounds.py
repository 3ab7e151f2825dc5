"""Invent today's rounds for the demo town, as a careful supervisor would draw them on a map."""

import csv
from pathlib import Path

import numpy as np

import prpp
from prpp.model.arrays import Floats, Ints
from prpp.model.calendar import days_of
from prpp.model.measures import middles

CREWS = ("South", "North")


def areas(places: Floats, work: Floats, streets: Ints, count: int) -> list[Ints]:
    """Cut some streets across their longer side, again and again, into areas of equal work."""
    if count == 1:
        return [streets]
    in_line = streets[np.argsort(places[streets, np.ptp(places[streets], axis=0).argmax()])]
    first = count // 2
    cut = np.searchsorted(np.cumsum(work[in_line]), work[in_line].sum() * first / count)
    return [
        *areas(places, work, in_line[:cut], first),
        *areas(places, work, in_line[cut:], count - first),
    ]


def main() -> None:
    demo = prpp.load("demo")
    network, frequency, calendar = demo.network, demo.marks.frequency, demo.settings.calendar
    places, work = middles(network, np.arange(len(network))), network.length_m * frequency
    rows = []
    for crew, half in zip(CREWS, areas(places, work, np.flatnonzero(frequency), 2), strict=True):
        # Daily streets are the same on every day, so they do not count towards a day's area.
        day_areas = areas(places, work * (frequency < calendar.days), half, calendar.days)
        for day, area in enumerate(day_areas):
            for street in area.tolist():
                mask = calendar.patterns(frequency[street], pinned=1 << day)[0]
                rows.append(
                    (network.ids[street], "+".join(str(d + 1) for d in days_of(mask)), crew)
                )
    with (
        Path(__file__)
        .with_name("coquimbo-rounds.csv")
        .open("w", encoding="utf-8", newline="") as file
    ):
        csv.writer(file, lineterminator="\n").writerows(
            [("street", "days", "round"), *sorted(rows)]
        )


if __name__ == "__main__":
    main()
