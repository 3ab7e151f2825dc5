"""Taking back a move. Every edit saves a row before it first changes it."""

from prpp.model.arrays import Ints
from prpp.solver.fleet.search.records import ROW_BYTES
from prpp.solver.fleet.search.state import SearchState
from prpp.solver.jit import compiled, inline

_WORDS = ROW_BYTES // 8


@inline
def copy_row(source: Ints, row: int, target: Ints, place: int) -> None:
    """Copy one row to a place in another array."""
    for word in range(_WORDS):
        target[place, word] = source[row, word]


@compiled
def save(state: SearchState, row: int) -> None:
    """Remember a row, unless this move has done so already. A node's row is its number."""
    journal, move = state.journal, state.move
    if journal.stamp[row] != move.number:
        journal.stamp[row], journal.row[move.saved] = move.number, row
        copy_row(state.rows, row, journal.saved, move.saved)
        move.saved += 1


@inline
def is_changed(state: SearchState, row: int) -> bool:
    """Whether this move has saved a row."""
    return state.journal.stamp[row] == state.move.number


@compiled
def begin_move(state: SearchState) -> None:
    """Start a move. Its journal begins with the totals."""
    state.move.number += 1
    state.move.saved = 0
    save(state, state.layout.totals)


@compiled
def undo_move(state: SearchState) -> None:
    """Put back every row that the move has changed."""
    layout = state.layout
    for entry in range(state.move.saved):
        row = state.journal.row[entry]
        copy_row(state.journal.saved, entry, state.rows, row)
        if state.rules.has_clock and layout.first_route <= row < layout.first_day:
            state.vehicles[row - layout.first_route].stale = 1
