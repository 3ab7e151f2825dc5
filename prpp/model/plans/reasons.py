"""Why marked work is left out. The survey words each reason, and the checker confirms it."""

from enum import Enum


class Reason(Enum):
    """Each value is the phrase by which the reason is known in a stored plan."""

    OUTSIDE = "It lies outside the chosen area"
    MOTORWAY = "Motorways are driven, never collected"
    CLOSED = "You closed the street"
    ONE_KERB = "The truck can only get along one kerb"
    SHIFT = "Getting there, collecting, unloading and returning takes over the shift"
    PAYLOAD = "One visit yields more than the payload"
    DAYS = "does not fit its pinned and barred days"
    NO_WAY = ""  # the street or the way to it is barred, which is worded in many ways

    @classmethod
    def of(cls, text: str) -> "Reason":
        """The reason that a sentence gives."""
        if "The way there leads through" in text:
            return cls.NO_WAY
        return next(reason for reason in cls if reason.value in text)
