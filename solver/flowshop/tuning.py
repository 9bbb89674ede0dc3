"""The flow shop's defaults."""

from typing import NamedTuple

from solver.flowshop.guides import Kind
from solver.flowshop.line import Line
from solver.search.budget import Budget
from solver.search.tuning import Diversity, Tuning, swarm_shape

CELLS_A_SECOND = 9e7  # a tabu step goes over jobs × machines cells
STEP_OVERHEAD = 100  # the rest of a step, as so many cells
SWARM_SHARE, ANNEALING_SHARE = 0.2, 0.8
SHORT_LINE = 15  # machines; up to here the bound is tight, and proofs are common
LONG_LINE = 30  # machines; from here on waste is the better guide, and below it the gap


class BeamPlan(NamedTuple):
    share: float
    guides: tuple[Kind, ...]  # a search for each, which can run side by side


def tune(line: Line, budget: Budget) -> Tuning:
    seconds = SWARM_SHARE * budget.threads * budget.seconds
    steps = seconds * CELLS_A_SECOND / (line.duration.size + STEP_OVERHEAD)
    return Tuning(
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
    guides: tuple[Kind, ...] = ("waste",) if machines >= LONG_LINE else ("gap",)
    if SHORT_LINE < machines < 1.5 * LONG_LINE and jobs >= 4 * machines:
        guides += ("crowd",)
    if jobs >= 250:  # it finds the best schedules
        return BeamPlan(3 * len(guides), guides)
    if len(guides) > 1:  # it finds what annealing does not, and annealing improves that
        return BeamPlan(1.2, guides)
    is_provable = machines <= SHORT_LINE or jobs <= 16
    return BeamPlan(0.8 if is_provable else 0.1, guides)
