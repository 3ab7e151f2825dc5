"""The notes of a plan. Shares run from 0 to 1, and `streams` is empty where a town has one."""

from math import ceil

from prpp.model.messages.message import Template
from prpp.model.town.homes import HomeCount
from prpp.model.wording import remedy
from prpp.model.words import count

_LONGER = "A longer search may help."
_MOST_NAMED, _MOST_ROUNDS = 8, 40


def some(names: list[str], most: int = _MOST_NAMED, between: str = ", ") -> str:
    """The first of some names, and how many more there are."""
    rest = len(names) - most
    return between.join(names[:most]) + (f" and {rest:,} more" if rest > 0 else "")


def _of(streams: list[str]) -> str:
    return f"{', '.join(streams)}: " if streams else ""


# Wishes that are missed. With several streams, the figures are those of the worst.
DAYS_APART = Template(
    "wish_together",
    lambda streams, share, asked: (
        f"{_of(streams)}{share:.1%} of neighbouring streets share their days, where {asked:.0%} "
        f"was asked. Pins, even days or a small town can force this. {_LONGER}"
    ),
)
STRAYS = Template(
    "wish_strays",
    lambda streams, share, asked: (
        f"{_of(streams)}{share:.1%} of the weekly streets have another day than most around them, "
        f"where at most {asked:.1%} was asked. Pins can force this. {_LONGER}"
    ),
)
AREAS_OVERLAP = Template(
    "wish_territories",
    lambda streams, junctions, junctions_asked, repeats, repeats_asked: (
        f"{_of(streams)}The trucks' areas overlap. {junctions:.1%} of the streets that meet have "
        f"one truck ({junctions_asked:.0%} was asked), and {repeats:.1%} of those with several "
        f"visits always get the same crew ({repeats_asked:.0%}). {_LONGER}"
    ),
)
UNFAIR = Template(
    "wish_fair",
    "On the least fair day, the longest route takes {minutes:.0f} minutes more than the shortest, "
    "where at most {asked:g} was asked. Locked routes, given streets, hours or outlying work can "
    f"force this. {_LONGER}",
)
UNFINISHED = Template(
    "wish_finish",
    "Some streets are not finished in one go. The crews come back for {come_backs:.1%} of the "
    "blocks that meet (at most {come_backs_asked:.0%} was asked), and {split:.1%} of the short "
    "streets are split between days (at most {split_asked:.0%}). Pins or hours can force this. "
    + _LONGER,
)
_UNEVEN_CAUSES = {
    "choices": "There are too few streets, or their frequencies allow too few choices of days.",
    "ties": "Some streams have little work, or tied days.",
    "pins": "Pinned and barred days limit the choice; lifting some may help.",
}
UNEVEN = Template(
    "wish_balance",
    lambda least, most, mean, asked, cause: (
        f"The days are uneven: from {least:.1f} to {most:.1f} hours, where within {asked:.0%} of "
        f"{mean:.1f} was asked. {_UNEVEN_CAUSES[cause]} A longer search may also help."
    ),
)
IDLE_TRUCKS = Template(
    "wish_all_trucks",
    lambda used, wanted, kind: (
        f"Only {used} of {count(wanted, f'{kind} truck'.strip())} have work, where all were to be "
        "used. There is too little that the others could do."
    ),
)

# Limits that today's rounds do not keep.
SHIFT_WAIVED = Template(
    "limit_shift",
    lambda routes, worst, minutes: (
        f"The shift is waived: {count(routes, 'route')} of today's rounds would overrun it, most "
        f"of all round {worst}, by {minutes} minutes."
    ),
)
HOURS_WAIVED = Template(
    "limit_hours",
    lambda routes, worst, minutes: (
        f"The hours are waived: {count(routes, 'route')} of today's rounds would miss them, most "
        f"of all round {worst}, by {minutes} minutes."
    ),
)
RANGE_WAIVED = Template(
    "limit_range",
    lambda routes, worst, km: (
        f"The range is waived: {count(routes, 'route')} of today's rounds would pass it, most of "
        f"all round {worst}, by {km:,.1f} km."
    ),
)
TRUCKS_WAIVED = Template(
    "limit_trucks",
    lambda most, needed: (
        f"The limit of {count(most, 'truck')} is waived: the rounds need {needed}."
    ),
)
SPACING_WAIVED = Template(
    "limit_days", "Even spacing is waived: some of today's streets have uneven days."
)

# The search and its proof.
BOUND = Template(
    "bound",
    "The proof counts one-way streets, closed streets, the depot, and the trips and routes that "
    "the payload and the shift force. It leaves out turn rules and your wishes, so the plan is "
    "likely closer to the best than the figure says.",
)
UNSEARCHED = Template(
    "unsearched",
    "The search was skipped for lack of time, so this is only a first plan. "
    "Allow more time for shorter and fairer routes.",
)
UNIMPROVED = Template(
    "unimproved",
    "The search found no other plan that keeps every rule, so the plan stays as it was.",
)
REPRINT = Template(
    "reprint",
    lambda rounds, kept: (
        f"Sheets to print again: {some(rounds, _MOST_ROUNDS, '; ') or 'none'}. "
        f"Unchanged, step for step: {count(kept, 'route')}."
    ),
)

# The case for change.
AS_IS = Template(
    "as_is",
    "These are today's rounds, with each street in its round and on its days. The order within a "
    "round is ours and no wish is applied. The real rounds are likely longer, and so the real "
    "saving is likely larger.",
)
UNSETTLED = Template(
    "baseline_unsettled",
    "The search of today's rounds has not settled, so their cost may be too high and the saving "
    "too large. Make the case again with a longer search before you rely on it.",
)
DAYS_KEPT = Template(
    "days_kept",
    "New days would move {homes:,.0f} homes and save only {share:.1%}, so today's days are kept. "
    "To have them all the same, say how many homes may change day.",
)

# The fleet.
SMALLER_FLEET = Template(
    "smaller_fleet",
    lambda trucks, minutes, saving: (
        (
            f"The work nearly fits {count(trucks, 'truck')}, which would save about {saving} a "
            f"year: some {ceil(minutes):,} minutes are missing in the period. Slightly longer "
            "shifts or a nearer tip may do it."
            if minutes
            else f"The work would fit {count(trucks, 'truck')}, which saves about {saving} a year. "
            "The price is that the crews' areas and fair shifts give way."
        )
        + remedy(
            app=" To try it, take a truck away under 'Change rounds by hand'.",
            command=" To try it, run the project again with --remove-truck any.",
        )
    ),
)
TRUCK_FOR_FEW = Template(
    "truck_for_few",
    lambda truck, streets, homes, price: (
        f"{truck} is kept for little work, at about {price} a year: {some(streets)}"
        + (f", with {count(homes, 'home')}." if homes else ".")
        + " If another truck could serve these, or their bins could be brought out, it is saved."
    ),
)
PAID_HOURS = Template(
    "paid_hours",
    "The crews work {worked:,.1f} hours in the period and are paid for {paid:,.1f}. Days are "
    "filled, not evened, since a crew that goes out is paid for a least time.",
)
WAITING = Template(
    "waiting", "Trucks wait {minutes:,.0f} minutes in the period for streets' or tips' hours."
)
BACK_TOO_LATE = Template(
    "back_too_late",
    "{truck} is not back from {earlier} until {back}, and {later} leaves at {leaves}. That round "
    "needs a spare truck.",
)
BREAK_ELSEWHERE = Template(
    "break_elsewhere",
    lambda rounds: (
        "These rounds cannot reach your place for the break in time, and rest elsewhere: "
        f"{some(rounds, between='; ')}."
    ),
)

# Homes, waste and dates.
FITTED = Template(
    "fitted",
    lambda records: (
        f"Times and waste are fitted to {count(records, 'record')} of routes as they were driven."
    ),
)
HOME_COUNT = Template("home_count", lambda **counted: str(HomeCount(**counted)))
HOMES_SCALED = Template(
    "homes_scaled", "The map's {mapped:,.0f} homes are scaled to the town's {known:,.0f}."
)
UNUSED_RATE = Template(
    "unused_rate",
    "The waste per home of {stream} was not used, since homes are not counted. It has the usual "
    "{kg_per_km:,g} kg per kilometre. Count the homes, or give the stream its own waste per "
    "kilometre.",
)
MONTHLY = Template(
    "monthly",
    "The routes show a month of four weeks in which every rule is due. Monthly rules follow the "
    "month and not this cycle, and the residents' dates are the true ones.",
)

# Places.
DEPOT_GUESSED = Template(
    "depot_guessed",
    lambda lat, lon, by_truck: (
        f"No depot was given, so routes start amid the work, at {lat:.5f},{lon:.5f}."
        + (" This guess flatters every figure, so give the real depot and tip." if by_truck else "")
    ),
)
PLACE_MOVED = Template(
    "place_moved",
    "The {what} at {lat:.5f},{lon:.5f} was moved {metres:,.0f} m to the nearest junction that the "
    "routes can use.",
)

# Postman mode.
ON_FOOT = Template(
    "on_foot",
    "Postman mode ignores one-way streets, turn rules, loads and shifts. "
    "It suits carts and crews on foot.",
)
ON_FOOT_MOTORWAY = Template(
    "on_foot_motorway", "A route follows a motorway. Close the motorway to keep crews off it."
)
ON_FOOT_KERBS = Template(
    "on_foot_kerbs",
    "Postman mode serves each street in one pass, also where both kerbs are marked.",
)
ON_FOOT_BREAK = Template("on_foot_break", "Postman mode plans no break.")
ON_FOOT_HOURS = Template("on_foot_hours", "Postman mode keeps no hours, though some are marked.")

# One date.
LEFT_OVER = Template("left_over", "No truck that is out has time for it on this date.")
OVERTIME = Template(
    "overtime",
    lambda rounds, minutes: f"Overtime, {minutes:,} minutes in all: {some(rounds, between='; ')}.",
)
STOPPED = Template(
    "stopped",
    "{truck} stops at {time} with {kg:,.0f} kg on board. The cost leaves out its recovery and the "
    "rest of its crew's day.",
)
BLOCKED = Template("blocked", "A crew reported it as blocked.")
