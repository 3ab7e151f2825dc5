"""The options of `prpp plan` that change a project's plan by hand."""

from argparse import Namespace

from prpp.api import hand, rounds
from prpp.api.marking import find_all
from prpp.api.naming import route_named
from prpp.cli.marking import of_stream
from prpp.cli.options import pairs
from prpp.cli.terminal import say
from prpp.model.project import Project
from prpp.model.words import count


def by_hand(project: Project, given: Namespace) -> tuple[Project, tuple[str, ...]]:
    """Apply --unlock, --lock and --give in this order. Also returns the rules now broken."""
    for routes in given.unlock or ():
        project = rounds.lock(project, routes, locked=False)
    for routes in given.lock or ():
        project = rounds.lock(project, routes)
    # A move may empty a route and so renumber the others, so all names are looked up first.
    moves = []
    for text, route in pairs("--give", given.give, "STREETS=DAY:ROUTE, such as 'Ash Street=Tue:2'"):
        stream, streets = of_stream(project, text)
        day, truck = route_named(rounds.plan_of(project), route)
        moves.append((text, find_all(project.network, streets), day, truck, stream or ""))
    breaches: tuple[str, ...] = ()
    for text, chosen, day, truck, stream in moves:
        project, _, notes, breaches = hand.give(project, chosen, day, truck, stream)
        name = hand.round_name(rounds.plan_of(project), day, truck)
        say(f"{text} ({count(len(chosen), 'block')}) goes to {name}.", *notes)
    return project, breaches
