"""How the beam search ranks nodes; lower is better. docs/algorithm.md has the formulas.

A node has a *bound*, the largest of its machines' bounds; *waste*, the idle share of each side of
each machine, summed; and a *crowd*, a smooth count of the machines whose bound is near the largest.
"""

import math
from typing import Any, Literal, NamedTuple

from numpy.typing import NDArray

from solver.kernels.compiler import inlined
from solver.kernels.lanes import Lanes, maximum, spread

Kind = Literal["gap", "waste", "crowd"]

REACH = 0.37  # in mean durations, for one free job; chance adds up as the root of their number
CROWD_WASTE = 0.2  # what the crowd guide makes of waste
FULL_CROWD = 0.5  # in reaches: the most that a crowd adds to the bound
HALF_CROWD = 2.5  # machines: the crowd that adds half of that


class Guide(NamedTuple):
    """One level's terms."""

    upper_bound: float
    placed: int  # jobs, in the parents
    cutoff: float  # no child of a worse rank can be among the best
    weighs_gap: bool = False
    waste_weight: float = 0.0
    reach: float = 0.0  # a machine whose bound is this far below the largest is not in the crowd


def new_guide(kind: Kind, upper_bound: int, placed: int, jobs: int, mean_duration: float) -> Guide:
    guide, done = Guide(float(upper_bound), placed, math.inf), (placed + 1) / jobs
    if kind == "gap":
        return guide._replace(weighs_gap=True)
    if kind == "waste":
        return guide._replace(waste_weight=(1 - done) / done)
    reach = REACH * mean_duration * math.sqrt(jobs - placed)
    return guide._replace(waste_weight=CROWD_WASTE * done * (1 - done), reach=reach)


@inlined
def closeness(like: NDArray[Any], guide: Guide, shortfall: Lanes) -> Lanes:
    """From 1 at the largest bound down to 0 at `reach` below it, much as an exponential falls."""
    near = maximum(spread(like, 1) - shortfall * spread(like, 1 / guide.reach), spread(like, 0))
    for _ in range(3):
        near = near * near
    return near


@inlined
def rank(like: NDArray[Any], guide: Guide, bound: Lanes, waste: Lanes, crowd: Lanes) -> Lanes:
    one = spread(like, 1)
    if guide.weighs_gap:
        upper_bound = spread(like, guide.upper_bound)
        gap = (upper_bound - bound) / upper_bound
        return one / gap + gap * waste
    risk = spread(like, FULL_CROWD * guide.reach) * crowd / (crowd + spread(like, HALF_CROWD))
    return bound * (one + spread(like, guide.waste_weight) * waste) + risk
