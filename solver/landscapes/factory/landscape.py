"""The factory as HPTS sees it: a solution is an order of all operations, each with its machine."""

import numpy as np
from numpy.random import Generator

from solver.kernels.arrays import Indices, zeros
from solver.kernels.plant import LATE_JOBS, MAKESPAN, Plant
from solver.landscapes.factory import annealing, tabu
from solver.landscapes.factory.board import new_board
from solver.landscapes.factory.floor import timed
from solver.landscapes.factory.plans import Plans
from solver.landscapes.factory.timing import load
from solver.landscapes.factory.walk import new_walk
from solver.landscapes.factory.works import Works
from solver.search.budget import Budget
from solver.search.incumbent import Score, Solution
from solver.search.tuning import Diversity, SwarmShape, Tuning

SLICE_WORK = 20_000  # nodes re-timed in a slice
KNOBS = [0.5, 0.5, 2, 2, 2, 0.1, 0.3, 0.3, 0.5, 1.2, 0.3, 0.5, 4, 2, 2, 0.5, 1.5, 2, 0.03]


class FactoryWalker:
    def __init__(self, plant: Plant, works: Works, random: Generator) -> None:
        self._works, self._board, self._walk = works, new_board(works), new_walk(works, random)
        self._expiry, self._idle_steps = zeros(len(works.steps)), 0
        self._walk.knobs[: len(KNOBS)] = KNOBS
        weight = (
            float(np.mean(plant.goal.weight[plant.goal.weight > 0]))
            if plant.goal.weight.any()
            else 1.0
        )
        self._duration = float(plant.choices.duration.mean()) + 1
        prices = self._walk.prices
        prices["tardiness"], prices["overrun"], prices["excess"], prices["busy"] = (
            1 / weight,
            1,
            100,
            0.05,
        )
        if works.kind == LATE_JOBS:
            prices["late"], prices["tardiness"] = 10 * self._duration / weight, 0.1 / weight

    @property
    def best_score(self) -> Score:
        return Score(*self._walk.best_score.tolist())

    def best(self) -> Solution:
        return Solution(self.best_score, self._walk.best_order.copy())

    def load(self, order: Indices) -> None:
        _, score = timed(self._works, order)
        target = self._works.horizon
        if self._works.kind == MAKESPAN or score.value == 0:
            target = int(0.95 * score.makespan)
        load(self._works, self._board, order, score.makespan, target)
        self._walk.best_order[:], self._walk.best_score[:] = order, score
        self._expiry[:] = self._idle_steps = 0

    def tabu(self, tenure: int, patience: int) -> bool:
        before = self.best_score
        steps = tabu.search(self._works, self._board, self._walk, self._expiry, tenure, SLICE_WORK)
        self._idle_steps = 0 if self.best_score < before else self._idle_steps + steps
        return self._idle_steps < patience

    def anneal(self, temperature: float) -> None:
        annealing.anneal(self._works, self._board, self._walk, temperature, SLICE_WORK)

    def largest_difference(self) -> int:
        return round(self._duration)


class Factory(Plans):
    def tuning(self, budget: Budget) -> Tuning:
        return Tuning(
            dimensions=self._encoding.dimensions,
            swarm=SwarmShape(4, 1, 200),
            diversity=Diversity(0.4, 10),
            tabu_tenure=5,
            heat=0.7,
            chill=0.03,
            swarm_share=0.1,
            annealing_share=1,
            proving_share=1 if self.plant.shop.size <= 30 else 0.03,
        )

    def walker(self, random: Generator) -> FactoryWalker:
        return FactoryWalker(self.plant, self._works, random)
