"""Tabu search over the blocks of a critical path (neighbourhood N7)."""

from typing import NamedTuple

import numpy as np

from solver.kernels.arrays import NEVER, Indices, Ints, cell, signed, unsigned, zeros
from solver.kernels.chance import Dice, below
from solver.kernels.compiler import inlined, kernel
from solver.kernels.shop import Shop
from solver.landscapes.jobshop.graph import (
    Graph,
    Network,
    keep_if_best,
    move,
    trace_critical_path,
    without_setups,
)
from solver.landscapes.jobshop.moves import can_advance, can_delay, estimate_exchange, join, stretch

MAX_SLOTS = 64  # on a busier machine, operations share slots and so share their tabus
INNER_REACH = 6  # how far an operation moves within a block, to save setups


class Memory(NamedTuple):
    """The tabu list, and the moves of the present step."""

    expiry: Ints  # [a, slot[b]]: the step until which a may not go back in front of b
    slot: Indices
    step: Ints
    last_gain: Ints
    estimates: Ints
    origins: Indices  # a move takes path[origin] past path[goal]
    goals: Indices

    def expire(self, tenure: int) -> None:
        """Let every tabu run out, and begin the patience anew."""
        self.step[0] += 2 * tenure
        self.last_gain[0] = self.step[0]


def new_memory(shop: Shop, slots: int | None = None) -> Memory:
    grouped, firsts = shop.by_machine()
    slots = slots or min(int(np.diff(firsts).max()), MAX_SLOTS)
    slot = zeros(shop.size, np.uint32)
    slot[grouped] = np.arange(shop.size) % slots
    moves = shop.size * (4 + 2 * INNER_REACH) + 1
    return Memory(
        expiry=zeros((shop.size, slots)),
        slot=slot,
        step=cell(),
        last_gain=cell(),
        estimates=zeros(moves),
        origins=zeros(moves, np.uint32),
        goals=zeros(moves, np.uint32),
    )


@kernel
def search(
    net: Network, graph: Graph, memory: Memory, dice: Dice, tenure: int, patience: int, steps: int
) -> bool:
    """Take up to `steps` steps. Return False if out of patience or out of moves."""
    if net.has_setups:
        return _search(net, graph, memory, dice, tenure, patience, steps)
    return _search(without_setups(net), graph, memory, dice, tenure, patience, steps)


@inlined
def _search(
    net: Network, graph: Graph, memory: Memory, dice: Dice, tenure: int, patience: int, steps: int
) -> bool:
    for _ in range(steps):
        if memory.step[0] - memory.last_gain[0] >= patience:
            return False
        count = list_moves(net, graph, memory, trace_critical_path(net, graph, dice))
        chosen, _ = choose(net, graph, memory, dice, count)
        if chosen < 0:
            return False
        origin, goal = signed(memory.origins[chosen]), signed(memory.goals[chosen])
        memory.step[0] += 1
        forbid_return(graph, memory, origin, goal, tenure + below(dice, tenure + 1))
        move(net, graph, graph.path[origin], graph.path[goal])
        if keep_if_best(graph):
            memory.last_gain[0] = memory.step[0]
    return True


@inlined
def list_moves(net: Network, graph: Graph, memory: Memory, length: int) -> int:
    """The path runs backwards, so a block's `back` index is the lower one."""
    count = back = 0
    while back < length:
        front = back
        while front + 1 < length and graph.machine_prev[graph.path[front]] == graph.path[front + 1]:
            front += 1
        if front > back:
            count = _list_block(net, graph, memory, count, front, back, length)
        back = front + 1
    return count


@inlined
def _list_block(
    net: Network, graph: Graph, memory: Memory, count: int, front: int, back: int, length: int
) -> int:
    """Without setups, only a new first or last operation can shorten a block.

    Even those cannot at the very start or end of the schedule.
    """
    first = graph.path[front]
    waits = front + 1 < length or graph.ends[net.job_prev[first]] > graph.ends[net.anchor[first]]
    at_front, at_back = waits or net.has_setups, back > 0 or net.has_setups
    if at_front:
        count = _list_around_front(net, graph, memory, count, front, back)
    if at_back:
        count = _list_around_back(net, graph, memory, count, front - at_front, back)
    if net.has_setups:
        for inner in range(front - 1, back + 1, -1):
            reach = max(inner - INNER_REACH, back + 1)
            count = _list_around_front(net, graph, memory, count, inner, reach)
    return count


@inlined
def _list_around_front(
    net: Network, graph: Graph, memory: Memory, count: int, front: int, back: int
) -> int:
    """Move the front operation behind each other one, and each other one to the front."""
    first = stretch(net, graph, graph.path[unsigned(front)])
    passed = rest = first  # from the front, and from the second, up to the other operation
    for index in range(front - 1, back - 1, -1):
        other = stretch(net, graph, graph.path[unsigned(index)])
        is_adjacent = index == front - 1
        rest = other if is_adjacent else join(net, rest, other)
        count = _note(memory, count, front, index, estimate_exchange(net, graph, first, rest))
        if not is_adjacent:
            count = _note(memory, count, index, front, estimate_exchange(net, graph, passed, other))
        passed = join(net, passed, other)
    return count


@inlined
def _list_around_back(
    net: Network, graph: Graph, memory: Memory, count: int, front: int, back: int
) -> int:
    """The mirror image of `_list_around_front`."""
    last = stretch(net, graph, graph.path[unsigned(back)])
    passed = rest = last
    for index in range(back + 1, front + 1):
        other = stretch(net, graph, graph.path[unsigned(index)])
        is_adjacent = index == back + 1
        rest = other if is_adjacent else join(net, other, rest)
        count = _note(memory, count, back, index, estimate_exchange(net, graph, rest, last))
        if not is_adjacent:
            count = _note(memory, count, index, back, estimate_exchange(net, graph, other, passed))
        passed = join(net, other, passed)
    return count


@inlined
def _note(memory: Memory, count: int, origin: int, goal: int, estimate: int) -> int:
    entry = unsigned(count)
    memory.origins[entry], memory.goals[entry], memory.estimates[entry] = origin, goal, estimate
    return count + 1


@inlined
def choose(net: Network, graph: Graph, memory: Memory, dice: Dice, count: int) -> tuple[int, int]:
    """The best move that is not tabu or that promises a new best; failing that, any; or -1.

    With it comes its estimate, which is `NEVER` for a move that is tabu.
    """
    chosen, least, ties = -1, NEVER, 0
    for index in range(count):
        estimate = memory.estimates[index]
        if estimate > least or not _is_safe(net, graph, memory, index):
            continue
        origin, goal = signed(memory.origins[index]), signed(memory.goals[index])
        if estimate >= graph.best_makespan[0] and is_tabu(graph, memory, origin, goal):
            estimate = NEVER
        if estimate <= least:
            ties = ties + 1 if estimate == least else 1
            if ties == 1 or below(dice, ties) == 0:
                chosen, least = index, estimate
    return chosen, least


@inlined
def _is_safe(net: Network, graph: Graph, memory: Memory, index: int) -> bool:
    origin, goal = memory.origins[index], memory.goals[index]
    if origin > goal:
        return can_delay(net, graph, graph.path[origin], graph.path[goal])
    return can_advance(net, graph, graph.path[origin], graph.path[goal])


@inlined
def is_tabu(graph: Graph, memory: Memory, origin: int, goal: int) -> bool:
    moved, now = graph.path[unsigned(origin)], memory.step[0]
    for index in range(goal, origin):
        if memory.expiry[graph.path[unsigned(index)], memory.slot[moved]] > now:
            return True
    for index in range(origin + 1, goal + 1):
        if memory.expiry[moved, memory.slot[graph.path[unsigned(index)]]] > now:
            return True
    return False


@inlined
def forbid_return(graph: Graph, memory: Memory, origin: int, goal: int, steps: int) -> None:
    moved, until = graph.path[origin], memory.step[0] + steps
    for index in range(goal, origin):
        memory.expiry[moved, memory.slot[graph.path[unsigned(index)]]] = until
    for index in range(origin + 1, goal + 1):
        memory.expiry[graph.path[unsigned(index)], memory.slot[moved]] = until
