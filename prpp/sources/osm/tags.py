"""What OpenStreetMap's tags mean for a truck."""

import re
from collections.abc import Mapping, Sequence
from math import inf

from prpp.model.roads import ROAD_CLASSES
from prpp.sources.streets.builder import ANY_SIZE, Size, Way

Tags = Mapping[str, str]

# The kinds of vehicle that a truck is, the most specific first.
_TRUCK = ("hgv", "motor_vehicle", "vehicle")
_ACCESS_KEYS = (*_TRUCK, "access")
_OPEN = {"yes", "designated", "official", "permissive", "public", "destination", "delivery"}
_OPEN |= {"discouraged"}
_SHUT = {"no", "private", "permit", "customers", "residents", "agricultural", "forestry"}
_SHUT |= {"emergency", "military", "bus", "psv", "hov", "restricted"}
_SHUT_UNLESS_TAGGED = {"pedestrian", "busway", "footway", "cycleway", "path", "steps", "bridleway"}
DRIVEWAYS = {"driveway", "parking_aisle", "parking", "drive-through", "drive_through"}
DRIVEWAYS |= {"emergency_access"}

_PASSABLE = {"gate", "lift_gate", "swing_gate", "sliding_gate", "bump_gate", "hampshire_gate"}
_PASSABLE |= {"cattle_grid", "toll_booth", "border_control", "entrance", "sally_port", "arch"}
_PASSABLE |= {"height_restrictor", "no"}

_ONEWAY_KEYS = (*(f"oneway:{vehicle}" for vehicle in _TRUCK), "oneway")
_ONEWAY = {"yes": 1, "true": 1, "1": 1, "-1": -1, "reverse": -1, "no": 0, "false": 0, "0": 0}
_ONEWAY |= {"alternating": 0}
_FORWARD_KEYS = tuple(f"{key}:forward" for key in _ACCESS_KEYS)
_BACKWARD_KEYS = tuple(f"{key}:backward" for key in _ACCESS_KEYS)

_TONNES = {"": 1, "t": 1, "kg": 0.001, "st": 0.90718474, "lt": 1.01604691}
_TONNES |= {"lb": 0.00045359237, "lbs": 0.00045359237, "tonnes": 1, "tons": 0.90718474}
_METRES = {"": 1, "m": 1, "cm": 0.01, "ft": 0.3048, "feet": 0.3048, "metres": 1, "meters": 1}
_LIMITS = (
    (("maxweight", "maxweightrating"), _TONNES),
    (("maxheight", "maxheight:physical"), _METRES),
    (("maxwidth", "maxwidth:physical"), _METRES),
    (("maxlength",), _METRES),
)
SIZE_KEYS = frozenset(
    key + suffix for keys, _ in _LIMITS for key in keys for suffix in ("", ":hgv")
)
# The keys that say something of a way or a node, other than its direction.
RULE_KEYS = SIZE_KEYS | {*_ACCESS_KEYS, "highway", "name", "ref", "barrier", "kerb", "locked"}
_THOUSANDS = re.compile(r",(?=\d{3} *(kg|lb))")
_QUANTITY = re.compile(r"(\d+(?:\.\d+)?) *([a-z]*)")
_FEET_AND_INCHES = re.compile(
    r"(\d+(?:\.\d+)?) *(?:['′’]|ft) *(?:(\d+(?:\.\d+)?) *(?:\"|″|”|''|in)?)?"
)


def is_street(tags: Tags) -> bool:
    """Whether a way belongs in the network."""
    return (
        tags.get("highway") in ROAD_CLASSES and tags.get("area") != "yes" and not is_driveway(tags)
    )


def is_driveway(tags: Tags) -> bool:
    """Whether a way is a driveway, a parking aisle or the like: drivable, but not a street."""
    return tags.get("highway") == "service" and tags.get("service") in DRIVEWAYS


def tagged_way(key: str, nodes: Sequence[int], tags: Tags, way_id: int) -> Way:
    """A way with the name, class and road rules that its tags give it."""
    return Way(
        key,
        nodes,
        name=name(tags),
        highway=tags["highway"],
        direction=direction(tags),
        no_access=no_access(tags),
        max_size=max_size(tags),
        way_id=way_id,
    )


def name(tags: Tags) -> str:
    """A street's name, or failing that its road number."""
    return tags.get("name") or tags.get("ref", "")


def direction(tags: Tags) -> int:
    """0 for a two-way street, 1 for one that runs only as drawn, -1 for only against."""
    for key in _ONEWAY_KEYS:
        if (value := tags.get(key, "").strip().lower()) in _ONEWAY:
            if _ONEWAY[value]:
                return _ONEWAY[value]
            break
    else:
        if tags.get("highway") == "motorway" or tags.get("junction") in ("roundabout", "circular"):
            return 1
    return bool(_shut_by(tags, _BACKWARD_KEYS)) - bool(_shut_by(tags, _FORWARD_KEYS))


def no_access(tags: Tags) -> str:
    """The tag that keeps trucks off a way, or an empty string."""
    if shut := _shut_by(tags, _ACCESS_KEYS):
        return shut
    if tags.get("highway") in _SHUT_UNLESS_TAGGED and _shut_by(tags, _TRUCK) is None:
        return f"highway={tags['highway']}"
    if tags.get("oneway") == "reversible":
        return "oneway=reversible"
    return _shut_by(tags, _FORWARD_KEYS if direction(tags) >= 0 else _BACKWARD_KEYS) or ""


def blocks(tags: Tags) -> bool:
    """Whether a node is a barrier that a truck cannot pass."""
    barrier = tags.get("barrier", "no")
    if barrier == "no":
        return False
    if (shut := _shut_by(tags, _ACCESS_KEYS)) is not None:
        return bool(shut)
    if barrier == "kerb":
        return tags.get("kerb") not in ("lowered", "flush") and tags.get("highway") != "crossing"
    return barrier not in _PASSABLE or tags.get("locked") == "yes"


def max_size(tags: Tags) -> Size:
    """The tonnes, and metres of height, width and length, that a way or node lets through."""
    if SIZE_KEYS.isdisjoint(tags):
        return ANY_SIZE
    weight, height, width, length = (
        min(_quantity(tags.get(f"{key}:hgv", tags.get(key, "")), units) for key in keys)
        for keys, units in _LIMITS
    )
    return weight, height, width, length


def restriction(tags: Tags) -> str | None:
    """A relation's rule for trucks, such as "no_left_turn"; None if it has none for them.

    A rule that holds only at certain hours counts, since a route may pass at any hour.
    """
    if tags.get("type") not in ("restriction", *(f"restriction:{kind}" for kind in _TRUCK)):
        return None
    if not _values(tags.get("except", "")).isdisjoint(_TRUCK):
        return None
    for key in (*(f"restriction:{vehicle}" for vehicle in _TRUCK), "restriction"):
        if value := tags.get(key) or tags.get(f"{key}:conditional"):
            rule = value.partition("@")[0].strip().lower()
            return None if rule == "none" or rule.endswith("_on_red") else rule
    return None if any(key.startswith("restriction:") for key in tags) else ""


def _values(text: str) -> set[str]:
    return {value.strip() for value in text.lower().split(";")}


def _shut_by(tags: Tags, keys: Sequence[str]) -> str | None:
    """The first of the keys that decides: its tag if it shuts, "" if it opens; else None."""
    for key in keys:
        if key in tags:
            values = _values(tags[key])
            if values & _OPEN:
                return ""
            if values & _SHUT:
                return f"{key}={tags[key]}"
    return None


def _quantity(text: str, units: Mapping[str, float]) -> float:
    """The least of the values in a tag; infinite for "none", "default" and nonsense."""
    amounts = []
    for value in _values(text):
        value = _THOUSANDS.sub("", value).replace(",", ".")
        if units is _METRES and (match := _FEET_AND_INCHES.fullmatch(value)):
            amounts.append(float(match[1]) * 0.3048 + float(match[2] or 0) * 0.0254)
        elif (match := _QUANTITY.fullmatch(value)) and match[2] in units:
            amounts.append(float(match[1]) * units[match[2]])
    return min((round(amount, 3) for amount in amounts if amount > 0), default=inf)
