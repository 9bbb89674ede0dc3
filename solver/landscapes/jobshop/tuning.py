"""The job shop's defaults."""

from solver.kernels.shop import Shop
from solver.search.budget import Budget
from solver.search.tuning import Diversity, Tuning, swarm_shape

UPDATES_A_SECOND = 2.4e8  # a tabu step updates about as many operations as there are
STEP_OVERHEAD = 150  # the rest of a step, as so many operations
SMALL = 225  # operations; here the last few units lie in narrow basins close to each other


def tune(shop: Shop, budget: Budget, flows_one_way: bool) -> Tuning:
    steps = budget.threads * budget.seconds * UPDATES_A_SECOND / (shop.size + STEP_OVERHEAD)
    is_small = shop.size <= SMALL
    return Tuning(
        dimensions=shop.size,
        swarm=swarm_shape(steps, shop.size, pace=3 if flows_one_way else 7.5),
        diversity=Diversity(0.4, 10) if is_small else Diversity(0.6, 40),
        tabu_tenure=3 if is_small else 5,
        heat=0.1,
        chill=0.2,
        swarm_share=1,
        annealing_share=0.02,
        proving_share=0.5 if shop.size <= 150 else 0.08 if is_small else 0.02,
    )
