"""The smallest problem that makes a solver compile all its loops."""

import numpy as np

from prpp.solver.problem import Problem


def triangle() -> Problem:
    """Three edges of the lengths 1, 2 and 3, to be served on one day from a depot."""
    ends = np.arange(3)
    return Problem(
        nodes=3,
        u=ends,
        v=(ends + 1) % 3,
        length=ends + 1,
        days=1,
        choice=0 * ends,
        patterns=((1,),),
        depot=0,
    )
