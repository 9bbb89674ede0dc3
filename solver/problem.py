"""The one model that every way of writing a shop becomes."""

import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

from solver.errors import quote
from solver.options import Options
from solver.schema import ShopType
from solver.times import Time, plain

Label = int | str

MAX_OPERATIONS = 100_000


class Operation(NamedTuple):
    machine: int  # a position in `Problem.machines`
    duration: Time
    family: Label | None = None
    started: Time | None = None


class Job(NamedTuple):
    id: Label
    operations: tuple[Operation, ...]
    release: Time = 0


class Machine(NamedTuple):
    id: Label
    available_from: Time = 0
    family: Label | None = None


class Changeover(NamedTuple):
    machine: int | None  # None holds for every machine with no row of its own
    before: Label | None
    after: Label | None


class Row(NamedTuple):
    """A line of a schedule as someone claims it to be; what they left out is None."""

    job: Label
    operation: int
    machine: Label | None
    start: Time
    end: Time | None = None
    setup: Time | None = None


@dataclass(frozen=True, repr=False, kw_only=True)
class Problem:
    """A shop to schedule. Make one with `from_dict` or `read`, which check it.

    A label keeps the first spelling that it was given in, so within a problem `==` compares labels.
    """

    type: ShopType
    jobs: tuple[Job, ...]
    machines: tuple[Machine, ...]
    name: str | None = None
    now: Time = 0
    setups: Mapping[Changeover, Time] = field(default_factory=dict)
    initial_schedule: tuple[Row, ...] | None = None
    options: Options = field(default_factory=Options)
    warnings: tuple[str, ...] = field(default=(), compare=False)

    @staticmethod
    def from_dict(document: object, *, max_operations: int = MAX_OPERATIONS) -> "Problem":
        """Read any of the JSON forms, or raise `InputError`."""
        from solver.parsing import parse_problem  # which builds the classes of this module

        return parse_problem(document, max_operations)

    @staticmethod
    def read(source: str | os.PathLike[str] | bytes, **hints: str | int) -> "Problem":
        """Read a file, given by its path or its bytes: JSON, CSV, xlsx or a benchmark's text.

        `hints` are `type`, `instance`, `columns`, `rows` and `encoding`, as in docs/files.md.
        """
        from solver.formats.reader import read_problem

        return read_problem(
            source if isinstance(source, bytes) else Path(source).read_bytes(), hints
        )

    def to_dict(self) -> dict[str, Any]:
        """The named JSON form, which `from_dict` reads back to an equal problem."""
        rows = self.initial_schedule
        return _written(
            type=self.type,
            name=self.name,
            machines=[
                _written(id=label, available_from=available_from or None, family=family)
                for label, available_from, family in self.machines
            ],
            jobs=[self._job_dict(job) for job in self.jobs],
            now=self.now or None,
            setups=[self._setup_dict(change) for change in self.setups] or None,
            initial_schedule=None if rows is None else [_written(**row._asdict()) for row in rows],
            options=self.options.model_dump(exclude_unset=True) or None,
        )

    def __repr__(self) -> str:
        return f"<Problem: {self.type}, {len(self.jobs)} jobs on {len(self.machines)} machines>"

    def _job_dict(self, job: Job) -> dict[str, Any]:
        operations = []
        for machine, duration, family, started in job.operations:
            operations.append({"machine": self.machines[machine].id, "duration": plain(duration)})
            if family is not None or started is not None:
                operations[-1] |= _written(family=family, started=started)
        return _written(id=job.id, release=job.release or None, operations=operations)

    def _setup_dict(self, change: Changeover) -> dict[str, Any]:
        machine = None if change.machine is None else self.machines[change.machine].id
        families = {"from": change.before, "to": change.after}
        return _written(machine=machine, **families, duration=self.setups[change])


def operations_of(problem: Problem) -> Iterator[Operation]:
    return (operation for job in problem.jobs for operation in job.operations)


def times_of(problem: Problem) -> Iterator[Time]:
    """Every time that constrains a schedule."""
    yield problem.now
    yield from problem.setups.values()
    yield from (machine.available_from for machine in problem.machines)
    yield from (job.release for job in problem.jobs)
    for operation in operations_of(problem):
        yield operation.duration
        if operation.started:
            yield operation.started


def setup_time(problem: Problem, machine: int, before: Label | None, after: Label | None) -> Time:
    own = problem.setups.get(Changeover(machine, before, after))
    return problem.setups.get(Changeover(None, before, after), 0) if own is None else own


def describe_step(job: Label, step: int) -> str:
    return f"operation {step} of job {quote(job)}"


def _written(**fields: Any) -> dict[str, Any]:
    """A JSON object of the fields that are set."""
    return {
        name: plain(value) if type(value) is Decimal else value
        for name, value in fields.items()
        if value is not None
    }
