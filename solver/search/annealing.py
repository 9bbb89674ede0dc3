"""Simulated annealing on the swarm's best, with geometric cooling."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from numpy.random import Generator

from solver.search.incumbent import Incumbent
from solver.search.landscape import Landscape


@dataclass(frozen=True)
class Cooling:
    first_temperature: float
    rate: float
    chill: float  # the last temperature, as a share of the first
    slices: int  # how long one round should last

    def temperatures(self) -> Iterator[float]:
        """The temperature of each slice of a round."""
        epochs = max(1, math.ceil(math.log(self.chill) / math.log(self.rate)))
        for index in range(self.slices):
            yield self.first_temperature * self.rate ** (index * epochs // self.slices)


def anneal(
    landscape: Landscape, incumbent: Incumbent, cooling: Cooling, random: Generator
) -> Iterator[None]:
    """Round after round, each from the best solution so far."""
    walker = landscape.walker(random)
    while True:
        walker.load(incumbent.best.order)
        for temperature in cooling.temperatures():
            walker.anneal(temperature)
            if walker.best_score < incumbent.score:
                incumbent.offer(walker.best(), "annealing")
            yield
