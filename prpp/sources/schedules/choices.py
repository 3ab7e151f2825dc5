"""What the planner has said about how a schedule is to be read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from prpp.sources.schedules.asks import Asked
from prpp.sources.schedules.cells.dates import Season

ALL = "all"  # the label of the rows that have nothing else
SEASON = "season"  # the label that gives the season of the rows which are not served all year


@dataclass(frozen=True)
class Listed:
    """What a second table gives to zones by their names."""

    asks: Mapping[str, Asked] = field(default_factory=dict)
    streams: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Choices:
    """The options of the command line, and the controls of the app."""

    columns: Mapping[str, str | None] = field(default_factory=dict)  # corrections to the guess
    where: Mapping[str, str] = field(default_factory=dict)  # only rows with these values
    labels: Mapping[str, str] = field(default_factory=dict)  # days, by a zone's name or a code
    listed: Listed = Listed()
    season: Season | None = None  # of the rows that have none, and are not served all year
    pin: bool = True  # without it, days give only their number
    hours: bool = True  # without it, no hours are read
    streams: Sequence[str] = ()  # the names in the project's service, if it has one
    rounds: Sequence[str] = ()  # the names of the project's rounds
    postman: bool = False  # that mode knows neither kerbs nor streams, so their rows add up
    every_stream: bool = False  # each column that is for some stream is read

    @property
    def zones(self) -> list[str]:
        """The names to which the planner has given days, in either way."""
        return [*self.listed.asks, *self.labels]
