"""The time and the cost of each turn, with the hazards that routes should keep clear of."""

from collections.abc import Sequence

import numpy as np

from prpp.model.arrays import Bools, Ints
from prpp.model.town.medians import Run, median_turns
from prpp.model.town.signage import NOT_LOCAL, signed_arcs
from prpp.model.town.turning import Turning
from prpp.planning import effort
from prpp.planning.survey.moves import link_sources
from prpp.planning.trucks import costs
from prpp.solver.problem import TurnGraph

# Driving a road for local traffic costs as much as this detour, so only work brings a truck in.
LOCAL_ROAD_TOLL_M = 5000
# So does turning round on a main road, a bridge or in a tunnel, which leaves it as a last resort.
MAIN_ROAD_TOLL_M = 3000


def priced(
    turning: Turning, turns: TurnGraph, trails: Sequence[Run], backwards: Bools
) -> TurnGraph:
    """The graph with its turns' prices, which include the time lost on `backwards` arcs.

    `trails` holds the arcs that each state remembers, ending with its own.
    """
    network, settings = turning.network, turning.settings
    source = link_sources(turns)
    before, after = turns.arc[source], turns.arc[turns.to]
    carriageway = _carriageways_left(turning, trails, source, after)
    seconds = effort.turn_seconds(network, settings, before, after, carriageway >= 0)
    reversing = effort.reversing_seconds(network, settings)[after >> 1] * backwards[after]

    on_the_spot = (after == before ^ 1) & ~network.turning_circle[network.head[before]]
    goes_on = np.bincount(source, after != before ^ 1, len(turns.arc))[source] > 0
    cost = costs.manoeuvre_costs(settings, seconds, (on_the_spot & goes_on) | (carriageway >= 0))
    cost += costs.manoeuvre_costs(settings, reversing, backwards[after])
    turned_on = np.where(on_the_spot, before, carriageway)
    busy = (turned_on >= 0) & (network.main_road | ~network.has_kerb)[turned_on >> 1]
    cost[busy] += MAIN_ROAD_TOLL_M * effort.PER_METRE

    # Half is due at each end of the road, since a truck makes no turn as it leaves a depot or tip.
    road = signed_arcs(network, turning.marks, settings).local_road
    ends = np.count_nonzero([road[before] != NOT_LOCAL, road[after] != NOT_LOCAL], axis=0)
    cost += ends * (road[before] != road[after]) * (LOCAL_ROAD_TOLL_M * effort.PER_METRE // 2)
    return turns._replace(cost=cost, time=effort.ticks(seconds + reversing))


def _carriageways_left(turning: Turning, trails: Sequence[Run], source: Ints, after: Ints) -> Ints:
    """Per link that completes a U-turn between carriageways, the arc that began it; else -1."""
    runs = median_turns(turning.network, turning.settings)
    carriageway = np.full(len(after), -1)
    for link in np.flatnonzero(np.isin(after, [run[-1] for run in runs])).tolist():
        driven = (*trails[source[link]], int(after[link]))
        carriageway[link] = next((arc for n, arc in enumerate(driven) if driven[n:] in runs), -1)
    return carriageway
