"""The map's house numbers, each at its place along a street."""

from dataclasses import dataclass, fields

import numpy as np

from prpp.model.arrays import Floats, Ints, freeze

# The sides of a street, seen along it as it is drawn.
LEFT, RIGHT = 1, -1


@dataclass(frozen=True, eq=False, kw_only=True)
class Addresses:
    """House numbers as columns, sorted by street and then by number."""

    number: Ints  # without its letter; a house marked "12-16" has the entries 12 and 16
    street: Ints  # the nearest street that bears the address's street name
    side: Ints  # LEFT or RIGHT; 0 for an address on the street's own line
    along_m: Floats  # metres from the start of the street as drawn

    def __post_init__(self) -> None:
        freeze(self)

    def __len__(self) -> int:
        return len(self.number)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Addresses) and all(
            np.array_equal(getattr(self, f.name), getattr(other, f.name)) for f in fields(self)
        )

    def __hash__(self) -> int:
        return hash(self.number.tobytes())

    def on(self, street: int) -> slice:
        """The entries of one street."""
        first, beyond = np.searchsorted(self.street, [street, street + 1])
        return slice(int(first), int(beyond))


NO_ADDRESSES = Addresses(
    number=np.zeros(0, np.int64),
    street=np.zeros(0, np.int64),
    side=np.zeros(0, np.int64),
    along_m=np.zeros(0),
)
