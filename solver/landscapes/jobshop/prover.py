"""Raises the lower bound by refuting deadlines, up to the one that would beat the incumbent."""

from collections.abc import Callable, Generator, Iterator
from contextlib import suppress
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

import numpy as np

from solver.kernels.arrays import Indices
from solver.kernels.shop import Shop
from solver.landscapes.jobshop import refutation
from solver.landscapes.jobshop.propagation import FOLLOWERS, MAX_MATES, Node, new_rules, propagate
from solver.search.incumbent import Incumbent, Solution

MAX_OPERATIONS = 2500
SLICE_WORK = 300_000  # pairs revised in a slice
BOUND_STEPS = 500  # bisection stops within one part in this many of the makespan

Attempt = Generator[None, None, Node | None]  # ends with None if the deadline is refuted


def is_provable(shop: Shop) -> bool:
    """On busier machines the one-machine bound is seldom far off, and pairs cost too much."""
    return shop.size <= MAX_OPERATIONS and np.bincount(shop.machine).max() <= MAX_MATES


class Prover:
    def __init__(
        self, shop: Shop, incumbent: Incumbent, evaluate: Callable[[Indices], Solution]
    ) -> None:
        self._shop, self._incumbent, self._evaluate = shop, incumbent, evaluate
        self._rules, self._root = new_rules(shop)
        self._tree = refutation.new_tree(self._rules, self._root)
        self._steps = max(SLICE_WORK // self._rules.lag.size, 1)

    def slices(self) -> Iterator[None]:
        yield from self._bisect(self._propagated)
        yield from self._bisect(self._shaved)
        outcome = refutation.SEARCHING
        while outcome != refutation.TOO_DEEP and not self._incumbent.is_optimal:
            deadline = self._incumbent.value - 1
            node = yield from self._shaved(deadline)
            outcome = (
                refutation.REFUTED if node is None else (yield from self._branch(node, deadline))
            )
            if outcome == refutation.REFUTED:
                self._incumbent.prove(deadline + 1)

    def _bisect(self, attempt: Callable[[int], Attempt]) -> Iterator[None]:
        """Deadlines near the bound fall fastest, so aim low."""
        incumbent = self._incumbent
        standing = incumbent.value
        while (gap := standing - incumbent.bound.value) > standing // BOUND_STEPS:
            deadline = incumbent.bound.value + gap // 3
            if (yield from attempt(deadline)) is None:
                incumbent.prove(deadline + 1)
            else:
                standing = deadline
            standing = min(standing, incumbent.value)

    def _propagated(self, deadline: int) -> Attempt:
        yield
        node = self._root.copy()
        self._rules.is_stale[:] = True
        return node if propagate(self._rules, node, deadline) else None

    def _shaved(self, deadline: int) -> Attempt:
        node = yield from self._propagated(deadline)
        if node is None:
            return None
        size, trial = self._shop.size, node.copy()
        batches = np.array_split(np.arange(size), -(-size // max(self._steps // 8, 1)))
        outcomes = [refutation.NARROWED]
        while refutation.NARROWED in outcomes and deadline < self._incumbent.value:
            outcomes = []
            for batch in batches:
                outcomes.append(refutation.shave(self._rules, node, trial, deadline, batch))
                if outcomes[-1] == refutation.REFUTED:
                    return None
                yield
        return node

    def _branch(self, root: Node, deadline: int) -> Generator[None, None, int]:
        """Search until the deadline is refuted, or met by someone."""
        tree, outcome = self._tree, refutation.SEARCHING
        tree.nodes[0], tree.depth[0] = root, 0
        while outcome in (refutation.SEARCHING, refutation.AT_LEAF):
            if deadline >= self._incumbent.value:
                break
            at_leaf = outcome == refutation.AT_LEAF
            outcome = refutation.branch(self._rules, tree, deadline, self._steps, at_leaf)
            if outcome == refutation.AT_LEAF:
                # Lags only bound the setups, and durations of 0 can hide a cycle: so time it.
                with suppress(CycleError):
                    order = self._order_at(tree.nodes[tree.depth[0]])
                    self._incumbent.offer(self._evaluate(order), "branch_and_bound")
            yield
        return outcome

    def _order_at(self, leaf: Node) -> Indices:
        shop = self._shop
        sorter = TopologicalSorter[int]({operation: [] for operation in range(shop.size)})
        by_machine = np.lexsort((-np.bitwise_count(leaf[FOLLOWERS]).astype(int), shop.machine))
        for chain, owner in ((by_machine, shop.machine), (np.arange(shop.size), shop.job)):
            for before, after in pairwise(chain.tolist()):
                if owner[before] == owner[after]:
                    sorter.add(after, before)
        return np.fromiter(sorter.static_order(), np.uint32)
