"""Opening a planner's file, be it a table or a map layer."""

from itertools import chain

from prpp.model.files import AnyPath, readable
from prpp.model.network import Network
from prpp.sources.layers import LAYER_SUFFIXES, layer_format, read_layer
from prpp.sources.schedules.weekdays import DAY_WORDS
from prpp.sources.tables.archive import is_zip
from prpp.sources.tables.columns import HEADINGS
from prpp.sources.tables.table import Table, is_workbook, read_table

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx")


def open_input(
    path: AnyPath,
    network: Network | None = None,
    *,
    shape: str | None = None,
    part: str | None = None,
    encoding: str | None = None,
    crs: str | None = None,
) -> Table:
    """Read a table or a `Layer`. The town's street names help to find a table's code page."""
    path = readable(path)
    named_layer = path.suffix.lower() in LAYER_SUFFIXES
    if not is_workbook(path) and (named_layer or is_zip(path) or layer_format(path)):
        return read_layer(path, shape=shape, part=part, encoding=encoding, crs=crs)
    expect = [*chain.from_iterable(HEADINGS.values())]
    known = chain(set(network.names) if network else (), DAY_WORDS, expect)
    return read_table(path, expect=expect, encoding=encoding, sheet=part, known=known)
