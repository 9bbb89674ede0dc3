"""The time and threads that a search has."""

import math
from collections.abc import Iterator
from time import perf_counter

from solver.model.options import Options
from solver.search.host import available_cores

NOMINAL_SECONDS = 10.0
SLICES_A_SECOND = 300  # roughly, on one thread
FEWEST_SLICES = 4


class Budget:
    """With `max_iterations` a run must be repeatable, so then no decision may read the clock."""

    def __init__(self, options: Options) -> None:
        self._began = perf_counter()
        self._max_iterations = options.max_iterations
        self._time_limit = self._limit = options.time_limit
        self.threads = min(options.threads or available_cores(), available_cores())
        self.is_repeatable = options.max_iterations is not None

    @property
    def seconds(self) -> float:
        """To plan for."""
        return NOMINAL_SECONDS if self.is_repeatable else self._limit

    def keep_back(self, seconds: float) -> None:
        """For writing out and checking the answer."""
        self._limit = max(self._time_limit - seconds, self._time_limit / 4)

    def elapsed(self) -> float:
        return perf_counter() - self._began

    def is_spent(self) -> bool:
        return self.elapsed() >= self._limit

    def remaining(self) -> float:
        """The seconds that a plan may count on."""
        return math.inf if self.is_repeatable else self._limit - self.elapsed()

    def progress(self, iteration: int) -> float:
        """From 0 at the start to 1 at the end."""
        if self._max_iterations:
            return min(iteration / self._max_iterations, 1.0)
        return min(self.elapsed() / self._limit, 1.0)

    def slices(self, seconds: float) -> Iterator[float]:
        """For work that is to last so long: before each slice, the share of it that is done."""
        if self.is_repeatable:
            count = max(round(seconds * SLICES_A_SECOND), FEWEST_SLICES)
            yield from (index / count for index in range(count))
            return
        began, share = self.elapsed(), 0.0
        while share < 1:
            yield share
            share = (self.elapsed() - began) / seconds if seconds > 0 else 1
