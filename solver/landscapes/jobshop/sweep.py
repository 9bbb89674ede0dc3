"""Annealing in sweeps, on a soft makespan: the logarithm of the sum of exp(length) of all paths.

A sweep visits every operation after all that it waits for. So the heads behind the visit are up to
date, the tails ahead of it are still true, and what a move there does to the sum is exact, at
constant cost. Unlike the makespan, the sum also feels the paths that are nearly critical.

Lengths are in temperatures, and held as their exponentials: a sum stands for a maximum, and a
product for a sum. Nodes are those of `Network`.
"""

from typing import Any, NamedTuple

import numpy as np

from solver.kernels.arrays import Flags, Indices, Ints, Reals, signed, unsigned
from solver.kernels.chance import Dice, below
from solver.kernels.compiler import inlined, kernel

DRAWS = 1024  # random numbers that are drawn ahead; a power of two
ONE_IN_BITS, E_IN_BITS = 1023.0 * 2**52, 2**52 / np.log(2)  # of a double
LONGEST_SETUP = 300.0  # in temperatures; its factor must be finite


class Side(NamedTuple):
    """A plan seen from its start, or else from its end, which swaps each pair of these."""

    heads: Reals  # by node: all paths to it, its own duration included
    tails: Reals
    job_prev: Indices
    job_next: Indices
    machine_prev: Indices
    machine_next: Indices
    row: Indices  # by node, like the next; their sum finds a setup
    column: Indices
    choice_row: Indices
    choice_column: Indices

    def mirrored(self) -> "Side":
        swapped: list[Any] = [self[index ^ 1] for index in range(len(self))]
        return Side(*swapped)


class Bath(NamedTuple):
    """What both sides share."""

    chosen: Indices  # by operation, like the next two
    anchor: Indices
    factor: Reals
    first_choice: Ints
    by_speed: Indices  # each operation's choices, the fastest first
    choice_anchor: Indices
    choice_factor: Reals
    setup_times: Ints
    coldness: Reals  # one: the inverse of the temperature
    allowances: Reals  # by what share a move may raise the paths that it touches
    picks: Reals  # from 0 to 1, mostly low
    visits: Indices  # the order of the last sweep
    blockers: Indices  # scratch, like the next two
    is_visited: Flags
    frontier: Indices  # by machine anchor: the node that was last visited there
    has_choices: bool  # last, like the next, so that `sweeps` can fix them
    has_setups: bool


@kernel
def sweeps(bath: Bath, forward: Side, backward: Side, dice: Dice, count: int) -> None:
    """There and back, `count` times. Then `bath.visits` is an order of the plan."""
    for turn in range(2 * count + 2):
        side, may_move = forward if turn % 2 else backward, 0 < turn <= 2 * count
        if bath.has_setups:
            _sweep(bath, side, dice, may_move)
        elif bath.has_choices:
            _sweep(Bath(*bath[:-2], True, False), side, dice, may_move)
        else:
            _sweep(Bath(*bath[:-2], False, False), side, dice, may_move)


@inlined
def _sweep(bath: Bath, side: Side, dice: Dice, may_move: bool) -> None:
    """Work out the heads. With `may_move`, try each operation earlier and on another machine."""
    queued, draw, other_draw = _begin(bath, side), below(dice, DRAWS), below(dice, DRAWS)
    for turn in range(len(bath.chosen)):
        operation = bath.visits[turn]
        bath.is_visited[operation] = True
        queued = _unblock(bath, queued, side.machine_next[operation])
        queued = _unblock(bath, queued, side.job_next[operation])
        if may_move and bath.has_choices:
            pick = bath.picks[(draw - turn) & (DRAWS - 1)]
            allowance = bath.allowances[(other_draw + turn) & (DRAWS - 1)]
            _try_transfer(bath, side, operation, pick, allowance)
        before = side.machine_prev[operation]
        side.heads[operation] = _head(bath, side, operation, before, side.heads[before])
        bath.frontier[bath.anchor[operation]] = operation
        if may_move:
            _try_exchange(bath, side, operation, bath.allowances[(draw + turn) & (DRAWS - 1)])


@inlined
def _begin(bath: Bath, side: Side) -> int:
    size, queued = len(bath.chosen), 0
    for operation in range(size):
        bath.blockers[operation] = 1 + (side.job_prev[operation] < size)
        bath.is_visited[operation] = False
    for anchor in range(size, len(bath.blockers)):
        bath.blockers[anchor] = size + 2
    for anchor in range(size, len(bath.frontier)):
        bath.frontier[anchor] = anchor
        queued = _unblock(bath, queued, side.machine_next[anchor])
    return queued


@inlined
def _unblock(bath: Bath, queued: int, node: int) -> int:
    """Write it in any case, and keep it if it is free: a branch would be a coin toss."""
    bath.visits[unsigned(queued)] = node
    left = bath.blockers[node] - 1
    bath.blockers[node] = left
    return queued + signed(left == 0)


@inlined
def _try_exchange(bath: Bath, side: Side, second: int, allowance: float) -> None:
    """No cycle can close while the first one's job has not been followed any further."""
    heads, tails, first = side.heads, side.tails, side.machine_prev[second]
    if first >= len(bath.chosen):
        return
    before, after = side.machine_prev[first], side.machine_next[second]
    first_on, second_on = tails[side.job_next[first]], tails[side.job_next[second]]
    second_head = _head(bath, side, second, before, heads[before])
    first_head = _head(bath, side, first, second, second_head)
    old = heads[first] * first_on + heads[second] * (second_on + _onward(bath, side, second, after))
    new = second_head * second_on + first_head * (first_on + _onward(bath, side, first, after))
    if (new - old < allowance * old) & ~bath.is_visited[side.job_next[first]]:
        _link(side, before, second)
        _link(side, second, first)
        _link(side, first, after)
        heads[first], heads[second] = first_head, second_head
        bath.frontier[bath.anchor[first]] = first


@inlined
def _try_transfer(bath: Bath, side: Side, operation: int, pick: float, allowance: float) -> None:
    """To the place that the sweep has reached on the other machine, which closes no cycle."""
    first, end = bath.first_choice[operation], bath.first_choice[operation + 1]
    choice = bath.by_speed[unsigned(first + int(pick * (end - first)))]
    anchor, heads = bath.choice_anchor[choice], side.heads
    if anchor == bath.anchor[operation]:
        return
    before, after = side.machine_prev[operation], side.machine_next[operation]
    new_before, job_tail = bath.frontier[anchor], side.tails[side.job_next[operation]]
    new_after = side.machine_next[new_before]
    old = _head(bath, side, operation, before, heads[before])
    old *= job_tail + _onward(bath, side, operation, after)
    old += heads[new_before] * _onward(bath, side, new_before, new_after)
    into = _setup(bath, side.row[new_before], side.choice_column[choice])
    out_of = _setup(bath, side.choice_row[choice], side.column[new_after])
    new = (heads[new_before] * into + heads[side.job_prev[operation]]) * bath.choice_factor[choice]
    new *= job_tail + out_of * side.tails[new_after]
    new += heads[before] * _onward(bath, side, before, after)
    if new - old < allowance * old:
        _link(side, before, after)
        _link(side, new_before, operation)
        _link(side, operation, new_after)
        bath.chosen[operation], bath.anchor[operation] = choice, anchor
        bath.factor[operation] = bath.choice_factor[choice]
        side.row[operation] = side.choice_row[choice]
        side.column[operation] = side.choice_column[choice]


@inlined
def _head(bath: Bath, side: Side, operation: int, before: int, head_before: float) -> float:
    by_machine = head_before * _setup(bath, side.row[before], side.column[operation])
    return float((by_machine + side.heads[side.job_prev[operation]]) * bath.factor[operation])


@inlined
def _onward(bath: Bath, side: Side, node: int, after: int) -> float:
    return float(_setup(bath, side.row[node], side.column[after]) * side.tails[after])


@inlined
def _setup(bath: Bath, row: int, column: int) -> float:
    """Within 6 % of the exponential (Schraudolph), and always the same for one setup."""
    if not bath.has_setups:
        return 1.0
    length = min(bath.setup_times[row + column] * bath.coldness[0], LONGEST_SETUP)
    return float(np.int64(ONE_IN_BITS + E_IN_BITS * length).view(np.float64))


@inlined
def _link(side: Side, before: int, after: int) -> None:
    side.machine_next[before], side.machine_prev[after] = after, before
