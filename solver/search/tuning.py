"""Defaults that follow from a shop's size and the time. docs/algorithm.md has the reasons."""

from typing import NamedTuple

STEPS_A_PATIENCE = 2.2  # how long a flight lasts, for its patience
MIN_PATIENCE = 200
POOR = 300  # tabu steps for each dimension, below which a random start cannot catch up


class SwarmShape(NamedTuple):
    size: int
    seeded: int  # particles that start from the best so far, and not from a random solution
    patience: int  # tabu steps without improvement that end a flight


class Diversity(NamedTuple):
    niche: float  # the first radius, as a share of the distance between particles
    stagnation: int  # flights with no better best, after which a particle is revived


class Tuning(NamedTuple):
    """Shares are relative to each other."""

    dimensions: int  # of a position
    swarm: SwarmShape
    diversity: Diversity
    tabu_tenure: int
    heat: float  # the first temperature, as a share of the largest difference between neighbours
    chill: float  # the last temperature, as a share of the first
    swarm_share: float
    annealing_share: float
    proving_share: float
    rounds: int = 5  # of annealing, in a whole run
    nursery: float = 0  # the share of the time in which particles anneal, before they first fly


def swarm_shape(steps: float, dimensions: int, pace: float) -> SwarmShape:
    """More steps buy more particles, more generations and longer flights, all three.

    A higher `pace` makes for more generations of shorter flights.
    """
    wealth = max(steps / dimensions, 1)
    size, generations = round(2 + 0.2 * wealth**0.35), pace * wealth**0.25
    patience = max(round(steps / (STEPS_A_PATIENCE * size * generations)), MIN_PATIENCE)
    return SwarmShape(size, size if wealth < POOR else 1, patience)
