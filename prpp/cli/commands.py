"""The commands, by their names."""

from importlib import metadata
from typing import Annotated

import typer

from prpp.cli import calibrate, check, day, export, plan, prepare, solve, update

cli = typer.Typer(add_completion=False, pretty_exceptions_enable=False)


@cli.callback(invoke_without_command=True)
def start(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Show the version.")] = False,
) -> None:
    """Plan waste collection and street sweeping. With no command, open the app."""
    if version:
        print(f"prpp {metadata.version('prpp')}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        app()


@cli.command()
def app(
    port: Annotated[int | None, typer.Option(help="8501, or a free one, unless given.")] = None,
    browser: Annotated[bool, typer.Option(help="Open the page in the browser.")] = True,
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
) -> None:
    """Open the app, on the demo town."""
    from prpp.ui.launch import launch

    raise typer.Exit(launch(port=port, browser=browser, host=host))


for command in (
    plan.plan,
    export.export,
    check.check,
    day.day,
    update.update,
    calibrate.calibrate,
    solve.solve,
    prepare.prepare,
):
    cli.command()(command)
