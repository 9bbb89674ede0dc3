"""Items to visit, roughly in order of a time, at constant cost for each.

An item takes the first free slot from the one for its time. The order is only a hint: whoever
visits an item too early puts it on the agenda again. None goes behind the cursor, which wraps
around, so the worst case is that of Bellman and Ford.
"""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from numpy.typing import NDArray

from solver.kernels.arrays import Flags, Indices, Ints, signed, unsigned, zeros
from solver.kernels.compiler import inlined

SLOTS_AN_ITEM = 4
COUNT, CURSOR = range(2)
ALL, ONE = np.uint64(2**64 - 1), np.uint64(1)


class Agenda(NamedTuple):
    taken: NDArray[np.uint64]  # a bit for each slot
    items: Indices  # by slot
    is_listed: Flags
    state: Ints


def new_agenda(items: int) -> Agenda:
    words = 1 << (SLOTS_AN_ITEM * items // 64).bit_length()
    return Agenda(
        zeros(words, np.uint64), zeros(64 * words, np.uint32), zeros(items, np.bool_), zeros(2)
    )


@inlined
def add(agenda: Agenda, item: int, share: float) -> None:
    """`share` is from 0 for the earliest to about 1 for the latest."""
    if agenda.is_listed[item]:
        return
    wanted = int(min(max(share, 0.0), 1.0) * 0.75 * len(agenda.items))
    slot = _first_bit(agenda, max(wanted, agenda.state[CURSOR]), ALL)
    agenda.taken[slot >> 6] |= ONE << unsigned(slot & 63)
    agenda.items[unsigned(slot)], agenda.is_listed[item] = item, True
    agenda.state[COUNT] += 1


@inlined
def is_empty(agenda: Agenda) -> bool:
    """Call this before each `take`: it also rewinds an agenda that is done."""
    if agenda.state[COUNT] == 0:
        agenda.state[CURSOR] = 0
    return bool(agenda.state[COUNT] == 0)


@inlined
def take(agenda: Agenda) -> int:
    slot = _first_bit(agenda, agenda.state[CURSOR], np.uint64(0))
    agenda.taken[slot >> 6] ^= ONE << unsigned(slot & 63)
    item = agenda.items[unsigned(slot)]
    agenda.is_listed[item] = False
    agenda.state[COUNT] -= 1
    agenda.state[CURSOR] = (slot + 1) & (len(agenda.items) - 1)
    return int(item)


@inlined
def _first_bit(agenda: Agenda, slot: int, flip: np.uint64) -> int:
    """The first slot from this one on that is taken or, with all bits flipped, free."""
    word = slot >> 6
    bits = (agenda.taken[unsigned(word)] ^ flip) & (ALL << unsigned(slot & 63))
    while not bits:
        word = (word + 1) & (len(agenda.taken) - 1)
        bits = agenda.taken[unsigned(word)] ^ flip
    return 64 * word + signed(trailing_zeros(bits))
