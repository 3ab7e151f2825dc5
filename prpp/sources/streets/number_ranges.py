"""The house numbers that a layer of centrelines gives for the ends of each kerb."""

import numpy as np

from prpp.model.arrays import Floats, Ints
from prpp.model.town.addresses import LEFT, NO_ADDRESSES, RIGHT, Addresses
from prpp.model.town.network import Network
from prpp.sources.tables.columns import Columns
from prpp.sources.tables.table import Table

RANGE_ROLES = {
    "left_from": "First house number on the left",
    "left_to": "Last house number on the left",
    "right_from": "First house number on the right",
    "right_to": "Last house number on the right",
}
# The usual headings, with {s} for the side and {e} for the end, each as a letter or a word.
_HEADINGS = (
    "{s}{e} {e}{s} {s}{e}add {s}{e}addr {s}{e}hn {e}add{s} {e}addr{s} {s}add{e} {s}addr{e} "
    "{e}address{s} {s}{e}address add{e}{s}"
)


def guess_ranges(layer: Table) -> Columns:
    """The columns of house numbers, such as L_From and ToAddr_R, if the layer has all four."""
    columns: Columns = {}
    for role in RANGE_ROLES:
        side, end = role.split("_")
        spellings = [{"s": s, "e": e} for s in (side, side[0]) for e in (end, end[0])]
        names = [heading.format(**words) for heading in _HEADINGS.split() for words in spellings]
        columns[role] = layer.find(*names)
    return columns if all(columns.values()) else dict.fromkeys(columns)


def range_addresses(layer: Table, columns: Columns, network: Network, rows: Ints) -> Addresses:
    """The first and the last number of each kerb. `rows` gives each street's row, in rising order.

    Where a row's line is cut into several streets, its numbers are spread evenly along them.
    """
    if not all(columns[role] for role in RANGE_ROLES):
        return NO_ADDRESSES
    length = network.length_m
    before = np.cumsum(length) - length
    start = before - before[np.searchsorted(rows, rows)]
    whole = np.bincount(rows, length)[rows]
    entries = []
    for side, name in ((LEFT, "left"), (RIGHT, "right")):
        first, last = (_numbers(layer, columns[f"{name}_{end}"])[rows] for end in ("from", "to"))
        steps = np.abs(last - first) // 2  # A kerb's numbers go up or down in twos.
        houses = steps + 1
        lowest = np.ceil(start / whole * houses - 0.5)
        highest = np.ceil((start + length) / whole * houses - 0.5) - 1
        streets = np.flatnonzero((first > 0) & (last > 0) & (lowest <= highest))
        for house in (lowest, highest):
            number = first + 2 * house * np.sign(last - first)
            along = np.clip((house + 0.5) / houses * whole - start, 0, length).round(1)
            sides = np.full(len(streets), side)
            entries.append(np.column_stack([streets, number[streets], sides, along[streets]]))
    street, number, sides, along = np.unique(np.concatenate(entries), axis=0).T
    return Addresses(
        number=number.astype(np.int64),
        street=street.astype(np.int64),
        side=sides.astype(np.int64),
        along_m=along.copy(),
    )


def _numbers(layer: Table, column: str | None) -> Floats:
    """Each row's number; 0 where it has none."""
    cells = layer.cells(column)
    return np.array([int(c) if c.isdecimal() and len(c) < 8 else 0 for c in cells], float)
