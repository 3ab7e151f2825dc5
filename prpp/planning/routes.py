"""A solver's walks as routes with times and loads."""

import numpy as np

from prpp.model.arrays import Floats
from prpp.model.marks import Marks
from prpp.model.network import Network
from prpp.model.plan import TIP, Route
from prpp.model.settings import Settings
from prpp.planning import effort
from prpp.solver.problem import Days


def routes_from(
    network: Network, marks: Marks, settings: Settings, days: Days
) -> tuple[Route, ...]:
    """Time every step of every walk, and weigh the truck after it."""
    drive = effort.drive_seconds(network, settings)
    collect = effort.collect_seconds(network, settings)
    truck = settings.mode == "truck"
    kg = _visit_kg(network, marks, settings, days) if truck else None
    routes = []
    for day, walks in enumerate(days):
        for number, walk in enumerate((w for w in walks if len(w.arcs)), start=1):
            arcs, serve = np.array(walk.arcs, np.int64), np.array(walk.serve, bool)
            street, unload = arcs >> 1, arcs == TIP
            seconds = np.where(serve, collect[street], drive[street])
            load = np.zeros(len(arcs))
            if kg is not None:
                seconds[unload] = settings.unload_minutes * 60
                turn = np.flatnonzero(~unload[:-1] & ~unload[1:])
                seconds[turn + 1] += effort.turn_seconds(
                    network, settings, arcs[turn], arcs[turn + 1]
                )
                load = np.cumsum(kg[day, street] * serve)
                load -= np.maximum.accumulate(load * unload)
            routes.append(
                Route(
                    day=day + 1,
                    number=number,
                    arcs=arcs,
                    collect=serve,
                    minutes=seconds / 60,
                    load_kg=load,
                )
            )
    return tuple(routes)


def _visit_kg(network: Network, marks: Marks, settings: Settings, days: Days) -> Floats:
    """Per day and street, the waste that one pass picks up."""
    masks = np.zeros(len(network), np.int64)
    for day, walks in enumerate(days):
        for walk in walks:
            masks[walk.arcs[walk.serve] >> 1] |= 1 << day
    gap = np.zeros((len(days), len(network)))
    for mask in np.unique(masks).tolist():
        for day, since in settings.calendar.gaps(mask).items():
            gap[day, masks == mask] = since
    return gap * effort.kg_per_pass_and_day(network, marks, settings)
