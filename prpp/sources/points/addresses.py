"""The house numbers of a town's address points, which tell the odd kerb from the even."""

import re
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from prpp.model.arrays import Floats
from prpp.model.town.addresses import NO_ADDRESSES, Addresses
from prpp.model.town.kerbs import with_kerbs_swapped
from prpp.model.town.marks import Marks
from prpp.model.town.network import Network
from prpp.sources.osm.addresses import Address, address, place_addresses
from prpp.sources.points.bins import heading_has
from prpp.sources.schedules.finder import Finder
from prpp.sources.schedules.names import NameIndex
from prpp.sources.schedules.preview import Preview
from prpp.sources.tables.columns import HEADINGS, MOST_COLUMNS, Columns, by_heading, share
from prpp.sources.tables.table import Table

ADDRESS_ROLES = {"number": "House number, or address"}

_NUMBER_HEADING = r"\w*(?:number|num|nummer|nr)|(?:house|st)?no|numero|civico"
_ADDRESS_HEADING = r"\w*addr\w*|adres\w*|anschrift|direccion|indirizzo|morada"
_NUMBER = r"\d{1,6} ?(?:[a-zA-Z]\b)?(?:[-/]\d{1,6}\w?)?"
_NUMBER_FIRST = re.compile(r"(?P<number>\d{1,6}\w?(?:[-/]\d{1,6})?),? (?P<name>[^,]{3,})(?:,.*)?")
_NUMBER_LAST = re.compile(rf"(?P<name>[^,\d][^,]{{2,}}?),? ?(?P<number>{_NUMBER})(?:,.*)?")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class AddressPreview(Preview):
    """The rows of a file of points, with the house numbers that they have."""

    addresses: Addresses = NO_ADDRESSES

    def apply(self, marks: Marks, **choices: Any) -> Marks:
        """Marks with the points' amounts, and with the guessed sides that their numbers settle."""
        marks = super().apply(marks, **choices)
        if not (len(self.addresses) and marks.sides_guessed.any()):
            return marks
        finder = Finder(with_addresses(self.network, self.addresses))
        told = {s: finder.odd_on_left(s) for s in np.flatnonzero(marks.sides_guessed).tolist()}
        settled = [street for street, left in told.items() if left is not None]
        wrong = [street for street in settled if told[street] != finder.guessed_odd_on_left(street)]
        return with_kerbs_swapped(marks, wrong).edit(settled, sides_guessed=False)


def guess_address(table: Table, taken: Columns) -> Columns:
    """The likeliest columns for a point's house number and its street, or one for both."""
    free = [column for column in table.columns[:MOST_COLUMNS] if column not in taken.values()]
    numbers = [
        column
        for column in free
        if share(table, column, re.compile(_NUMBER).fullmatch) > 0.8
        and (heading_has(column, _NUMBER_HEADING) or column == table.find(*HEADINGS["numbers"]))
    ]
    # A serial number has its heading too, but no two rows share one, as houses of two streets do.
    sure = [c for c in numbers if re.search("h[oau]|add|st|civ", c.lower()) or _repeats(table, c)]
    street = by_heading(table, ["street"])["street"]
    if sure:
        return {"number": sure[0], "street": street if street in free else None}
    whole = (c for c in free if heading_has(c, _ADDRESS_HEADING) and share(table, c, _parts) > 0.6)
    return {"number": next(whole, None), "street": None}


def read_addresses(table: Table, columns: Columns, points: Floats, network: Network) -> Addresses:
    """The points' house numbers, each on the nearest street of its name."""
    if not columns["number"]:
        return NO_ADDRESSES
    names = NameIndex(network.names)
    found: list[Address] = []
    placed = []
    cells = zip(table.cells(columns["number"]), table.cells(columns["street"]), strict=True)
    for at, (number, name) in enumerate(cells):
        if parts := _parts(number):
            number, name = parts["number"], name or parts["name"]
        own = next(iter(names.exact(name).names), name)
        entry = address({"addr:housenumber": number, "addr:street": own})
        if entry and not np.isnan(points[at, 0]):
            found.append(entry)
            placed.append(at)
    return place_addresses(network, found, points[placed]) if placed else NO_ADDRESSES


def with_addresses(network: Network, addresses: Addresses) -> Network:
    """A network with further addresses, which replace the map's on the blocks that they have."""
    if not len(addresses):
        return network
    kept = ~np.isin(network.addresses.street, addresses.street)
    columns = {
        field.name: np.r_[
            getattr(network.addresses, field.name)[kept], getattr(addresses, field.name)
        ]
        for field in fields(Addresses)
    }
    order = np.lexsort((columns["number"], columns["street"]))
    return replace(network, addresses=Addresses(**{n: c[order] for n, c in columns.items()}))


def _parts(cell: str) -> re.Match[str] | None:
    """The number and the name in "12 Main St" or "Hauptstr. 12a"."""
    return _NUMBER_FIRST.fullmatch(cell[:200]) or _NUMBER_LAST.fullmatch(cell[:200])


def _repeats(table: Table, column: str) -> bool:
    cells = [cell for cell in table.cells(column) if cell]
    return len(set(cells)) < len(cells)
