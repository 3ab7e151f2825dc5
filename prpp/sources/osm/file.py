"""Reading OpenStreetMap files: XML, plain or packed with gzip or bzip2, and PBF."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import osmium
from osmium.filter import KeyFilter
from osmium.io import File, FileBuffer

from prpp.model.arrays import Floats, Ints
from prpp.model.errors import InputError
from prpp.model.files import AnyPath, readable
from prpp.model.town.network import Network
from prpp.sources.osm.households import HOME_KEYS
from prpp.sources.osm.limits import LIMIT_KEYS
from prpp.sources.osm.network import Extract
from prpp.sources.osm.restrictions import Member
from prpp.sources.osm.screening import damaged, screen

OSM_ENDINGS = (".osm", ".osm.gz", ".osm.bz2", ".osm.pbf", ".pbf")


def read_osm(path: AnyPath) -> Network:
    """The streets of an OSM file. Its content tells the format, whatever its name ends in."""
    path = readable(path)
    extract = Extract(path.name)
    try:
        file = _OsmFile(path)
        file.read_into(extract)
        network = extract.network(file.locate)
    except (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError) as error:
        raise damaged(path, str(error)) from None
    except MemoryError:
        raise InputError(
            f"'{path.name}' does not fit in this computer's memory. Cut it down to the town."
        ) from None
    return replace(network, title=path.name.partition(".")[0] or path.name)


class _OsmFile:
    def __init__(self, path: Path) -> None:
        form, self._deleted = screen(path)
        name = str(path.resolve())
        # On Windows osmium cannot open names outside the system's code page.
        self._content = None if name.isascii() else path.read_bytes()
        self._source = FileBuffer(self._content, form) if self._content else File(name, form)
        self._places = osmium.index.create_map("flex_mem")

    def read_into(self, extract: Extract) -> None:
        """Read in two passes, so that nodes may come after their ways."""
        keeper = osmium.NodeLocationsForWays(self._places)  # it sorts them at the first way
        keeper.ignore_errors()
        wanted = KeyFilter("barrier", "highway", "amenity", *HOME_KEYS, *LIMIT_KEYS)
        for node in self._elements(osmium.osm.NODE, keeper, wanted):
            extract.add_node(node.id, dict(node.tags))
        wanted = KeyFilter("highway", "type", "route", "amenity", *HOME_KEYS)
        for element in self._elements(osmium.osm.WAY | osmium.osm.RELATION, keeper, wanted):
            if element.is_way():
                extract.add_way(element.id, dict(element.tags), (n.ref for n in element.nodes))
            else:
                members = (Member(m.type, m.ref, m.role) for m in element.members)
                extract.add_relation(element.id, dict(element.tags), members)

    def locate(self, nodes: Ints) -> Floats:
        """Longitudes and latitudes; NaN for nodes that are missing or not on Earth."""
        drawn = {}
        if (nodes < 0).any():  # editors give new nodes negative ids, which osmium's table lacks
            drawn = {n.id: n.location for n in self._elements(osmium.osm.NODE) if n.id < 0}
        points = np.full((len(nodes), 2), np.nan)
        for row, node in enumerate(nodes.tolist()):
            with suppress(KeyError, osmium.InvalidLocationError):
                place = drawn[node] if node < 0 else self._places.get(node)
                points[row] = place.lon, place.lat
        return points

    def _elements(self, kinds: Any, *handlers: Any) -> Iterator[Any]:
        processor: Any = osmium.FileProcessor(self._source, kinds)
        for handler in handlers:
            processor.with_filter(handler)
        for element in processor:
            if element.visible and (element.type_str(), element.id) not in self._deleted:
                yield element
