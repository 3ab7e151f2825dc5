"""A *leg* is the driving from the end of one visit to the beginning of the next.

Its cost and its time share one integer, ``cost << TIME_BITS | time``. Legs add up, and compare by
cost first and time second.
"""

from prpp.solver.jit import inline

TIME_BITS = 27
TIME_MASK = (1 << TIME_BITS) - 1


@inline
def cost_of(legs: int) -> int:
    """The cost in a sum or difference of legs."""
    return (legs + (1 << TIME_BITS - 1)) >> TIME_BITS


@inline
def time_of(legs: int) -> int:
    """The time in a sum or difference of legs."""
    return legs - (cost_of(legs) << TIME_BITS)
