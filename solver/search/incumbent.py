"""The best solution and the best bounds so far. The best is never lost."""

from threading import Lock
from typing import NamedTuple, Self

from solver.kernels.arrays import NEVER, Indices
from solver.model.result import Phase
from solver.search.budget import Budget

UNFIT = 2**61  # added to the value of a plan that runs past the end of the calendars


class Score(NamedTuple):
    """Less is better, field by field."""

    value: int
    tie: int  # what decides between equal values
    makespan: int

    @classmethod
    def of(cls, makespan: int) -> Self:
        """Where the makespan is all that counts."""
        return cls(makespan, 0, makespan)

    @property
    def fits(self) -> bool:
        return self.value < UNFIT


WORST = Score(NEVER, NEVER, NEVER)


class Solution(NamedTuple):
    score: Score
    order: Indices


class Find(NamedTuple):
    seconds: float
    iteration: int
    score: Score
    phase: Phase


class Incumbent:
    """Shared by all threads. `floor` is a makespan that settled work keeps any order from beating.

    The bound's `tie` holds among solutions of the least value; its other fields hold for all.
    """

    def __init__(self, budget: Budget, bound: Score, floor: int = 0) -> None:
        self._budget, self._floor, self._lock = budget, floor, Lock()
        self.best: Solution
        self.score = WORST
        self.bound = self._floored(bound)
        self.history: list[Find] = []
        self.iteration = 0

    @property
    def value(self) -> int:
        return self.score.value

    @property
    def is_optimal(self) -> bool:
        return self.score.value <= self.bound.value

    @property
    def is_unbeatable(self) -> bool:
        """Not even on the tie-break."""
        return self.is_optimal and self.score.tie <= self.bound.tie

    def offer(self, solution: Solution, phase: Phase) -> None:
        """A gain on the tie-break alone amends the last find, so that the history only falls."""
        score = self._floored(solution.score)
        with self._lock:
            if score.value < self.value:
                self.history.append(Find(self._budget.elapsed(), self.iteration, score, phase))
            elif score < self.score:
                self.history[-1] = self.history[-1]._replace(score=score)
            else:
                return
            self.best, self.score = solution, score

    def prefer(self, solution: Solution, phase: Phase) -> None:
        """Take a solution of no higher value, whatever its tie-break."""
        self.offer(solution, phase)
        with self._lock:
            self.best, self.score = solution, self._floored(solution.score)
            self.history[-1] = self.history[-1]._replace(score=self.score)

    def prove(self, value: int, tie: int = 0) -> None:
        """Record that no solution is below `value`, and none at it below `tie`."""
        with self._lock:
            bound = self.bound
            self.bound = bound._replace(value=max(bound.value, value), tie=max(bound.tie, tie))

    def snapshot(self) -> tuple[Solution, list[Find], Score]:
        with self._lock:
            return self.best, self.history.copy(), self.bound

    def _floored(self, score: Score) -> Score:
        return Score.of(self._floor) if score.value < self._floor else score
