"""Why marked work is left out. The survey gives each reason, and the checker confirms its cause."""

from enum import Enum, auto

from prpp.model.messages.message import FREE_TEXT, Message, Template, as_message
from prpp.model.town.network import street_words
from prpp.model.town.signs import MEASURES
from prpp.model.wording import remedy


class Cause(Enum):
    """What a reason claims. Several reasons may word one cause, each with its own remedy."""

    OUTSIDE = auto()
    MOTORWAY = auto()
    CLOSED = auto()
    NO_WAY = auto()
    ONE_KERB = auto()
    SHIFT = auto()
    RANGE = auto()
    PAYLOAD = auto()
    HOURS = auto()
    DAYS = auto()


_CAUSES: dict[str, Cause] = {}


def _reason(cause: Cause, code: str, wording: str) -> Template:
    _CAUSES[code] = cause
    return Template(code, wording)


_TAG_WORDS = {
    "highway=pedestrian": "a pedestrian street",
    "highway=busway": "a road for buses",
    "highway=": "a path",
    "oneway=": "its direction changes during the day",
    "smoothness=": "too rough",
    "4wd_only=": "four-wheel drive only",
    "width=": "too narrow",
    "=private": "private",
    "=customers": "customers only",
    "=residents": "residents only",
    "=permit": "with a permit only",
    "=agricultural": "farm vehicles only",
    "=forestry": "forestry vehicles only",
    "=unsuitable": "unsuitable for trucks",
    "hgv=": "no trucks",
}


def _sign_words(tag: str, hours: str = "") -> str:
    """The app says what a tag means, and the command line gives it as the map has it."""
    key, _, value = tag.partition("=")
    known = (_TAG_WORDS[form] for form in (tag, f"={value}", f"{key}=") if form in _TAG_WORDS)
    return remedy(app=hours or next(known, "as signposted"), command=tag)


# The parts of reasons.
SIGN = Template("map_sign", _sign_words)
STREET = Template("street_named", street_words)
LIMIT = Template("size_limit", lambda measure, limit: MEASURES[measure].format(limit))
# A reason that holds for only some of a street's work. `streams` has their names, for programs.
FOR_PART = Template("for_part", lambda reason, parts, streams: f"{reason} ({', '.join(parts)})")
CONTAINERS = Template("part_containers", lambda stream: f"{stream} containers".strip())
KERB = Template("part_kerb", lambda stream: f"{stream} on one kerb".strip())
WHOLE = Template("part_street", lambda stream: stream or "the street itself")

_OPEN_IT = "Open it if yours may use it."

OUTSIDE = _reason(
    Cause.OUTSIDE, "outside_area", "It lies outside the chosen area. Load a larger area."
)
MOTORWAY = _reason(Cause.MOTORWAY, "motorway", "Motorways are driven, never collected.")
CLOSED = _reason(Cause.CLOSED, "street_closed", "You closed the street. Open it again to use it.")
BARRED = _reason(
    Cause.NO_WAY, "barred", f"The map bars trucks from the street ({{sign}}). {_OPEN_IT}"
)
OVER_LIMIT = _reason(
    Cause.NO_WAY, "over_limit", f"The truck is over the street's {{limit}}. {_OPEN_IT}"
)
OVER_SIGNED_LIMIT = _reason(
    Cause.NO_WAY,
    "over_signed_limit",
    f"The truck is over the street's {{limit}} ({{sign}}). {_OPEN_IT}",
)
LOCAL_ONLY = _reason(
    Cause.NO_WAY,
    "local_only",
    f"The street admits only trucks that have work in it ({{sign}}). {_OPEN_IT}",
)
NEVER_OPEN = _reason(
    Cause.NO_WAY,
    "never_open",
    "The street is shut for the whole shift ({hours}). Change the start, or its hours.",
)
WALKED = _reason(
    Cause.NO_WAY,
    "walked",
    "You marked the street to be collected on foot, so trucks keep out of it. Mark the streets "
    "behind it in the same way, or let trucks in.",
)
LEADS_THROUGH = _reason(
    Cause.NO_WAY, "leads_through", "The way there leads through {street}. {why}"
)
NOT_JOINED = _reason(
    Cause.NO_WAY,
    "not_joined",
    "No street of the map joins it to the rest. Load a larger area, or plan it separately.",
)
BY_FERRY = _reason(
    Cause.NO_WAY,
    "by_ferry",
    "Only a ferry ({ferry}) leads there, and ferries are not used. Plan that side separately, "
    "with its depot at the landing.",
)
NO_WAY_BACK = _reason(
    Cause.NO_WAY,
    "no_way_back",
    "One-way streets, turn rules, barriers or barred streets leave no way there and back. "
    "Open a street nearby or correct its direction.",
)
DEPOT_CUT_OFF = _reason(
    Cause.NO_WAY,
    "depot_cut_off",
    "The depot is on {street}, from where trucks cannot get to the rest of the town and back. "
    "Move the depot, or open the streets that lead to it.",
)
DEPOT_SHUT_IN = _reason(
    Cause.NO_WAY,
    "depot_shut_in",
    "The depot is cut off from the rest of the town, since the way out leads through {street}. "
    "{why} Or move the depot.",
)
ONE_KERB = _reason(
    Cause.ONE_KERB,
    "one_kerb",
    "The truck can only get along one kerb. Collect it in one pass, or from the other side.",
)
SHIFT = _reason(
    Cause.SHIFT,
    "over_shift",
    "Getting there, collecting, unloading and returning takes over the shift of {hours:g} hours. "
    "Lengthen the shift or move the depot.",
)
RANGE = _reason(
    Cause.RANGE,
    "over_range",
    "The drive there, to the tip and home is longer than the truck's range of {km:g} km. "
    "Use a truck with more range, or a nearer depot or tip.",
)
PAYLOAD = _reason(
    Cause.PAYLOAD,
    "over_payload",
    "One visit yields more than the payload of {kg:,g} kg. "
    "Collect it more often or along each kerb, or check its waste.",
)
NO_OPEN_TIME = _reason(
    Cause.HOURS,
    "no_open_time",
    "Its hours, and those in which it must be avoided, leave no time on a day that it needs. "
    "Change the hours or its days.",
)
WAY_SHUT = _reason(
    Cause.HOURS,
    "way_shut",
    "The way there is shut for the whole shift on a day that it needs. Change its days, or the "
    "hours of the streets that lead there.",
)
TOO_LONG = _reason(
    Cause.HOURS,
    "too_long_for_span",
    "Collecting it takes {minutes} minutes, which is too long for {spans}. Give it a wider span.",
)
START_MISSES = _reason(
    Cause.HOURS,
    "start_misses_span",
    "A truck that leaves at {start} cannot collect it within {spans} and be back within its "
    "shift. Start earlier or later, let the start be a span, or give the street a wider span.",
)
TIP_MISSED = _reason(
    Cause.HOURS,
    "tip_hours_missed",
    "After collecting it, no truck can unload while the tip is open ({spans}) and be back within "
    "its shift. Change the start, the street's hours or the tip's.",
)
DAYS = _reason(
    Cause.DAYS,
    "days_misfit",
    "Its frequency of {visits} does not fit its pinned and barred days in a period of {days} days. "
    "Change the frequency or the days.",
)

# Plans of formats 1 and 2 hold only sentences. The first of these phrases in one gives its cause.
_EARLIER_SENTENCES = {
    "The way there leads through": Cause.NO_WAY,
    "It lies outside the chosen area": Cause.OUTSIDE,
    "Motorways are driven, never collected": Cause.MOTORWAY,
    "You closed the street": Cause.CLOSED,
    "The truck can only get along one kerb": Cause.ONE_KERB,
    "takes over the shift": Cause.SHIFT,
    "One visit yields more than the payload": Cause.PAYLOAD,
    "does not fit its pinned and barred days": Cause.DAYS,
}


def cause_of(reason: str) -> Cause:
    """What a reason claims. One that says nothing known claims that there is no way there."""
    message: Message = as_message(reason)
    if FOR_PART.made(message):
        return cause_of(message.values["reason"])
    if FREE_TEXT.made(message):
        known = (cause for phrase, cause in _EARLIER_SENTENCES.items() if phrase in message)
        return next(known, Cause.NO_WAY)
    return _CAUSES.get(message.code, Cause.NO_WAY)
