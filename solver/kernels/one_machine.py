"""The one-machine lower bound: each machine alone, free to interrupt its operations."""

import numpy as np

from solver.kernels import heap
from solver.kernels.arrays import NEVER, Ints, zeros
from solver.kernels.compiler import kernel
from solver.kernels.shop import Shop


def one_machine_bound(shop: Shop) -> int:
    heads, tails = zeros(shop.size), shop.work_after()
    _earliest_starts(shop, heads)
    by_arrival = np.lexsort((heads, shop.machine))
    _, firsts = shop.by_machine()
    queue = zeros((shop.size, 2))
    bound = _preemptive_bound(by_arrival, firsts, heads, shop.duration.copy(), tails, queue)
    return max(bound, _setup_bound(shop, tails)) if shop.has_setups else bound


def _setup_bound(shop: Shop, tails: Ints) -> int:
    """A machine must enter each of its families at least once, by the cheapest way in."""
    grouped, firsts = shop.by_machine()
    bound = 0
    for machine, setting in enumerate(shop.first_setting):
        operations = grouped[firsts[machine] : firsts[machine + 1]]
        families = np.union1d(shop.family[operations], [setting])
        ways_in = shop.setup_between(families[:, None], families)
        np.fill_diagonal(ways_in, NEVER)
        setups = ways_in.min(axis=0)[families != setting].sum()
        work = shop.duration[operations].sum()
        bound = max(bound, int(shop.ready[machine] + setups + work + tails[operations].min()))
    return bound


@kernel
def _earliest_starts(shop: Shop, heads: Ints) -> None:
    for job in range(len(shop.release)):
        time = shop.release[job]
        for operation in range(shop.first_operation[job], shop.first_operation[job + 1]):
            heads[operation] = max(time, shop.ready[shop.machine[operation]])
            time = heads[operation] + shop.duration[operation]


@kernel
def _preemptive_bound(
    by_arrival: Ints, firsts: Ints, heads: Ints, left: Ints, tails: Ints, queue: Ints
) -> int:
    """Jackson's rule: always run the waiting operation with the longest tail. Uses up `left`."""
    bound = 0
    for machine in range(len(firsts) - 1):
        time = waiting = 0
        for index in range(firsts[machine], firsts[machine + 1] + 1):
            is_last = index == firsts[machine + 1]
            arrival = NEVER if is_last else heads[by_arrival[index]]
            while waiting and time + left[queue[0, 1]] <= arrival:
                time += left[queue[0, 1]]
                bound = max(bound, time + tails[queue[0, 1]])
                waiting = heap.pop(queue, waiting)
            if waiting:
                left[queue[0, 1]] -= arrival - time
            if not is_last:
                time = arrival
                waiting = heap.push(queue, waiting, -tails[by_arrival[index]], by_arrival[index])
    return bound
