"""Two ways to show that a deadline cannot be met: shaving, and branch and bound."""

from typing import NamedTuple

import numpy as np

from solver.kernels.arrays import Ints, Reals, cell, zeros
from solver.kernels.compiler import inlined, kernel
from solver.landscapes.jobshop.propagation import (
    FOLLOWERS,
    Node,
    Rules,
    lift,
    precedes,
    propagate,
    slack,
)

TREE_BYTES = 64 * 2**20
SHAVING_STEPS = 2000  # windows are cut to one part in this many of the deadline, whatever the unit

REFUTED, UNCHANGED, NARROWED = range(3)  # from `shave`
SEARCHING, AT_LEAF, TOO_DEEP = range(3, 6)  # from `branch`, beside REFUTED


class Tree(NamedTuple):
    """A depth-first search. Each level keeps the order of a pair that it has yet to try."""

    nodes: Ints  # by level
    untried: Ints  # [level]: machine, first slot, second slot
    depth: Ints
    failures: Reals  # [a, slot of b]: how often ordering this pair was a dead end, plus one


def new_tree(rules: Rules, root: Node) -> Tree:
    levels = min(rules.lag.size // 2 + 2, TREE_BYTES // root.nbytes)
    return Tree(zeros((levels, *root.shape)), zeros((levels, 3)), cell(), np.ones(rules.lag.shape))


@kernel
def shave(rules: Rules, node: Node, trial: Node, deadline: int, operations: Ints) -> int:
    """Cut off each end of an operation's window that fails when the operation is held to it."""
    outcome, grain = UNCHANGED, max(deadline // SHAVING_STEPS, 1)
    for operation in operations:
        for side in range(2):
            latest = deadline - rules.duration[operation] - node[1 - side, operation]
            refuted, possible = node[side, operation] - 1, latest
            probe = min(refuted + grain, latest)  # most windows hold at once, so try the very end
            while possible - refuted > grain:
                _copy(node, trial)
                lift(
                    rules, trial, 1 - side, operation, deadline - rules.duration[operation] - probe
                )
                if propagate(rules, trial, deadline):
                    possible = probe
                else:
                    refuted = probe
                probe = (refuted + possible) // 2
            if refuted >= node[side, operation]:
                outcome = NARROWED
                lift(rules, node, side, operation, refuted + 1)
                if not propagate(rules, node, deadline):
                    return REFUTED
    return outcome


@kernel
def branch(rules: Rules, tree: Tree, deadline: int, steps: int, leave_leaf: bool) -> int:
    """Search on from `tree.depth`. At a leaf every pair has its order."""
    is_alive = not leave_leaf
    while steps > 0 or not is_alive:
        steps -= 1
        level = tree.depth[0]
        if is_alive:
            machine, first, second = _tightest_pair(rules, tree, tree.nodes[level], deadline)
            if machine < 0:
                return AT_LEAF
            if level + 1 == len(tree.nodes):
                return TOO_DEEP
            untried = tree.untried[level]
            untried[0], untried[1], untried[2] = machine, second, first
            _copy(tree.nodes[level], tree.nodes[level + 1])
            tree.depth[0] += 1
        elif level == 0:
            return REFUTED
        else:
            tree.depth[0] -= 1
            untried = tree.untried[level - 1]
            machine, first, second = untried[0], untried[1], untried[2]
        is_alive = _impose(rules, tree, machine, first, second, deadline)
    return SEARCHING


@inlined
def _impose(rules: Rules, tree: Tree, machine: int, first: int, second: int, deadline: int) -> bool:
    node, group = tree.nodes[tree.depth[0]], rules.mates[rules.first_mate[machine] :]
    node[FOLLOWERS, group[first]] |= 1 << second
    rules.is_stale[machine] = True
    if propagate(rules, node, deadline):
        return True
    tree.failures[group[min(first, second)], max(first, second)] += 1
    return False


@inlined
def _tightest_pair(rules: Rules, tree: Tree, node: Node, deadline: int) -> tuple[int, int, int]:
    """The open pair with the least slack for its record of failures, its looser order first."""
    chosen, least = (-1, 0, 0), np.inf
    for machine in range(len(rules.is_stale)):
        group = rules.mates[rules.first_mate[machine] : rules.first_mate[machine + 1]]
        for a in range(len(group)):
            for b in range(a + 1, len(group)):
                if precedes(node, group, a, b) or precedes(node, group, b, a):
                    continue
                forward = slack(rules, node, group, a, b, deadline)
                backward = slack(rules, node, group, b, a, deadline)
                overlap = rules.lag[group[a], b] + rules.lag[group[b], a] + 1
                score = (forward + backward + overlap) / (overlap * tree.failures[group[a], b])
                if score < least:
                    least = score
                    chosen = (machine, a, b) if forward >= backward else (machine, b, a)
    return chosen


@inlined
def _copy(source: Node, target: Node) -> None:
    for part in range(3):
        for operation in range(source.shape[1]):
            target[part, operation] = source[part, operation]
