"""What the planner has said about how a schedule is to be read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

ALL = "all"  # the label of the rows that have nothing else


@dataclass(frozen=True, kw_only=True)
class Choices:
    """The options of the command line, and the controls of the app."""

    columns: Mapping[str, str | None] = field(default_factory=dict)  # corrections to the guess
    where: Mapping[str, str] = field(default_factory=dict)  # only rows with these values
    labels: Mapping[str, str] = field(default_factory=dict)  # days, by a zone's name or a code
    pin: bool = True  # without it, days give only their number
    streams: Sequence[str] = ()  # the names in the project's service, if it has one
    postman: bool = False  # that mode knows neither kerbs nor streams, so their rows add up
    every_stream: bool = False  # each column that is for some stream is read
