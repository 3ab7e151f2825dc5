"""Notes on the map's signs and on turning. Each ends with a list of streets."""

from prpp.model.messages.message import Template

HOURS_NEED_A_START = Template(
    "map_hours_need_a_start",
    "The map gives hours for some streets of the routes. Give a start time, and the plan keeps "
    "them: {streets}",
)
HOURS_NOT_KEPT = Template(
    "map_hours_not_kept",
    "The map gives hours or seasons for some streets of the routes, and the search does not keep "
    "them. Check when the trucks get there: {streets}",
)
ONE_WAY_FOR_TRUCKS = Template(
    "one_way_for_trucks", "Driven one way only, for the other way is barred to the truck: {streets}"
)
THROUGH_LOCAL_ROAD = Template(
    "through_local_road",
    "For want of another way nearby, a route passes through a street that admits only trucks with "
    "work in it. Ask for a permit, or close the street: {streets}",
)
NO_DEAD_END = Template(
    "reverse_mark_unused",
    "Marked to be reversed into, but driven forwards since the truck can go on or turn at the end: "
    "{streets}",
)
TURNING_ASSUMED = Template(
    "turning_assumed",
    "The map shows no place to turn in some dead ends of over {metres:g} m, and the plan takes it "
    "that there is one. Where there is none, mark the street to be reversed into: {streets}",
)
