"""What a solve gives back."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from solver.model.options import Options
from solver.model.problem import Label
from solver.model.times import Number

StopReason = Literal["optimal", "time_limit", "stall_limit", "max_iterations", "target", "stopped"]
Phase = Literal["initial", "construction", "swarm", "tabu", "annealing", "beam", "branch_and_bound"]

MAX_HISTORY = 1000


class ScheduledOperation(NamedTuple):
    job: Label
    operation: int
    machine: Label
    start: Number
    end: Number
    setup: Number | None = None  # None where the problem has no setups

    def to_dict(self) -> dict[str, Any]:
        job, operation, machine, start, end, setup = self
        row = {"job": job, "operation": operation, "machine": machine, "start": start, "end": end}
        return row if setup is None else {**row, "setup": setup}


class Improvement(NamedTuple):
    seconds: float
    iteration: int
    makespan: Number
    phase: Phase


@dataclass(frozen=True, kw_only=True)
class Result:
    """A checked schedule, how good it is, and how it was found."""

    makespan: Number
    lower_bound: Number
    optimal: bool
    stop_reason: StopReason | None  # None while the search goes on
    solve_seconds: float
    schedule: tuple[ScheduledOperation, ...] = field(repr=False)  # in order of start
    sequence: tuple[Label, ...] | None = field(repr=False)  # a flow shop's job order
    history: tuple[Improvement, ...] = field(repr=False)
    options: Options = field(repr=False)  # as resolved, defaults included
    warnings: tuple[str, ...] = ()

    @property
    def gap(self) -> float:
        """The share of the makespan that a better schedule might still save."""
        return (self.makespan - self.lower_bound) / self.makespan if self.makespan else 0.0

    def to_dict(self) -> dict[str, Any]:
        return {
            "makespan": self.makespan,
            "lower_bound": self.lower_bound,
            "gap": self.gap,
            "optimal": self.optimal,
            "stop_reason": self.stop_reason,
            "solve_seconds": self.solve_seconds,
            "schedule": [row.to_dict() for row in self.schedule],
            "sequence": None if self.sequence is None else list(self.sequence),
            "history": [point._asdict() for point in self.history],
            "options": self.options.model_dump(),
            "warnings": list(self.warnings),
        }


def result_from_dict(fields: Mapping[str, Any]) -> Result:
    """The inverse of `Result.to_dict`."""
    sequence = fields["sequence"]
    return Result(
        makespan=fields["makespan"],
        lower_bound=fields["lower_bound"],
        optimal=fields["optimal"],
        stop_reason=fields["stop_reason"],
        solve_seconds=fields["solve_seconds"],
        schedule=tuple(ScheduledOperation(**row) for row in fields["schedule"]),
        sequence=None if sequence is None else tuple(sequence),
        history=tuple(Improvement(**point) for point in fields["history"]),
        options=Options.model_validate(fields["options"]),
        warnings=tuple(fields["warnings"]),
    )


def thinned(history: list[Improvement]) -> tuple[Improvement, ...]:
    """At most `MAX_HISTORY` evenly spread points, the first and the last among them."""
    if len(history) <= MAX_HISTORY:
        return tuple(history)
    last = len(history) - 1
    return tuple(history[k * last // (MAX_HISTORY - 1)] for k in range(MAX_HISTORY))
