"""The depots, tips and containers that a map shows."""

from typing import Any

from prpp.model.plans.plan import Plan, Site
from prpp.model.service.hours import hours_text
from prpp.model.service.settings import Settings
from prpp.model.service.work import stream_rule
from prpp.model.town.marks import Container
from prpp.model.town.network import Network
from prpp.web.town import on_map

GUESSED_DEPOT = "Depot (guessed)"


def place_label(kind: str, name: str = "") -> str:
    """Such as 'Depot' or 'Tip: paper mill'."""
    return f"{kind.capitalize()}: {name}" if name else kind.capitalize()


def plan_flags(plan: Plan) -> list[dict[str, Any]]:
    """A flag for each depot and tip of a plan. One that the planner has not placed says so."""
    flags: dict[tuple[str, int], None] = {}
    streams = [
        number
        for number, stream in enumerate(plan.settings.streams)
        if plan.only_stream in (None, stream.name)
    ]

    def add(site: Site, guessed: bool) -> None:
        label = place_label(site.kind, site.name)
        flags[f"{label} (guessed)" if guessed else label, site.junction] = None

    for kind in plan.settings.truck_types:
        if depot := plan.depot_of(kind.name):
            add(depot, plan.settings_of(kind.name).depot is None)
        for stream in streams:
            for tip in plan.tips_of(kind.name, stream):
                at_depot = depot is not None and tip.junction == depot.junction
                add(tip, not at_depot and not plan.settings_of(kind.name, stream).tips)
    points = plan.network.node_points
    return [{"at": on_map(plan.network, points[at]), "label": label} for label, at in flags]


def container_dots(
    network: Network, containers: tuple[Container, ...], settings: Settings, stream: str | None
) -> list[dict[str, Any]]:
    """The containers of one stream or of all, each with the words for its tooltip."""
    numbers = {own.name: number for number, own in enumerate(settings.streams)}
    dots = []
    for container in containers:
        number = numbers.get(container.stream, 0)
        own = settings.streams[number]
        if stream and stream != own.name:
            continue
        rule = container.rule or stream_rule(settings, own) or "once a week"
        size = f"{container.litres:,.0f} litres"
        words = [f"{container.count} × {size}" if container.count > 1 else size]
        if len(numbers) > 1:
            words.append(own.name)
        hours = hours_text(container.hours)
        dots.append(
            {
                "place": container.at,
                "at": on_map(network, container.at[::-1]),
                "street": container.street,
                "stream": number,
                "name": container.name or "Container",
                "hours": hours,
                "words": ", ".join(filter(None, [*words, str(rule), hours])),
            }
        )
    return dots
