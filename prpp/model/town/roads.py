"""Road classes, named as OpenStreetMap's `highway` tag names them."""

# Driving speed as a multiple of the speed on a residential street.
SPEED_FACTOR = {
    "motorway": 3.2,
    "motorway_link": 1.8,
    "trunk": 2.6,
    "trunk_link": 1.6,
    "primary": 2.0,
    "primary_link": 1.2,
    "secondary": 1.8,
    "secondary_link": 1.0,
    "tertiary": 1.4,
    "tertiary_link": 1.0,
    "unclassified": 1.0,
    "residential": 1.0,
    "road": 1.0,
    "living_street": 0.4,
    "service": 0.6,
    "pedestrian": 0.4,
    "busway": 1.0,
}
ROAD_CLASSES = tuple(SPEED_FACTOR)
NEVER_COLLECTED = frozenset({"motorway", "motorway_link"})
# Too busy to turn round on, to carry bins across, or to collect in the rush hour.
MAIN_ROADS = tuple(
    kind + link for kind in ("trunk", "primary", "secondary", "tertiary") for link in ("", "_link")
)

# A turn sharper than this, towards the oncoming lane and at a junction, crosses traffic.
CROSSING_DEGREES = 45.0
