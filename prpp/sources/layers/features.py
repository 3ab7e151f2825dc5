"""What each format's reader is asked, and what it hands back."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from prpp.model.errors import InputError
from prpp.model.limits import MAX_NESTING, MAX_POINTS

SHAPES = ("point", "line", "polygon")  # in order of dimension


class Request(NamedTuple):
    """The file's name for messages, and the user's choices."""

    name: str
    shape: str | None
    part: str | None
    encoding: str | None

    def damaged(self, detail: str = "") -> InputError:
        """The error for a file that its format's reader cannot make sense of."""
        return InputError(
            f"'{self.name}' is cut off or damaged{f' ({detail})' if detail else ''}. "
            "Export or download it again."
        )

    def too_deep(self) -> InputError:
        """The error for a file that is nested past the limit."""
        return InputError(
            f"'{self.name}' is nested more than {MAX_NESTING} levels deep, which is the limit. "
            "Export it again as a plain layer."
        )


class Features(NamedTuple):
    """A layer as its file has it."""

    shapes: Sequence[Any]  # shapely geometries; None where one is missing or broken
    records: Sequence[Mapping[str, Any]]
    crs: str | None = None
    notes: tuple[str, ...] = ()
    parts: tuple[str, ...] = ()


def too_many_points(name: str) -> InputError:
    """The error for a layer that is drawn in too much detail."""
    return InputError(
        f"'{name}' is drawn with more than {MAX_POINTS:,} points, which is the limit. Cut it "
        "down to the town, or simplify its shapes."
    )
