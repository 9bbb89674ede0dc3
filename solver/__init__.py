"""Shop scheduling. Only the names in `__all__` are public."""

import os
from pathlib import Path
from typing import Self

from solver.checking.audit import Audit, Verdict
from solver.model import problem as model
from solver.model.errors import InputError
from solver.model.result import Result
from solver.model.times import Rounding, plain
from solver.reading.parsing import parse_problem, parse_schedule
from solver.reading.reader import read_problem
from solver.solving import solve

__all__ = ["InputError", "Problem", "Result", "check", "solve"]


class Problem(model.Problem):
    """A shop to schedule. Make one with `from_dict` or `read`, which check it."""

    @classmethod
    def from_dict(cls, document: object, *, max_operations: int = model.MAX_OPERATIONS) -> Self:
        """Read any of the JSON forms, or raise `InputError`."""
        return cls(**vars(parse_problem(document, max_operations)))

    @classmethod
    def read(cls, source: str | os.PathLike[str] | bytes, **hints: str | int) -> Self:
        """Read a file, given by its path or its bytes: JSON, CSV, xlsx or a benchmark's text.

        `hints` are `type`, `instance`, `columns`, `rows` and `encoding`, as in docs/files.md.
        """
        data = source if isinstance(source, bytes) else Path(source).read_bytes()
        return cls(**vars(read_problem(data, hints)))


def check(problem: model.Problem, schedule: object) -> Verdict:
    """Judge a result's `schedule`, or a list of rows as in JSON. Bad rows raise `InputError`."""
    rounding = Rounding()
    audit = Audit(problem, parse_schedule(schedule, rounding))
    makespan = None if audit.makespan is None else plain(audit.makespan)
    return Verdict(makespan, audit.violations, (*problem.warnings, *rounding.warnings()))
