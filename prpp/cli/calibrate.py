"""`prpp calibrate`."""

from pathlib import Path
from typing import Annotated

import typer

from prpp.cli import options as o
from prpp.cli.tables import print_table
from prpp.cli.terminal import confirm, say
from prpp.model.errors import InputError


def calibrate(
    project: Annotated[Path, typer.Argument(help="A .prpp project that holds a plan.")],
    records: Annotated[
        Path, typer.Argument(help="A table with date, truck or round, hours, and tonnes.")
    ],
    output: Annotated[Path | None, o.output("--output", "-o", help="The fitted .prpp.")] = None,
    column: Annotated[
        o.Texts,
        o.files(
            metavar="ROLE=NAME",
            help="The column of date, truck, round, stream, hours, out, back, weight or unit.",
        ),
    ] = None,
    unit: Annotated[
        str | None, o.files(metavar="tonnes|kg|pounds|short-tons", help="Of the weights.")
    ] = None,
    dates: Annotated[
        str | None, o.files(metavar="day-first|month-first", help="For dates like 03/04/2027.")
    ] = None,
    where: o.Where = None,
    encoding: o.Encoding = None,
    sheet: o.Sheet = None,
) -> None:
    """Fit times and waste to routes as they were driven, and give the routes their new figures."""
    from prpp.api.keeping import open_project
    from prpp.api.records import calibration, open_records, read_records
    from prpp.api.saving import Output, require_output, write

    saved = open_project(project)
    chosen = None if output is None else Output(path=output)
    if chosen is not None:
        if not chosen.is_project:
            raise InputError(f"The fit is kept in a project. Give -o {chosen.path.stem}.prpp.")
        require_output(chosen, saved.settings)
    table = open_records(records, encoding=encoding, sheet=sheet)
    table = table.where(dict(o.pairs("--where", where, "COLUMN=VALUE")))
    columns = o.column_choices("--column", column)
    found = calibration(saved, read_records(table, columns=columns, unit=unit, dates=dates))
    if chosen is not None:
        write(found.project, chosen)

    say(*found.report())
    headings = [
        f"{measure}\n{which}"
        for measure in ("Hours", "Tonnes")
        for which in ("planned", "actual", "fitted")
    ]
    print_table(
        [
            {"Round": own.name, "Records": str(own.records)}
            | dict(zip(headings, own.hours.cells() + own.tonnes.cells(), strict=True))
            for own in found.rounds
        ]
    )
    confirm(output)
    if found.breaches and output is not None:
        say(f'To rebalance: prpp plan "{output}" --rebalance -o "{output}"')
