"""Defaults for a job shop, from its size and the time. docs/algorithm.md has the reasons."""

from solver.kernels.shop import Shop
from solver.search.budget import Budget
from solver.search.landscape import Tuning

OPERATION_STEPS_A_SECOND = 2.4e8  # a tabu step costs about its operations, plus `STEP_OVERHEAD`
STEP_OVERHEAD = 150
STEPS_A_PATIENCE = 2.2  # how long a flight lasts, for its patience
POOR = 30  # steps for each operation, below which a random start cannot catch up
TENURE = 5
SIZE_F = 1.0
GEN_F = 1.0
SA = 0.02
HEAT = 0.1
PR = 0.02


def tune(shop: Shop, budget: Budget) -> Tuning:
    """More steps buy more particles, more generations and longer flights, all three."""
    steps = budget.threads * budget.seconds * OPERATION_STEPS_A_SECOND / (shop.size + STEP_OVERHEAD)
    wealth = steps / shop.size
    size = round(2 + SIZE_F * 0.2 * wealth**0.35)
    generations = GEN_F * 2.6 * wealth**0.25
    return Tuning(
        swarm_size=size,
        seeded=size if wealth < POOR else 1,
        patience=max(round(steps / (STEPS_A_PATIENCE * size * generations)), 300),
        tabu_tenure=TENURE,
        swarm_share=0.95,
        annealing_share=SA,
        heat=HEAT,
        chill=0.2,
    )


def proving_share(shop: Shop, budget: Budget) -> float:
    return 0.5 if shop.size <= 150 else 0.08 if shop.size <= 225 else PR
