"""Opening a planner's file, be it a table or a map layer."""

from dataclasses import replace
from functools import cache
from itertools import chain

from prpp.model.files import AnyPath, readable
from prpp.model.town.network import Network
from prpp.sources.layers import LAYER_SUFFIXES, layer_format, read_layer
from prpp.sources.schedules.cells.languages import spelt_weekdays
from prpp.sources.schedules.cells.reader import mentions_days
from prpp.sources.schedules.names import NameIndex
from prpp.sources.tables.archive import is_zip
from prpp.sources.tables.columns import HEADINGS
from prpp.sources.tables.shapes import with_shapes
from prpp.sources.tables.table import Table, is_workbook, read_table

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx")
_SHORT_HEADINGS = ("id", "kg", "to", "x", "y", "曜日", "頻度", "地区", "緯度", "経度")


def open_input(
    path: AnyPath,
    network: Network | None = None,
    *,
    shape: str | None = None,
    part: str | None = None,
    encoding: str | None = None,
    crs: str | None = None,
) -> Table:
    """Read a table or a `Layer`. A table with WKT or GeoJSON in a column is a layer too.

    The town's street names help to find a table's code page, and to tell that it has no header.
    """
    path = readable(path)
    named_layer = path.suffix.lower() in LAYER_SUFFIXES
    if not is_workbook(path) and (named_layer or is_zip(path) or layer_format(path)):
        return read_layer(path, shape=shape, part=part, encoding=encoding, crs=crs)
    names = set(network.names) if network else set()
    index = cache(lambda: NameIndex(names))

    def is_value(cell: str) -> bool:
        return len(cell) > 1 and (mentions_days(cell) or bool(index().exact(cell).names))

    # A heading as short as the French "à" is more often a code in a row of data.
    expect = [
        h for h in chain.from_iterable(HEADINGS.values()) if len(h) > 2 or h in _SHORT_HEADINGS
    ]
    table = read_table(
        path,
        expect=expect,
        encoding=encoding,
        sheet=part,
        known=chain(names, spelt_weekdays(), expect),
        is_value=is_value,
    )
    if encoding and is_workbook(path):
        note = f"'{path.name}' is a workbook, which needs no encoding."
        table = replace(table, notes=(*table.notes, note))
    return with_shapes(table, shape, crs)
