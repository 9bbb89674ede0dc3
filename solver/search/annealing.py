"""Simulated annealing with geometric cooling."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from solver.search.budget import Budget
from solver.search.incumbent import Incumbent, Solution
from solver.search.landscape import Walker


@dataclass(frozen=True)
class Cooling:
    first_temperature: float
    rate: float
    chill: float  # the last temperature, as a share of the first

    def temperatures(self, budget: Budget, seconds: float) -> Iterator[float]:
        """The temperature of each slice of a round that lasts so long."""
        epochs = max(1, math.ceil(math.log(self.chill) / math.log(self.rate)))
        for share in budget.slices(seconds):
            yield self.first_temperature * self.rate ** int(share * epochs)


def cool(walker: Walker, incumbent: Incumbent, temperatures: Iterable[float]) -> Iterator[None]:
    for temperature in temperatures:
        walker.anneal(temperature)
        if walker.best_score < incumbent.score:
            incumbent.offer(walker.best(), "annealing")
        yield


def anneal(
    walker: Walker,
    incumbent: Incumbent,
    cooling: Cooling,
    budget: Budget,
    length: float,
    share: float,
    outset: Solution | None,
) -> Iterator[None]:
    """Rounds of `length` seconds, each from the best so far. It has this `share` of a thread."""
    solution = outset or incumbent.best
    while True:
        walker.load(solution.order)
        seconds = share * length if budget.is_repeatable else length - budget.elapsed() % length
        yield from cool(walker, incumbent, cooling.temperatures(budget, seconds))
        solution = incumbent.best
