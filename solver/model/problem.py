"""The one model that every way of writing a shop becomes."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, Literal, NamedTuple

from solver.model.errors import quote
from solver.model.options import Options
from solver.model.times import Time, plain

Label = int | str
ShopType = Literal["job_shop", "flow_shop"]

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
    """A shop to schedule, as the readers leave it: checked.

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


def families_by_machine(problem: Problem) -> list[list[Label]]:
    """For each machine, the families that it meets and that some setup mentions."""
    met = [{machine.family: None} for machine in problem.machines]
    listed = listed_families(problem.setups)
    for operation in operations_of(problem) if listed else ():
        met[operation.machine][operation.family] = None
    return [[f for f in families if f is not None and f in listed] for families in met]


def started_jobs(problem: Problem) -> list[int]:
    """Positions of a flow shop's started jobs, in the order in which they went in."""

    def progress(position: int) -> list[tuple[Time | float, Time]]:
        steps = problem.jobs[position].operations
        return [(float("inf"), 0) if s.started is None else (s.started, s.duration) for s in steps]

    jobs = enumerate(problem.jobs)
    return sorted((at for at, job in jobs if job.operations[0].started is not None), key=progress)


def listed_families(setups: Mapping[Changeover, Time]) -> set[Label | None]:
    return {family for change in setups for family in (change.before, change.after)}


def describe_step(job: Label, step: int) -> str:
    return f"operation {step} of job {quote(job)}"


def _written(**fields: Any) -> dict[str, Any]:
    """A JSON object of the fields that are set."""
    return {
        name: plain(value) if type(value) is Decimal else value
        for name, value in fields.items()
        if value is not None
    }
