"""Invent today's rounds for the demo town, as they might have grown over the years."""

import csv
from collections.abc import Sequence
from itertools import permutations
from pathlib import Path

import numpy as np

import prpp
from prpp.model.arrays import Floats, Ints
from prpp.model.results.measures import middles
from prpp.model.service.calendar import Calendar, days_of

# Each crew's share of the work, and each day's share of a crew's area. Both were even once.
CREWS = {"South": 1.45, "Centre": 1.0, "North": 0.75}
DAYS = (1.5, 1.2, 1.0, 1.0, 0.8, 0.5)


def areas(places: Floats, work: Floats, streets: Ints, shares: Sequence[float]) -> list[Ints]:
    """Cut some streets across their longer side, again and again, into shares of the work."""
    if len(shares) == 1:
        return [streets]
    in_line = streets[np.argsort(places[streets, np.ptp(places[streets], axis=0).argmax()])]
    first, rest = shares[: len(shares) // 2], shares[len(shares) // 2 :]
    cut = np.searchsorted(np.cumsum(work[in_line]), work[in_line].sum() * sum(first) / sum(shares))
    return [*areas(places, work, in_line[:cut], first), *areas(places, work, in_line[cut:], rest)]


def street_days(calendar: Calendar, frequency: Ints, day_areas: Sequence[Ints]) -> Ints:
    """Each street's days, if the first area is served on the first day, and so on."""
    masks = np.zeros(len(frequency), np.int64)
    for day, area in enumerate(day_areas):
        masks[area] = [calendar.patterns(visits, pinned=1 << day)[0] for visits in frequency[area]]
    return masks


def main() -> None:
    demo = prpp.load("demo")
    network, frequency, calendar = demo.network, demo.marks.frequency, demo.settings.calendar
    places, length = middles(network, np.arange(len(network))), network.length_m
    districts = areas(places, length * frequency, np.flatnonzero(frequency), [*CREWS.values()])

    drawn = np.zeros(len(network), np.int64)  # the days of the crews so far

    def longest_day(masks: Ints) -> float:
        return max(length[(drawn | masks) >> day & 1 == 1].sum() for day in range(calendar.days))

    rows = []
    for crew, district in zip(CREWS, districts, strict=True):
        # Daily streets are the same on every day, so they do not count towards a day's area.
        day_areas = areas(places, length * (frequency < calendar.days), district, DAYS)
        orders = permutations(day_areas)
        masks = min((street_days(calendar, frequency, order) for order in orders), key=longest_day)
        drawn |= masks
        for street in district.tolist():
            days = "+".join(str(day + 1) for day in days_of(masks[street]))
            rows.append((network.ids[street], days, crew))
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
