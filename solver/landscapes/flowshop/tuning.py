"""The flow shop's defaults."""

from typing import NamedTuple

from solver.landscapes.flowshop.line import Line
from solver.search.budget import Budget
from solver.search.tuning import Diversity, Tuning, swarm_shape

CELLS_A_SECOND = 9e7  # a tabu step goes over jobs × machines cells
STEP_OVERHEAD = 100  # the rest of a step, as so many cells
SWARM_SHARE, ANNEALING_SHARE = 0.2, 0.8


class BeamPlan(NamedTuple):
    share: float
    cautions: tuple[float, ...]  # a search for each, and so perhaps a thread


def tune(line: Line, budget: Budget) -> Tuning:
    seconds = SWARM_SHARE * budget.threads * budget.seconds
    steps = seconds * CELLS_A_SECOND / (line.duration.size + STEP_OVERHEAD)
    return Tuning(
        dimensions=len(line.release),
        swarm=swarm_shape(steps, len(line.release), pace=3),
        diversity=Diversity(0.4, 10),
        tabu_tenure=3,
        heat=0.05,
        chill=0.5,
        swarm_share=SWARM_SHARE,
        annealing_share=ANNEALING_SHARE,
        proving_share=beam_plan(line).share,
    )


def beam_plan(line: Line) -> BeamPlan:
    jobs, machines = line.duration.shape
    # With many jobs for each machine, one machine's bound can often be met: so go by the bound.
    has_bottleneck = jobs >= 8 * machines and machines < 30
    if jobs >= 250:  # it finds the best schedules
        return BeamPlan(6, (1, 0.05 if has_bottleneck else 0.4))
    if machines <= 15 or jobs <= 16:  # it is likely to finish a proof
        return BeamPlan(1, (1,))
    if has_bottleneck:
        return BeamPlan(2, (1, 0.05))
    return BeamPlan(1 if jobs >= 4 * machines else 0.1, (1,))
