"""Tables of figures in the terminal."""

from collections.abc import Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from prpp.model.words import METRES_PER_MILE, printable

Row = dict[str, str]  # each cell by the heading of its column

_NAMES = ("Route", "Truck", "Round", "Stream", "Scenario", "Plan", "Held")
# A table takes the width that it needs, for a narrower one would cut its figures short.
_WIDEST = 400


def print_table(rows: Sequence[Row]) -> None:
    """Print rows under every heading that any of them has. Users' text stays as it is."""
    headings = list(dict.fromkeys(heading for row in rows for heading in row))
    table = Table(box=box.SIMPLE_HEAD, padding=0, show_edge=False)
    for heading in headings:
        table.add_column(heading, justify="left" if heading in _NAMES else "right")
    for row in rows:
        table.add_row(*(Text(printable(row.get(heading, ""))) for heading in headings))
    Console(width=_WIDEST).print(table, "", sep="")


def distances(miles: bool, **kilometres: float) -> Row:
    """Cells for some distances, each under its keyword and the unit."""
    unit, per_km = ("mi", 1000 / METRES_PER_MILE) if miles else ("km", 1)
    return {f"{name}\n{unit}": f"{km * per_km:,.1f}" for name, km in kilometres.items()}
