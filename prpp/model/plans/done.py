"""What a crew has done of its route, as the cab's page hands it back."""

from typing import NamedTuple

from prpp.model.plans.route import Route


class Done(NamedTuple):
    """One route at one moment."""

    route: Route
    steps: int  # so many of its steps lie behind the truck
    missed: tuple[int, ...]  # those of them that should have collected, and did not
    blocked: tuple[int, ...]  # the streets that the driver could not get through
    minutes: float  # after midnight, when the file was saved
