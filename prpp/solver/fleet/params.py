"""Every figure by which the trucks' search is tuned.

A *street* as a unit of cost is the mean cost of driving along a street that needs service.
The records are named tuples, so they are frozen and compiled code can read them.
"""

from typing import NamedTuple


class OperatorShares(NamedTuple):
    """How often each operator is tried, relative to the others."""

    ruin_recreate: float = 0.30
    cycle_transfer: float = 0.38
    two_opt: float = 0.12
    two_opt_star: float = 0.17
    swap_trips: float = 0.015
    respace_tips: float = 0.015
    cross_and_mend: float = 0.0


class MoveParams(NamedTuple):
    """The sizes of the moves."""

    # Seeds are drawn from a window of so many visits that sweeps over the town. What the moves
    # read then stays in the processor's cache.
    sweep_window: int = 64
    moves_per_sweep: int = 2  # per visit
    urgent_chance: float = 0.4  # that a seed lies in a route that breaks a limit near the end
    longest_string: int = 9  # visits that the ruin takes out of a route in one piece
    longest_path: int = 30  # the same for the rare long strings
    path_chance: float = 0.06  # that a ruin takes long strings
    most_removed: int = 36  # visits, if every string has its full length
    spare_chance: float = 0.3  # that a string leaves a stretch in its middle in place
    free_chance: float = 0.35  # that the ruined jobs may also change their days and trucks
    transfer_chance: float = 0.12  # that all of those are sent to the same day
    insert_neighbours: int = 10  # visits a day, beside which an insertion is tried
    most_vacated: int = 30  # places left by the ruin that are tried for every visit
    blink_chance: float = 0.02  # that an insertion overlooks a better place
    thorough_chance: float = 0.1  # that an insertion also tries the ends of all trips
    doubt_chance: float = 0.5  # that it does so if the best place near by breaks a limit
    crossing_slack: float = 50.0  # streets that a crossing may cost before it is mended
    unload_chance: float = 0.03  # that a move in an overloaded trip looks for a stop at a tip
    longest_stretch: int = 400  # visits that one move shifts or reverses
    usual_stretch: int = 40  # the same for most cycle transfers
    loop_openings: int = 16  # points at which a transferred cycle may be opened again
    loop_neighbours: int = 8  # jobs near each of those, beside which it may be spliced in
    closing_neighbours: int = 24  # a stretch may end at one of so many jobs near its beginning
    long_leg: float = 3.0  # streets; a stretch may also end before a longer leg than this
    turning_gain: float = 3.0  # streets that choosing the directions anew might save
    turning_margin: int = 3  # unchanged visits beside a change that may turn round with it


class CoolingParams(NamedTuple):
    """The temperatures, in mean costs of a visit, and the course of one cooling."""

    hot: float = 1.6
    # A hot start pays only with moves enough to cool down again. With fewer moves per visit than
    # this, the start is cooler in proportion.
    moves_for_hot: float = 450.0
    knee: float = 0.3  # long trips gain little below this, so their cooling hurries from here
    cold: float = 0.02
    ending: float = 0.85  # the share of a cooling after which limits must come to hold
    most_moves: int = 15_000  # per visit; a longer budget is spent on several coolings
    reheat_from: float = 0.5  # where a cooling starts if the plan should keep its shape
    reserve: float = 0.04  # of the budget is left after the last cooling, to mend and polish
    stale_coolings: int = 25  # so many in a row without a better plan end the search
    slices: int = 300  # times in a cooling that the prices adapt, where `longest_slice` allows
    longest_slice: int = 4000  # moves between two looks at the prices and the clock
    moves_per_second: float = 120_000.0  # assumed until the search has measured it


class PenaltyParams(NamedTuple):
    """The prices of broken limits. Each route has its own, which rise while it breaks them."""

    broken_share: float = 0.15  # of the time for which a route may break a limit
    empty_route: float = 3.0  # times the usual price is what a route starts with
    broken_share_at_end: float = 0.01
    # The logarithms of the most by which a price rises in a sweep, and in a cooling of many.
    sweep_pace: float = 0.5
    cooling_pace: float = 60.0
    largest_step: float = 0.7  # the same in one slice of moves
    ending_haste: float = 3.0  # prices adapt so much faster at the end of a cooling
    range_margin: float = 1.02  # on the estimated length of a route's legs

    # Overload, in streets for the mean load of a visit.
    least_load_price: float = 0.05
    first_load_price: float = 3.0
    most_load_price: float = 10.0  # times its first value, until the end of a cooling
    # A stop at a tip is never dropped for an overload of more than this share of the payload.
    merging_overload: float = 0.1
    trip_margin: float = 1.5  # a whole payload too much costs at least so many further trips
    # Overtime, as multiples of what the time itself costs.
    least_time_price: float = 0.2
    most_time_price: float = 4.0  # until the end of a cooling, when there is no such limit
    most_warp_price: float = 1000.0  # the same for time warp
    highest_price: float = 1e4  # times its first value is the most that any price reaches
    step: float = 0.1  # of a visit's load or time is added to any excess, or grams would not count
    # Routes within this share of the wished spread from their day's mean pay nothing.
    fair_band: float = 0.2
    fair_alarm: float = 0.36  # beyond this share, a route's price of unfairness rises
    # Unfair routes and uneven days, as multiples of what the time itself costs.
    least_fair_price: float = 2.0
    most_fair_price: float = 40.0
    least_balance_price: float = 0.05
    most_balance_price: float = 15.0
    balance_band: float = 0.9  # the share of the wished band at which the search aims


class WishParams(NamedTuple):
    """What the wishes are worth, and which shares the search aims at."""

    nearest: int = 10  # jobs of its own frequency by which a job is judged a stray
    stray_alike: int = 2  # a stray has the same days as at most so many of them
    # A job and one of its nearest count as this share of two jobs that meet.
    nearest_weight: float = 0.15
    repeat_weight: float = 12.0  # and a visit by another than the job's own truck as so many
    # A truck's territory has this share of its jobs within its radius. A job pays for lying beyond
    # that: the price of one border for so many street lengths.
    territory_core: float = 0.7
    streets_per_border: float = 10.0
    clash_weight: float = 1.5  # and two that meet and have different trucks on one day as so many
    most_strays: float = 0.018
    most_split_roads: float = 0.025
    least_one_truck_junctions: float = 0.96
    least_one_truck_repeats: float = 0.93
    together_margin: float = 0.004  # above the wished share
    price_step: float = 1.35  # the factor by which a missed wish's price rises after a round
    most_price_rise: float = 8.0
    keep_days: float = 50.0  # streets, for a job that leaves the days that it should keep
    keep_days_under_cap: float = 0.3  # the same for the mean job, where a cap guards the homes
    keep_truck: float = 1.0  # streets, for a job that leaves the truck that it should keep
    # When plans are compared, uneven days and unfair shifts each count as this share of the cost.
    missed_wish: float = 0.3
    missed_time: float = 3.0  # and as so many times the share of the work outside their bands


class ZoningParams(NamedTuple):
    """The annealing of days and trucks before there are routes. Its unit is a split pair."""

    junction: float = 0.5  # streets of driving for each junction that a day visits
    odd_junction: float = 0.5  # and more if the day has an odd number of visits there
    squares: tuple[int, ...] = (4, 10)  # the sides of the grids, in streets
    square: float = 0.4  # of its side is driven in a square with the usual number of visits
    least_split: float = 0.5  # streets; a ragged border costs driving even if no wish minds it
    hot: float = 3.0
    warm: float = 1.0  # for small corrections
    cold: float = 0.3
    # The price of the square of a route's excess, in mean jobs. It starts low, or no large patch
    # could move.
    lax: float = 0.004
    strict: float = 0.5
    usual_route: int = 130  # the jobs of a route for which those two prices are stated
    fullest_trip: float = 0.99  # of the payload
    fullest_span: float = 0.95  # of a span with windows, or of a shift that is paid in full
    # The payloads over which a further trip comes to count in full, at first and in the end.
    first_ramp: float = 0.7
    ramp: float = 0.15
    band: float = 0.02  # the share of the mean route that is no excess
    sweeps: int = 6000  # moves per job
    sweeps_for_hot: int = 400  # with fewer, the start is cooler in proportion
    time_share: float = 0.06  # of the time left is the most that one annealing takes
    moves_per_iteration: int = 10  # in a counted search


class FleetSizeParams(NamedTuple):
    """How the number of trucks is found."""

    # The most of a shift that routes fill on average. Fuller ones leave no room for the wishes.
    fullest: float = 0.985
    # The share of the driving between a plan's visits that the search is trusted to save.
    draft_gain: float = 0.36  # of routes that always go on to the nearest visit
    trial_gain: float = 0.09  # of routes that a short cooling has improved
    city_gain: float = 0.28  # of a city's draft, as it gets few moves per visit
    city_margin: float = 0.05  # of its driving must be to spare before a city tries fewer trucks
    # The shares of the remaining budget for a trial with some number of trucks.
    trial_share: float = 0.07  # the first
    city_trial_share: float = 0.3  # the same in a city, whose rounds are long
    retrial_share: float = 0.4  # the second, if the first came close
    limit_share: float = 0.85  # the same if the planner allows no more trucks
    latest: float = 0.6  # the share of the budget after which no smaller fleet is tried


class DistrictParams(NamedTuple):
    """How the search is shared out."""

    city_vertices: int = 20_000  # in a larger road graph, each district finds its own distances
    city_visits: int = 4500  # of a city's district
    city_round_moves: int = 150  # per visit
    fewest_trucks: int = 2  # in a town's district; a smaller fleet is searched in rival copies
    fewest_visits: int = 250  # likewise
    round_moves: int = 25  # per visit, at least, in a round of a town
    most_rounds: int = 24  # of a cooling, unless they would be longer than the next figure
    longest_round: float = 2.5  # seconds
    whole_from: float = 0.93  # the share of a town's cooling after which it is not cut up
    near_jobs: int = 48  # that each job knows


class SearchParams(NamedTuple):
    """All of the above."""

    operators: OperatorShares = OperatorShares()
    moves: MoveParams = MoveParams()
    cooling: CoolingParams = CoolingParams()
    penalties: PenaltyParams = PenaltyParams()
    wishes: WishParams = WishParams()
    zoning: ZoningParams = ZoningParams()
    fleet_size: FleetSizeParams = FleetSizeParams()
    districts: DistrictParams = DistrictParams()


# For many routes that are each one full trip. The search is then mostly about packing the loads,
# and less about the order within a route.
PACKING = SearchParams(
    operators=OperatorShares(cycle_transfer=0.15, two_opt=0.03, cross_and_mend=0.25),
    moves=MoveParams(longest_string=6, most_removed=20),
    cooling=CoolingParams(hot=1.0, reserve=0.01),
    penalties=PenaltyParams(broken_share=0.06, cooling_pace=40.0),
)
