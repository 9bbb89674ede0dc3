"""What must hold in every schedule that ends by a deadline: heads, tails and orders of pairs.

Each rule only ever derives what is true, so stopping early loses strength and never a solution.
"""

from typing import NamedTuple

import numpy as np

from solver.kernels.arrays import NEVER, Flags, Ints, unsigned, zeros
from solver.kernels.compiler import inlined, kernel
from solver.kernels.shop import Shop

MAX_MATES = 63  # operations on one machine: a set of them is the bits of one integer
MAX_SWEEPS = 60  # orders that form a cycle would otherwise creep up to the deadline

HEAD, TAIL, FOLLOWERS = 0, 1, 2
Node = Ints  # [HEAD or TAIL or FOLLOWERS, operation]; neither time includes the operation itself


class Rules(NamedTuple):
    duration: Ints
    job: Ints
    machine: Ints
    mates: Ints  # operations grouped by machine; an operation's slot is its place in its group
    first_mate: Ints
    lag: Ints  # [a, slot of b]: the least time from a's start to b's, if a is anywhere before b
    has_setups: bool
    direct_lag: Ints  # the same, if a is directly before b
    opening: Ints  # the earliest start as the first on its machine
    is_stale: Flags  # by machine
    by_time: Ints  # scratch for `_find_edges`, like the next two
    finish: Ints
    raised: Ints


def new_rules(shop: Shop) -> tuple[Rules, Node]:
    """The rules, and what is known before any deadline is set."""
    mates, firsts = shop.by_machine()
    lag, direct_lag = (zeros((shop.size, int(np.diff(firsts).max()))) for _ in range(2))
    opening = shop.ready[shop.machine] + shop.setup_between(
        shop.first_setting[shop.machine], shop.family
    )
    root = zeros((3, shop.size))
    root[HEAD], root[TAIL] = shop.release[shop.job] + shop.work_before(), shop.work_after()
    for group in np.split(mates, firsts[1:-1]):
        families = shop.family[group]
        lags = shop.duration[group, None] + shop.setup_between(families[:, None], families)
        direct_lag[group, : len(group)] = lags
        for via in range(len(group) if shop.has_setups else 0):  # a detour may beat a direct setup
            lags = np.minimum(lags, lags[:, via, None] + lags[via])
        lag[group, : len(group)] = lags
        earliest = np.minimum(opening[group], (opening[group, None] + lags).min(axis=0))
        root[HEAD, group] = np.maximum(root[HEAD, group], earliest)
        same_job = np.triu(shop.job[group][:, None] == shop.job[group], 1)
        root[FOLLOWERS, group] = same_job @ (1 << np.arange(len(group)))
    return Rules(
        *(shop.duration, shop.job, shop.machine, mates, firsts),
        *(lag, shop.has_setups, direct_lag, opening),
        zeros(len(shop.ready), np.bool_),
        *(zeros(MAX_MATES) for _ in range(3)),
    ), root


@kernel
def propagate(rules: Rules, node: Node, deadline: int) -> bool:
    """Revise stale machines until none is left. Return False if the deadline cannot be met."""
    for _ in range(MAX_SWEEPS):
        is_settled = True
        for machine in range(len(rules.is_stale)):
            if rules.is_stale[machine]:
                rules.is_stale[machine] = is_settled = False
                group = rules.mates[rules.first_mate[machine] : rules.first_mate[machine + 1]]
                if not _revise(rules, node, group, deadline):
                    rules.is_stale[:] = False
                    return False
        if is_settled:
            break
    return True


@inlined
def lift(rules: Rules, node: Node, side: int, operation: int, time: int) -> None:
    """Raise a head or a tail to `time`, and pass that on along the job."""
    job = rules.job[operation]
    while time > node[side, operation]:
        node[side, operation] = time
        rules.is_stale[rules.machine[operation]] = True
        time += rules.duration[operation]
        operation += 1 if side == HEAD else -1
        if not 0 <= operation < len(rules.job) or rules.job[operation] != job:
            break


@inlined
def slack(rules: Rules, node: Node, group: Ints, first: int, second: int, deadline: int) -> int:
    """The time to spare if the operation in slot `first` runs before that in slot `second`."""
    a, b = unsigned(group[first]), unsigned(group[second])
    return int(deadline - node[HEAD, a] - rules.lag[a, second] - rules.duration[b] - node[TAIL, b])


@inlined
def precedes(node: Node, group: Ints, first: int, second: int) -> bool:
    return bool(node[FOLLOWERS, unsigned(group[first])] >> second & 1)


@inlined
def _revise(rules: Rules, node: Node, group: Ints, deadline: int) -> bool:
    if not _order_pairs(rules, node, group, deadline):
        return False
    if rules.has_setups:
        _charge_setups(rules, node, group, deadline)
    for side in range(2):  # noqa: SIM110
        if not _find_edges(rules, node, group, side, deadline):
            return False
    return True


@inlined
def _order_pairs(rules: Rules, node: Node, group: Ints, deadline: int) -> bool:
    """Where one order of a pair leaves no slack, the other holds."""
    for first in range(len(group)):
        a = unsigned(group[first])
        for second in range(len(group)):
            if first == second:
                continue
            if not precedes(node, group, first, second):
                if slack(rules, node, group, second, first, deadline) >= 0:
                    continue
                node[FOLLOWERS, a] |= 1 << second
            if precedes(node, group, second, first):
                return False
            b, lag = unsigned(group[second]), rules.lag[a, second]
            head = node[HEAD, a] + lag
            tail = node[TAIL, b] + rules.duration[b] + lag - rules.duration[a]
            if head + rules.duration[b] + node[TAIL, b] > deadline:
                return False
            if head > node[HEAD, b]:
                lift(rules, node, HEAD, group[second], head)
            if tail > node[TAIL, a]:
                lift(rules, node, TAIL, group[first], tail)
    return True


@inlined
def _charge_setups(rules: Rules, node: Node, group: Ints, deadline: int) -> None:
    """Each operation directly follows one of those that still may be next to it, or opens."""
    for slot, operation in enumerate(group):
        leaders = 0
        for other in range(len(group)):
            leaders |= precedes(node, group, other, slot) << other
        earliest = deadline + 1 if leaders else rules.opening[operation]
        for other, mate in enumerate(group):
            is_apart = node[FOLLOWERS, mate] & leaders or precedes(node, group, slot, other)
            if other != slot and not is_apart:
                earliest = min(earliest, node[HEAD, mate] + rules.direct_lag[mate, slot])
        lift(rules, node, HEAD, operation, earliest)


@inlined
def _find_edges(rules: Rules, node: Node, group: Ints, side: int, deadline: int) -> bool:
    """Edge finding (Carlier and Pinson): an operation that cannot fit within a set follows it.

    Written for heads; with the sides exchanged it raises tails.
    """
    heads, tails = node[side], node[1 - side]
    by_time, count = rules.by_time, len(group)
    _sort_by(heads, group, by_time)
    rules.raised[:count] = 0
    for limiting in group:
        least_tail = tails[unsigned(limiting)]
        due, work, finish = deadline - least_tail, 0, -NEVER
        for index in range(count - 1, -1, -1):
            operation = unsigned(by_time[unsigned(index)])
            if tails[operation] >= least_tail:
                work += rules.duration[operation]
                finish = max(finish, heads[operation] + work)
            rules.finish[unsigned(index)] = finish
        if finish > due:
            return False
        finish_of_earlier = -NEVER
        for index in range(count):
            operation = unsigned(by_time[index])
            duration = rules.duration[operation]
            if tails[operation] >= least_tail:
                finish_of_earlier = max(finish_of_earlier, heads[operation] + work)
                work -= duration
            elif finish_of_earlier + duration > due:
                rules.raised[index] = max(rules.raised[index], finish)
            elif heads[operation] + work + duration > due:
                rules.raised[index] = max(rules.raised[index], rules.finish[index])
    for index in range(count):
        lift(rules, node, side, by_time[index], rules.raised[index])
    return True


@inlined
def _sort_by(times: Ints, group: Ints, result: Ints) -> None:
    for filled, operation in enumerate(group):
        hole = filled
        while hole > 0 and times[result[hole - 1]] > times[operation]:
            result[hole] = result[hole - 1]
            hole -= 1
        result[hole] = operation
