"""Random numbers for compiled code, from a linear congruential generator with Knuth's constants.

The generator is an array of one integer, which each search owns. So threads do not disturb each
other, and a seed gives the same numbers on every system.
"""

import math

import numpy as np

from prpp.model.arrays import Ints
from prpp.solver.jit import compiled, inline

Generator = Ints

_MULTIPLIER = 6364136223846793005
_INCREMENT = 1442695040888963407
_RANGE = 1 << 32


def generator(*seeds: int) -> Generator:
    """A generator for any whole numbers, such as a seed and a worker's number."""
    mixed = np.random.SeedSequence([int(seed) % 2**64 for seed in seeds])
    return mixed.generate_state(1, np.uint64).view(np.int64)


@inline
def _draw(random: Generator) -> int:
    """The upper half of the next state, which is the more random one."""
    random[0] = random[0] * _MULTIPLIER + _INCREMENT
    return random[0] >> 32 & _RANGE - 1


@inline
def below(random: Generator, limit: int) -> int:
    """A whole number from 0 up to, and not including, a limit of at most 2**31."""
    return _draw(random) * limit >> 32


@inline
def uniform(random: Generator) -> float:
    """A number between 0 and 1 that is neither."""
    return (_draw(random) + 0.5) / _RANGE


@inline
def allowance(random: Generator, temperature: float) -> int:
    """By how much the next move of an annealing may make a plan worse."""
    return int(-temperature * math.log(uniform(random)))


@compiled
def shuffle(random: Generator, items: Ints, count: int) -> None:
    """Put the first `count` items in random order."""
    for last in range(count - 1, 0, -1):
        other = below(random, last + 1)
        items[last], items[other] = items[other], items[last]
