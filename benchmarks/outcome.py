"""What one solver made of one problem."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Outcome:
    makespan: float | None  # None if no schedule was found
    lower_bound: float
    optimal: bool
    seconds: float
    history: list[tuple[float, float]]  # seconds and makespan of each improvement
