"""Explaining the records of one measure, hours or tonnes, by a few factors and by areas.

A route's true figure is taken to be

    planned + parts @ (factors - 1) + areas @ effects

where `parts` holds what each factor governs, such as the hours of driving. Factors and effects have
normal priors that centre on "as planned", so whatever the records cannot tell apart stays near the
settings. How much areas differ is chosen by marginal likelihood, and is nothing unless the records
clearly favour it. This is a linear mixed model, fitted to each route's mean.
"""

from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from prpp.model.arrays import Bools, Floats, Ints

# Standard deviations of priors and of noise, all as shares of a route's figure.
_SPREAD_IN_COMMON = 0.08  # of all factors together: a town that is slower in everything
_SPREADS_OF_AREAS = (0.0, 0.02, 0.04, 0.08, 0.16, 0.32)
_USUAL_NOISE = 0.05  # until routes have been recorded more than once
_LEAST_NOISE = 0.005
_LEAST_REPEATS = 4  # records beyond each route's first, to tell its area from the day's luck
# The gain in log likelihood for which one kind of area is let in; luck gives it about once in 100.
_EVIDENCE = 3.0

# An outlier lies this many standard deviations from its peers, and at least this share.
_OUTLYING_DEVIATIONS = 4.0
_OUTLYING_SHARE = 0.15
# A record with too few peers on its own route is held against the town, where more is usual.
_OUTLYING_SHARE_IN_TOWN = 0.4
_LEAST_PEERS = 3
_MOST_FROM_TOWN = 3.0  # a route whose records are all so many times off is some other route
_MEDIAN_OF_NORMAL = 0.6745  # the median size of a standard normal draw
_MOST_PAIRED = 60  # records of one route that are compared with each other


class Design(NamedTuple):
    """What is known of each route before any record."""

    planned: Floats
    parts: Floats  # routes by factors
    spreads: Floats  # per factor, the standard deviation of its prior
    areas: Floats  # routes by areas: how much of the route's figure lies in the area
    trucks: Floats  # areas by trucks: 1 where the area is one of the truck's


class Estimate(NamedTuple):
    """What the records say."""

    factors: Floats
    effects: Floats  # per area, the share by which it differs from the town
    expected: Floats  # each route's figure


def outliers(planned: Floats, route: Ints, actual: Floats) -> Bools:
    """The records that lie far from the others of their route, or else from the whole town's."""
    ratio = np.log(actual / planned[route])
    from_town = ratio - np.median(ratio)
    town_spread = np.median(np.abs(from_town)) / _MEDIAN_OF_NORMAL
    far = np.abs(from_town) > max(_OUTLYING_DEVIATIONS * town_spread, _OUTLYING_SHARE_IN_TOWN)

    groups = [np.flatnonzero(route == own) for own in np.unique(route)]
    gaps = [abs(a - b) for own in groups for a, b in combinations(ratio[own[:_MOST_PAIRED]], 2)]
    noise = float(np.median(gaps)) / _MEDIAN_OF_NORMAL / np.sqrt(2) if gaps else _USUAL_NOISE
    allowed = max(_OUTLYING_DEVIATIONS * noise, _OUTLYING_SHARE)
    for own in groups:
        if len(own) >= _LEAST_PEERS:
            far[own] = np.abs(ratio[own] - np.median(ratio[own])) > allowed
    return far | (np.abs(from_town) > np.log(_MOST_FROM_TOWN))


def estimate(design: Design, route: Ints, actual: Floats) -> Estimate:
    """The likeliest factors and effects, given each record's route and its figure."""
    seen, position, records = np.unique(route, return_inverse=True, return_counts=True)
    mean = np.bincount(position, actual) / records
    repeats = len(actual) - len(seen)
    noise = _USUAL_NOISE
    spreads: tuple[float, ...] = (0.0,)
    if repeats >= _LEAST_REPEATS:
        noise = max(np.sqrt(((actual / mean[position] - 1) ** 2).sum() / repeats), _LEAST_NOISE)
        spreads = _SPREADS_OF_AREAS

    # Each route's row is divided by its size, so that noise is a share of it.
    planned = design.planned[seen]
    size = planned * np.median(mean / planned)
    surprise = (mean - planned) / size
    parts, rounds = design.parts[seen] / size[:, None], design.areas[seen] / size[:, None]
    of_factors = np.diag(design.spreads**2) + _SPREAD_IN_COMMON**2
    without_areas = parts @ of_factors @ parts.T + np.diag(noise**2 / records)
    by_round = rounds @ rounds.T
    by_truck = (rounds @ design.trucks) @ (rounds @ design.trucks).T

    def covariance(spread: tuple[float, float]) -> Floats:
        return without_areas + spread[0] ** 2 * by_round + spread[1] ** 2 * by_truck

    def evidence(spread: tuple[float, float]) -> float:
        own = covariance(spread)
        misfit = surprise @ np.linalg.solve(own, surprise) + np.linalg.slogdet(own)[1]
        return float(-misfit / 2 - _EVIDENCE * np.count_nonzero(spread))

    of_rounds, of_trucks = best = max(product(spreads, spreads), key=evidence)
    weights = np.linalg.solve(covariance(best), surprise)
    changes = of_factors @ parts.T @ weights
    pull = rounds.T @ weights
    effects = of_rounds**2 * pull + of_trucks**2 * design.trucks @ (design.trucks.T @ pull)
    expected = design.planned + design.parts @ changes + design.areas @ effects
    return Estimate(1 + changes, effects, expected)


def unseen_error(design: Design, route: Ints, actual: Floats, fold: Ints) -> float:
    """The mean error, as a share, of foretelling each fold's records from all the others."""
    foretold = np.empty(len(actual))
    for own in np.unique(fold):
        held = fold == own
        foretold[held] = estimate(design, route[~held], actual[~held]).expected[route[held]]
    return mean_error(foretold, actual)


def mean_error(foretold: Floats, actual: Floats) -> float:
    """The mean size of the errors, as a share of what was recorded."""
    return float(np.abs(foretold / actual - 1).mean())
