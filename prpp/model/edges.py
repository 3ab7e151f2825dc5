"""A bare list of edges, with no geometry."""

import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field

from prpp.model.arrays import Bools, Floats, Ints, freeze
from prpp.model.errors import InputError

LARGEST_AMOUNT = 1e12  # of a cost, a demand or a time

Turn = tuple[int, int, int]  # the edge that is left, the position of the node, the edge taken


def node_key(name: str) -> str:
    """What all spellings of a name share that look the same, such as é as one letter or two."""
    return unicodedata.normalize("NFC", name)


@dataclass(frozen=True, eq=False, kw_only=True)
class EdgeList:
    """One entry per data row of the file."""

    title: str
    nodes: tuple[str, ...]  # as the file first spells them; u and v are positions in it
    rows: tuple[int, ...]  # as an editor numbers them, for messages
    u: Ints
    v: Ints
    cost: Floats
    frequency: Ints
    oneway: Bools
    demand: Floats | None
    patterns: tuple[tuple[int, ...], ...]  # masks of the days open to it; none if equally spaced
    service_cost: Floats | None = None  # of the serving pass, in place of `cost`
    # The serving pass begins no sooner and ends no later. A list has both or neither.
    earliest: Floats | None = None
    latest: Floats | None = None
    notes: tuple[str, ...] = ()  # guesses that the user should see

    def __post_init__(self) -> None:
        freeze(self)

    @property
    def serving_cost(self) -> Floats:
        """What each edge's serving pass costs."""
        return self.cost if self.service_cost is None else self.service_cost

    def node(self, name: str) -> int | None:
        """The position of a node in any of its spellings."""
        key = node_key(name)
        return next((at for at, node in enumerate(self.nodes) if node_key(node) == key), None)

    def label(self, edge: int) -> str:
        """An edge as messages name it."""
        return f"Row {self.rows[edge]} ({self.nodes[self.u[edge]]} to {self.nodes[self.v[edge]]})"


@dataclass(frozen=True, kw_only=True)
class EdgeRules:
    """What routes on an edge list must keep to, besides the period, the depot and the capacity.

    Cost is also time. A route leaves the depot at time 0, and may wait at no cost.
    """

    tips: tuple[str, ...] = ()  # with them, the capacity holds per trip
    tip_cost: float = 0.0  # of each unloading
    turns: Mapping[Turn, float] = field(default_factory=dict)  # other turns are free
    routes: int | None = None  # the most in a day
    route_limit: float | None = None  # the most time that a route may take, waiting included

    def __post_init__(self) -> None:
        if not 0 <= self.tip_cost <= LARGEST_AMOUNT:
            raise InputError(f"The tip cost is {self.tip_cost:g}; use a number from 0 to 10¹².")
        if self.tip_cost and not self.tips:
            raise InputError("--tip-cost is the cost of unloading at a tip. Name one with --tip.")
        if self.routes is not None and self.routes < 1:
            raise InputError(f"The most routes in a day is {self.routes}; use 1 or more.")
        if self.route_limit is not None and not 0 < self.route_limit <= LARGEST_AMOUNT:
            raise InputError(
                f"The route limit is {self.route_limit:g}; use a number above 0, up to 10¹²."
            )

    def from_depot(self, edges: EdgeList) -> bool:
        """Whether it matters where a route begins, so that its steps must begin at the depot."""
        timed = self.route_limit is not None or edges.latest is not None
        return bool(self.tips or self.turns or timed)

    def most_routes(self, edges: EdgeList, capacity: float | None) -> int | None:
        """The most routes in a day. Where nothing limits a route, one is all that is needed."""
        if self.routes is not None:
            return self.routes
        limited = capacity is not None or self.route_limit is not None or edges.latest is not None
        return None if limited else 1

    def require_places(self, edges: EdgeList, depot: str | None) -> None:
        """Raise an error if the edge list lacks a tip, or the rules lack their depot."""
        for tip in self.tips:
            if edges.node(tip) is None:
                raise InputError(
                    f"The tip '{tip}' is not a node of '{edges.title}'. Name one as the file "
                    f"spells it, such as '{edges.nodes[0]}'."
                )
        if depot is None and self.from_depot(edges):
            raise InputError(
                "With tips, turn costs, a route limit or the columns earliest and latest, a route "
                "begins at the depot. Name one with --depot."
            )


NO_RULES = EdgeRules()
