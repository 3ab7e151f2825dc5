"""What the page remembers while newer streets are on their way under the project."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from prpp.model.project import Project
from prpp.model.town.network import Network

if TYPE_CHECKING:
    from prpp.api.updating import Update


@dataclass
class MapUpdate:
    """None of this is part of the project or of its history."""

    wanted: bool = False  # the next streets that are loaded update this town
    network: Network | None = None  # those streets, until the planner has decided
    prepared: "tuple[Project, Update] | None" = None  # with the project that it was made from
