"""`prpp check`."""

from argparse import Namespace
from typing import Annotated

import typer

from prpp.cli import options as o
from prpp.cli.terminal import say
from prpp.model.errors import InputError, RulesError, listing
from prpp.model.words import count


def check(
    files: Annotated[
        list[str],
        typer.Argument(metavar="[SOURCE] PLAN.geojson", help="The streets, as for plan; the plan."),
    ],
    miles: o.Miles = False,
    place: o.Place = None,
    bbox: o.Bbox = None,
    point: o.Point = None,
    radius: o.Radius = None,
    street_column: o.StreetColumn = None,
    direction: o.Direction = None,
    tolerance: o.Tolerance = 2.0,
    crs: o.Crs = None,
    encoding: o.Encoding = None,
    sheet: o.Sheet = None,
    where: o.Where = None,
) -> None:
    """Recompute a plan's figures, and list every rule that it breaks."""
    given = Namespace(**locals())
    from prpp.api.results import PlanDocument, broken_rules
    from prpp.cli.source import load_source
    from prpp.cli.summary import print_routes, summarise

    if len(files) > 2:
        raise InputError("Give one source of streets and one plan: prpp check SOURCE PLAN.geojson.")
    document = PlanDocument(files[-1])
    source = load_source(files[0] if len(files) == 2 else None, given, document.settings)
    file = document.laid_on(source)
    broken = broken_rules(file)
    if file.whole_period and not broken:
        summarise(file.plan, miles=miles, verbose=True)
    else:
        print_routes(file.plan, miles=miles)
    if broken:
        raise RulesError(
            f"The plan has {count(len(broken), 'fault')}. Correct it, or plan again.\n"
            + listing(broken, most=len(broken))
        )
    scope = "" if file.whole_period else f" that a single {file.part} can show"
    say(f"The plan keeps every rule{scope}.")
