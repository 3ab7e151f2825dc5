"""The command line."""

import sys
from importlib import metadata
from typing import Annotated, NoReturn

import typer

from prpp.cli import check, export, plan, prepare, solve
from prpp.cli.terminal import complain
from prpp.model.errors import PrppError

INTERRUPTED = 130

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


for command in (plan.plan, solve.solve, check.check, export.export, prepare.prepare):
    cli.command()(command)


def main(arguments: list[str] | None = None) -> NoReturn:
    """Run a command and exit with its status. An error is one message, with no traceback."""
    for stream in (sys.stdout, sys.stderr):  # a Windows pipe may lack a street's letters
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    try:
        cli(arguments, prog_name="prpp")
    except PrppError as error:
        complain(str(error))
        sys.exit(error.exit_status)
    except MemoryError:
        complain("The computer ran out of memory. Close other programs, or plan a smaller area.")
        sys.exit(PrppError.exit_status)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    sys.exit(0)
