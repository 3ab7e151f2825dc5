"""Where people live, and how far the map's count of homes can be trusted."""

from typing import Literal, NamedTuple

import numpy as np

from prpp.model.arrays import Bools
from prpp.model.town.network import Network

_THROUGH_ROADS = ("trunk", "busway")
_RESIDENTIAL = ("residential", "living_street")
# Nearly every residential street has a home, so the share with a mapped one tests the map.
GOOD_SHARE = 0.8
PATCHY_SHARE = 0.3
# The homes that a truck serves in a day, as councils report them: from hill towns to trucks with
# an automated arm. A dense town lies at 700 to 800.
USUAL_HOMES_A_ROUTE = (400, 950)

Verdict = Literal["good", "patchy", "poor", "none"]
_JUDGEMENTS: dict[Verdict, str] = {
    "good": "The count looks fairly complete, though flats are often missed.",
    "patchy": "The count looks patchy, so the hours and loads of some areas will be too low.",
    "poor": "The count looks far too low to plan by.",
}


class HomeCount(NamedTuple):
    """The map's count of homes on some streets. As text, it is a few sentences for the planner."""

    homes: float
    km: float  # the length of the streets
    km_without_homes: float
    covered: float  # the share of the residential streets' length that has a mapped home

    @property
    def verdict(self) -> Verdict:
        """How complete the count looks."""
        if not self.homes:
            return "none"
        if self.covered >= GOOD_SHARE:
            return "good"
        return "patchy" if self.covered >= PATCHY_SHARE else "poor"

    def __str__(self) -> str:
        if self.verdict == "none":
            return "The map has no homes on these streets."
        return (
            f"Homes on the map: {self.homes:,.0f}. Of {self.km:,.1f} km of streets, "
            f"{self.km_without_homes:,.1f} km have none; of the residential streets, "
            f"{self.covered:.0%} have some. {_JUDGEMENTS[self.verdict]}"
        )


def lived_in(network: Network) -> Bools:
    """The streets where people live: no trunk roads, slip roads or unnamed service roads."""
    homely = [
        kind not in _THROUGH_ROADS
        and not kind.endswith("_link")
        and (kind != "service" or bool(name))
        for kind, name in zip(network.highway, network.names, strict=True)
    ]
    return network.collectable & np.array(homely, bool)


def home_count(network: Network, streets: Bools | None = None) -> HomeCount:
    """Judge the map's count on some streets, or on all where people live."""
    streets = lived_in(network) if streets is None else streets
    km, housed = network.length_m / 1000, network.households > 0
    residential = streets & np.isin(network.highway, _RESIDENTIAL)
    sample = residential if residential.any() else streets
    return HomeCount(
        homes=float(network.households[streets].sum()),
        km=float(km[streets].sum()),
        km_without_homes=float(km[streets & ~housed].sum()),
        covered=float(km[sample & housed].sum() / km[sample].sum()) if sample.any() else 0.0,
    )
