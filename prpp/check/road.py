"""The rules of the road: where a truck may drive, and whether routes keep to that."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from prpp.check.shape import where
from prpp.model.arrays import Bools
from prpp.model.plans.plan import Route
from prpp.model.service.settings import Settings
from prpp.model.town.marks import AS_MAPPED, CLOSED, OPENED, Marks
from prpp.model.town.network import Network
from prpp.model.town.signs import THROUGH_TRAFFIC, Effect

_PASSES_THROUGH = "admits only trucks that have work in it"


def check_routes(
    network: Network,
    marks: Marks,
    settings: Settings,
    routes: Sequence[Route],
    waived: Sequence[str] = (),
) -> Iterator[str]:
    """Yield the rules that some routes of one truck type break."""
    rules = _barred_arcs(network, marks, settings)
    runs = defaultdict(list)
    for run in network.forbidden:
        runs[run[0]].append(list(run))
    for route in routes:
        steps = np.flatnonzero(route.arcs >= 0)
        if settings.mode == "truck" and THROUGH_TRAFFIC not in waived:
            worked = set((route.arcs[route.collect] >> 1).tolist())
            rules[_PASSES_THROUGH] = _through_arcs(network, marks, settings, worked)
        for text, breaks in rules.items():
            for step in steps[breaks[route.arcs[steps]]].tolist():
                yield f"{where(route, step)}: {network.label(route.arcs[step] >> 1)} {text}."
        if settings.mode == "truck":
            yield from _turns(network, marks, route, runs)


def open_arcs(network: Network, marks: Marks, settings: Settings) -> Bools:
    """The arcs that the truck may use, whether or not it can get to them."""
    return ~np.logical_or.reduce(list(_barred_arcs(network, marks, settings).values()))


def _barred_arcs(network: Network, marks: Marks, settings: Settings) -> dict[str, Bools]:
    """For each rule, the arcs that it bars. Only closed streets bind a crew on foot."""
    rules = {"is closed": np.repeat(marks.access == CLOSED, 2)}
    if settings.mode != "truck":
        return rules
    way = np.where(marks.direction == AS_MAPPED, network.direction, marks.direction)
    rules["is one-way in the other direction"] = np.column_stack([way < 0, way > 0]).ravel()
    bans = {"is barred to trucks": np.array(network.no_access) != ""}
    truck = (settings.weight_t, settings.height_m, settings.width_m, settings.length_m)
    for column, size in enumerate(("weight", "height", "width", "length")):
        bans[f"has a {size} limit below the truck's"] = network.max_size[:, column] < truck[column]
    rules |= {text: np.repeat(ban & (marks.access != OPENED), 2) for text, ban in bans.items()}
    rules["has a sign that bars the truck"] = _signed(network, marks, settings, Effect.BAN)
    marked = set(np.flatnonzero((marks.frequency > 0) & network.collectable).tolist())
    rules[_PASSES_THROUGH] = _through_arcs(network, marks, settings, marked)
    return rules


def _signed(network: Network, marks: Marks, settings: Settings, effect: Effect) -> Bools:
    """The arcs with a sign of one effect that holds for the truck."""
    signed = np.zeros((len(network), 2), bool)
    for street, sign in network.signs:
        fits = bool(sign.measure) and getattr(settings, sign.measure) <= sign.limit
        if sign.effect == effect and not fits and marks.access[street] != OPENED:
            signed[street] |= (sign.direction >= 0, sign.direction <= 0)
    return signed.ravel()


def _through_arcs(network: Network, marks: Marks, settings: Settings, worked: set[int]) -> Bools:
    """The arcs for local traffic on which a truck with work in some streets only passes through.

    Work in a street admits it to the adjoining streets of the same name under such a sign.
    """
    arcs = _signed(network, marks, settings, Effect.LOCAL)
    local = set((np.flatnonzero(arcs) >> 1).tolist())

    def ends(street: int) -> list[tuple[int, str | int]]:
        road = network.names[street] or int(network.way_id[street])
        return [(int(network.u[street]), road), (int(network.v[street]), road)]

    meeting = defaultdict(list)
    for street in local:
        for end in ends(street):
            meeting[end].append(street)
    admitted = list(local & worked)
    while admitted:
        street = admitted.pop()
        arcs[2 * street : 2 * street + 2] = False
        admitted += [other for end in ends(street) for other in meeting.pop(end, ())]
    return arcs


def _turns(
    network: Network, marks: Marks, route: Route, runs: dict[int, list[list[int]]]
) -> Iterator[str]:
    steps = np.flatnonzero(route.arcs >= 0)
    arcs = route.arcs[steps]
    shut = marks.access[arcs >> 1] != OPENED
    passes = network.barrier[network.head[arcs[:-1]]] & (arcs[1:] != arcs[:-1] ^ 1)
    for i in np.flatnonzero(passes & shut[:-1] & shut[1:]).tolist():
        yield f"{where(route, steps[i + 1])}: a barrier blocks {network.label(arcs[i + 1] >> 1)}."
    driven = arcs.tolist()
    for i, arc in enumerate(driven):
        for run in runs.get(arc, ()):
            if driven[i : i + len(run)] == run:
                yield (
                    f"{where(route, steps[i + len(run) - 1])}: the turn from "
                    f"{network.label(arc >> 1)} into {network.label(run[-1] >> 1)} is forbidden."
                )
