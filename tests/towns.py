"""Small made-up towns."""

import numpy as np

from prpp.model.town.network import METRES_PER_DEGREE, Network


def town(junctions, streets, **fields):
    """A town from junctions as (east, north) in metres and straight streets as (u, v)."""
    metres = np.array(junctions, float)
    places = np.round(metres / METRES_PER_DEGREE + [10.0, 0.0], 7)
    ends = np.array(streets, np.int64)
    n = len(ends)
    defaults = {
        "title": "Testville",
        "credit": "",
        "notes": (),
        "ids": tuple(f"s{s}" for s in range(n)),
        "names": tuple(f"Street {s}" for s in range(n)),
        "highway": ("residential",) * n,
        "way_id": np.zeros(n, np.int64),
        "u": ends[:, 0].copy(),
        "v": ends[:, 1].copy(),
        "length_m": np.round(np.hypot(*(metres[ends[:, 0]] - metres[ends[:, 1]]).T), 1),
        "direction": np.zeros(n, np.int64),
        "no_access": ("",) * n,
        "max_size": np.full((n, 4), np.inf),
        "inside": np.ones(n, bool),
        "households": np.zeros(n),
        "first_point": np.arange(n + 1) * 2,
        "points": places[ends.ravel()],
        "node_id": np.arange(len(metres)),
        "barrier": np.zeros(len(metres), bool),
        "forbidden": (),
    }
    for name, value in fields.items():
        old = defaults[name]
        defaults[name] = np.array(value, old.dtype) if isinstance(old, np.ndarray) else value
    return Network(**defaults)


def grid(columns, rows, block=100, **fields):
    """A grid of junctions, numbered row by row: first its east-west streets, then the others."""
    junctions = [(x * block, y * block) for y in range(rows) for x in range(columns)]
    across = [(n, n + 1) for n in range(len(junctions)) if (n + 1) % columns]
    up = [(n, n + columns) for n in range(len(junctions) - columns)]
    return town(junctions, across + up, **fields)
