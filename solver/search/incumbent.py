"""The best solution and the best bound so far. The best is never lost."""

from threading import Lock
from typing import NamedTuple

from solver.kernels.arrays import NEVER, Indices
from solver.model.result import Phase
from solver.search.budget import Budget


class Solution(NamedTuple):
    makespan: int
    order: Indices


class Find(NamedTuple):
    seconds: float
    iteration: int
    makespan: int
    phase: Phase


class Incumbent:
    """Shared by all threads. `floor` is the end of the settled work, which no order can beat."""

    def __init__(self, budget: Budget, lower_bound: int, floor: int = 0) -> None:
        self._budget, self._floor, self._lock = budget, floor, Lock()
        self.best: Solution
        self.makespan = NEVER
        self.lower_bound = max(lower_bound, floor)
        self.history: list[Find] = []
        self.iteration = 0

    @property
    def is_optimal(self) -> bool:
        return self.makespan <= self.lower_bound

    def offer(self, solution: Solution, phase: Phase) -> None:
        makespan = max(solution.makespan, self._floor)
        with self._lock:
            if makespan < self.makespan:
                self.history.append(Find(self._budget.elapsed(), self.iteration, makespan, phase))
                self.best, self.makespan = solution, makespan

    def prove(self, lower_bound: int) -> None:
        """Record that no solution ends before `lower_bound`."""
        with self._lock:
            self.lower_bound = max(self.lower_bound, lower_bound)

    def snapshot(self) -> tuple[Solution, list[Find], int]:
        with self._lock:
            return self.best, self.history.copy(), self.lower_bound
