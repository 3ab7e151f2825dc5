"""Cutting streets into pieces, with a new junction at each cut."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count, pairwise, product
from string import ascii_lowercase
from typing import Any

import numpy as np

from prpp.model.arrays import Floats, Ints
from prpp.model.town.addresses import Addresses
from prpp.model.town.network import PER_JUNCTION, PER_STREET, Network

Pieces = dict[int, list[int]]  # for each street that was cut, its pieces in its own direction
_SAME_POINT_M = 0.05


def cut(network: Network, cuts: Mapping[int, Sequence[float]]) -> tuple[Network, Pieces]:
    """Cut some streets at rising shares of their length.

    A street's first piece keeps its position, and the others follow the last street, so that all
    other streets and junctions keep their numbers. The pieces of `w7_1` are `w7_1a`, `w7_1b`, ….
    """
    if not cuts:
        return network, {}
    position = count(len(network))
    pieces = {street: [street, *(next(position) for _ in at)] for street, at in cuts.items()}
    origin = [*range(len(network)), *(street for street, at in cuts.items() for _ in at)]
    columns = {name: gathered(getattr(network, name), origin) for name in PER_STREET}
    lines = np.split(network.points, network.first_point[1:-1])
    lines += [network.points[:0]] * (len(origin) - len(network))
    junction, used_ids = count(len(network.node_id)), set(network.ids)
    for street, shares in cuts.items():
        ends = [network.u[street], *(next(junction) for _ in shares), network.v[street]]
        ids = (new for new in _lettered(network.ids[street]) if new not in used_ids)
        for n, (start, end) in enumerate(pairwise([0.0, *shares, 1.0])):
            piece = pieces[street][n]
            lines[piece] = part_of(network, street, start, end)
            columns["ids"][piece] = next(ids)
            columns["u"][piece], columns["v"][piece] = ends[n : n + 2]
            metres = network.length_m[street] * (end - start)
            columns["length_m"][piece] = max(round(metres, 1), 0.1)
            columns["households"][piece] *= end - start
    signs = ((piece, sign) for s, sign in network.signs for piece in pieces.get(s, [s]))
    changed = replace(
        network,
        **as_fields(columns),
        **more_junctions(network, len(origin) - len(network)),
        first_point=np.cumsum([0, *map(len, lines)]),
        points=np.concatenate(lines),
        forbidden=tuple(_run_over_pieces(run, pieces) for run in network.forbidden),
        signs=tuple(sorted(signs, key=lambda signed: signed[0])),
        addresses=_addresses(network, cuts, pieces),
    )
    return changed, pieces


def part_of(network: Network, street: int, start: float, end: float) -> Floats:
    """The points of a street between two shares of its length."""
    line = network.line(2 * street)
    steps = np.hypot(*np.diff(network.to_metres(line), axis=0).T)
    along = np.concatenate([[0.0], np.cumsum(steps)])
    first, last = start * along[-1], end * along[-1]
    ends = np.column_stack([np.interp([first, last], along, x) for x in network.unwrap(line).T])
    ends[:, 0] -= 360 * np.round(ends[:, 0] / 360)
    ends = ends.round(7)
    between = line[(first + _SAME_POINT_M < along) & (along < last - _SAME_POINT_M)]
    return np.vstack([ends[0] if start else line[0], between, ends[1] if end < 1 else line[-1]])


def more_junctions(network: Network, number: int) -> dict[str, Any]:
    """The junctions' columns with some plain ones added. Their ids are negative, as in JOSM."""
    columns = {name: np.pad(getattr(network, name), (0, number)) for name in PER_JUNCTION}
    columns["node_id"][len(network.node_id) :] = network.node_id.min(initial=0) - 1
    columns["node_id"][len(network.node_id) :] -= np.arange(number)
    return columns


def gathered(column: Any, origin: list[int]) -> Any:
    """Some entries of a column, in a copy that can be changed."""
    return [column[street] for street in origin] if isinstance(column, tuple) else column[origin]


def as_fields(columns: dict[str, Any]) -> dict[str, Any]:
    """Gathered columns as a network holds them."""
    return {name: tuple(own) if isinstance(own, list) else own for name, own in columns.items()}


def _lettered(street_id: str) -> Iterator[str]:
    for size in count(1):
        yield from (street_id + "".join(own) for own in product(ascii_lowercase, repeat=size))


def _run_over_pieces(run: tuple[int, ...], pieces: Pieces) -> tuple[int, ...]:
    """A forbidden run begins on the last piece of its first street, and ends as early."""

    def arcs(arc: int) -> list[int]:
        own = pieces.get(arc >> 1, [arc >> 1])
        return [2 * piece + 1 for piece in own[::-1]] if arc & 1 else [2 * piece for piece in own]

    return (arcs(run[0])[-1], *(own for arc in run[1:-1] for own in arcs(arc)), arcs(run[-1])[0])


def _addresses(network: Network, cuts: Mapping[int, Sequence[float]], pieces: Pieces) -> Addresses:
    addresses = network.addresses
    street, along_m = addresses.street.copy(), addresses.along_m.copy()
    for whole, shares in cuts.items():
        own, starts_m = addresses.on(whole), np.array([0, *shares]) * network.length_m[whole]
        piece = np.searchsorted(starts_m[1:], along_m[own])
        street[own] = np.array(pieces[whole])[piece]
        along_m[own] = (along_m[own] - starts_m[piece]).round(1)
    return in_order(addresses.number, street, addresses.side, along_m)


def in_order(number: Ints, street: Ints, side: Ints, along_m: Floats) -> Addresses:
    """Addresses from columns in any order."""
    order = np.lexsort((number, street))
    return Addresses(
        number=number[order], street=street[order], side=side[order], along_m=along_m[order]
    )
