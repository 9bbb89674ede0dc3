"""Simulated annealing on the swarm's best, with geometric cooling."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from numpy.random import Generator

from solver.search.budget import Budget
from solver.search.incumbent import Incumbent
from solver.search.landscape import Landscape


@dataclass(frozen=True)
class Cooling:
    first_temperature: float
    rate: float
    chill: float  # the last temperature, as a share of the first
    rounds: int  # in a whole run
    slices: int  # how long one round lasts, where the clock may not be read

    def temperatures(self, budget: Budget) -> Iterator[float]:
        """The temperature of each slice of a round."""
        epochs = max(1, math.ceil(math.log(self.chill) / math.log(self.rate)))
        for epoch in self._epochs(epochs, budget):
            yield self.first_temperature * self.rate**epoch

    def _epochs(self, epochs: int, budget: Budget) -> Iterator[int]:
        if budget.is_repeatable:
            yield from (index * epochs // self.slices for index in range(self.slices))
            return
        began, length = budget.elapsed(), budget.seconds / self.rounds
        left = (began // length + 1) * length - began
        share = 0.0
        while share < 1:
            yield int(share * epochs)
            share = (budget.elapsed() - began) / left


def anneal(
    landscape: Landscape, incumbent: Incumbent, cooling: Cooling, budget: Budget, random: Generator
) -> Iterator[None]:
    """Round after round, each from the best solution so far."""
    walker = landscape.walker(random)
    while True:
        walker.load(incumbent.best.order)
        for temperature in cooling.temperatures(budget):
            walker.anneal(temperature)
            if walker.best_score < incumbent.score:
                incumbent.offer(walker.best(), "annealing")
            yield
