"""How the beam search ranks nodes; lower is better.

A node has a *bound*, the largest of its machines' bounds; *waste*, the idle share of each side of
each machine, summed; and a *crowd*, a smooth count of the machines whose bound is near the largest.
The bound is the makespan to come, and the other two say how far it is still likely to rise.
"""

import math
from typing import Any, NamedTuple

from numpy.typing import NDArray

from solver.kernels.compiler import inlined
from solver.kernels.lanes import Lanes, maximum, spread
from solver.landscapes.flowshop.line import Line

REACH = 0.36  # in mean durations, for one free job; chance adds up as the root of their number
HALF_CROWD = 2.5  # machines: the crowd that adds half of the most
MAX_LENGTH = 100  # machines; by here waste alone decides, and more weight could only overflow


class Guide(NamedTuple):
    """One level's terms."""

    upper_bound: float
    placed: int  # jobs, in the parents
    waste_weight: float
    crowd_weight: float  # the most that a crowd adds to the bound
    reach: float  # a machine whose bound is this far below the largest is not in the crowd
    cutoff: float = math.inf  # no child of a worse rank can be among the best


class Guides:
    """With little `caution`, the bound decides and the rest only breaks ties."""

    def __init__(self, line: Line, caution: float) -> None:
        self._jobs, machines = line.duration.shape
        self._caution, self._reach = caution, REACH * max(float(line.duration.mean()), 1)
        # Waste tells most on long lines with few jobs. This is a fit to generated shops.
        self._weight = 0.09 * (min(machines, MAX_LENGTH) / 20) ** 5 * (100 / self._jobs) ** 1.2

    def at(self, placed: int, upper_bound: int) -> Guide:
        done, reach = (placed + 1) / self._jobs, self._reach * math.sqrt(self._jobs - placed)
        waste_weight = self._caution * self._weight * math.sqrt(done) * (1 - done)
        return Guide(float(upper_bound), placed, waste_weight, self._caution * reach / 2, reach)


@inlined
def closeness(like: NDArray[Any], guide: Guide, shortfall: Lanes) -> Lanes:
    """From 1 at the largest bound down to 0 at `reach` below it, much as an exponential falls."""
    near = maximum(spread(like, 1) - shortfall * spread(like, 1 / guide.reach), spread(like, 0))
    for _ in range(3):
        near = near * near
    return near


@inlined
def rank(like: NDArray[Any], guide: Guide, bound: Lanes, waste: Lanes, crowd: Lanes) -> Lanes:
    risk = spread(like, guide.crowd_weight) * crowd / (crowd + spread(like, HALF_CROWD))
    return bound * (spread(like, 1) + spread(like, guide.waste_weight) * waste) + risk
