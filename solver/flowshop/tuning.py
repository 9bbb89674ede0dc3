"""The flow shop's defaults."""

from solver.flowshop.line import Line
from solver.search.budget import Budget
from solver.search.tuning import Diversity, Tuning, swarm_shape

CELLS_A_SECOND = 9e7  # a tabu step goes over jobs × machines cells
STEP_OVERHEAD = 100  # the rest of a step, as so many cells
SWARM_SHARE, ANNEALING_SHARE = 0.35, 0.65


def tune(line: Line, budget: Budget) -> Tuning:
    seconds = SWARM_SHARE * budget.threads * budget.seconds
    steps = seconds * CELLS_A_SECOND / (line.duration.size + STEP_OVERHEAD)
    return Tuning(
        swarm=swarm_shape(steps, len(line.release), pace=3),
        diversity=Diversity(0.4, 10),
        tabu_tenure=3,
        heat=0.045,
        chill=0.5,
        swarm_share=SWARM_SHARE,
        annealing_share=ANNEALING_SHARE,
        proving_share=_beam_share(*line.duration.shape),
    )


def _beam_share(jobs: int, machines: int) -> float:
    if jobs >= 250:
        return 3  # it finds the best schedules
    if machines <= 15 or jobs <= 16:
        return 0.8  # it is likely to finish a proof
    return 0.1
