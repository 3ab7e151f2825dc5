"""Which job's days are tied to which."""

from typing import NamedTuple

import numpy as np

from prpp.model.arrays import Bools
from prpp.model.service.settings import Settings
from prpp.model.service.work import NO_CONTAINER, Work


class Tie(NamedTuple):
    """Two jobs of different streams in one street that share a weekday."""

    follower: int
    leader: int
    alternates: bool  # they never share a day


def ties(work: Work, settings: Settings, served: Bools) -> list[Tie]:
    """The ties among served jobs. A job follows its like, or else any job in its street.

    Containers with a rule of their own neither follow nor lead.
    """
    served = served & work.tied
    names = [stream.name for stream in settings.streams]
    found = []
    for number, stream in enumerate(settings.streams):
        if stream.tied_to is None or settings.as_is:
            continue
        leading = served & (work.stream == names.index(stream.tied_to))
        if stream.alternates_with:  # Containers that are emptied every week leave no week out.
            leading &= (work.container == NO_CONTAINER) | (work.visits < settings.calendar.weeks)
        leaders = _by_place(work, leading)
        like = {place: job for job, place in reversed(leaders)}
        in_street = {place[0]: job for job, place in reversed(leaders)}
        for job, place in _by_place(work, served & (work.stream == number)):
            if (leader := like.get(place, in_street.get(place[0]))) is not None:
                found.append(Tie(job, leader, stream.alternates_with is not None))
    return found


def _by_place(work: Work, chosen: Bools) -> list[tuple[int, tuple[int, ...]]]:
    places = np.column_stack([work.street, work.side, work.container != NO_CONTAINER])[chosen]
    return list(zip(np.flatnonzero(chosen).tolist(), map(tuple, places.tolist()), strict=True))
