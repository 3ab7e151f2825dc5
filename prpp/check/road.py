"""The rules of the road: where a truck may drive, and whether routes keep to that."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from prpp.check.shape import where
from prpp.model.arrays import Bools, Ints
from prpp.model.plans.plan import Route
from prpp.model.service.settings import Settings
from prpp.model.town.marks import AS_MAPPED, CLOSED, OPENED, Marks
from prpp.model.town.medians import Run, median_turns
from prpp.model.town.network import Network
from prpp.model.town.shut import never_open
from prpp.model.town.signage import off_duty
from prpp.model.town.signs import THROUGH_TRAFFIC, Effect
from prpp.model.town.turning import Turning, find_turning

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
    turning = find_turning(network, marks, settings)
    runs = defaultdict(list)
    for run in forbidden_runs(turning):
        runs[run[0]].append(list(run))
    for route in routes:
        on_foot = turning.walked_steps(route.arcs)
        steps = np.flatnonzero((route.arcs >= 0) & ~on_foot)
        if on_foot.any():
            yield from _walks(turning, route)
        if settings.mode == "truck" and THROUGH_TRAFFIC not in waived:
            worked = set((route.arcs[route.collect] >> 1).tolist())
            rules[_PASSES_THROUGH] = _through_arcs(network, marks, settings, worked)
        for text, breaks in rules.items():
            for step in steps[breaks[route.arcs[steps]]].tolist():
                yield f"{where(route, step)}: {network.label(route.arcs[step] >> 1)} {text}."
        if settings.mode == "truck":
            yield from _turns(network, marks, route, steps, runs)


def forbidden_runs(turning: Turning) -> set[Run]:
    """The map's turn restrictions, and the U-turns at junctions that are no place to turn."""
    network = turning.network
    if turning.settings.mode != "truck":
        return set()
    runs: set[Run] = {(arc, arc ^ 1) for arc in np.flatnonzero(turning.cannot_turn).tolist()}
    if turning.no_turn.any():
        through_gaps = median_turns(network, turning.settings)
        runs |= {run for run in through_gaps if turning.no_turn[network.tail[list(run[1:])]].any()}
    return runs.union(network.forbidden)


def open_arcs(network: Network, marks: Marks, settings: Settings) -> Bools:
    """The arcs that the truck may use, whether or not it can get to them."""
    return ~np.logical_or.reduce(list(_barred_arcs(network, marks, settings).values()))


def _barred_arcs(network: Network, marks: Marks, settings: Settings) -> dict[str, Bools]:
    """For each rule, the arcs that it bars. Only closed streets bind a crew on foot."""
    rules = {"is closed": np.repeat(marks.access == CLOSED, 2)}
    if settings.mode != "truck":
        return rules
    rules["is shut for the whole shift"] = np.repeat(never_open(network, marks, settings), 2)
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
        lifted = fits or marks.access[street] == OPENED or off_duty(sign, settings)
        if sign.effect == effect and not lifted:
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


def _walks(turning: Turning, route: Route) -> Iterator[str]:
    """A crew that leaves the truck keeps within its distance, and comes back the same way."""
    network, trails = turning.network, turning.walk_trails(route.arcs)
    counted_m, arcs = turning.counted_m, route.arcs.tolist()
    for step, trail in enumerate(trails):
        if not trail:
            continue
        street = network.label(arcs[step] >> 1)
        goes_on = step + 1 < len(trails) and trails[step + 1]
        if not turning.walkable[arcs[step] >> 1]:
            yield f"{where(route, step)}: the crew may not walk along {street}."
        elif sum(counted_m[arc >> 1] for arc in trail) > turning.settings.walk_out_m + 1e-6:
            first = network.label(trail[0] >> 1)
            yield f"{where(route, step)}: the truck keeps out of {first}, and the walk is too far."
            return
        elif not goes_on and [arcs[step] ^ 1] != trail:
            yield f"{where(route, step)}: the crew walks {street} and does not return to the truck."


def _turns(
    network: Network, marks: Marks, route: Route, steps: Ints, runs: dict[int, list[list[int]]]
) -> Iterator[str]:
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
