"""What the page shows of a workspace."""

from dataclasses import dataclass, field
from typing import Any

from prpp.api.wishes import WishCost
from prpp.model.plans.plan import Plan


@dataclass
class View:
    """What the page shows, and the choices that are no part of the project."""

    step: str = "Frequencies"
    source: str = "Name"
    places: list[Any] = field(default_factory=list)  # what the last place search matched
    tab: str = "Results"
    section: str = ""  # the part of the settings that is to be unfolded
    shown: str = "Week"
    day: int = 1
    stream: str = ""  # the stream that maps and figures show; "" is the whole service
    layer: str = ""  # the layer on which the editor is to open, such as "places" or "rounds"
    pane: str = "Details"  # what a narrow screen shows: "Details" or "Map"
    looking: tuple[str, str] = ("", "")  # a tab, and the scenario that is looked at under it
    compared: tuple[str, str] | None = None
    miles: bool = False
    seconds: int = 0  # 0 suits the town's size
    change: tuple[Plan | None, Plan | None] = (None, None)  # before and after the last search
    wish_costs: tuple[Plan | None, dict[str, WishCost]] = (None, {})  # with the plan they are of
    hours_cost: tuple[Plan | None, str] = (None, "")  # likewise
    searches: int = 0  # how many have been started
    plan_asked: bool = False
    keep_days: bool = True
    kept_days: bool = False  # in the last search, so that improving it keeps them too

    def open_layer(self, layer: str) -> None:
        """Go to the map, with the editor on one of its layers."""
        self.step, self.layer, self.pane = "Frequencies", layer, "Map"
