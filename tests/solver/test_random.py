import numpy as np

from prpp.solver.random import below, generator, shuffle, uniform


def test_seeds_give_their_own_numbers_every_time():
    first, again, other = ([uniform(g) for _ in range(5)] for g in map(generator, (-1, -1, 2)))
    assert first == again != other


def test_all_numbers_below_a_limit_are_as_likely():
    random = generator(0)
    counts = np.bincount([below(random, 6) for _ in range(6000)])
    assert len(counts) == 6 and abs(counts - 1000).max() < 100


def test_a_shuffle_moves_only_the_first_items():
    items = np.arange(30)
    shuffle(generator(0), items, 20)
    assert items[:20].tolist() != sorted(items[:20]) == list(range(20))
    assert items[20:].tolist() == list(range(20, 30))
