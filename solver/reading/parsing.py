"""From a JSON document, in any of its three forms, to a `Problem`."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from solver.model.errors import Fault, InputError, error_at, quote
from solver.model.options import Options
from solver.model.problem import Changeover, Job, Label, Machine, Operation, Problem, Row, ShopType
from solver.model.times import Number, Rounding, Time
from solver.model.validation import validate
from solver.reading.consistency import doubtful_families, refuse_contradictions, refuse_excess
from solver.reading.schema import (
    JobDocument,
    MachineDocument,
    ProblemDocument,
    RowDocument,
    ScheduleDocument,
    SetupDocument,
)


def parse_problem(value: object, max_operations: int) -> Problem:
    if isinstance(value, dict):
        value = {name: _unwrapped(entry) for name, entry in value.items()}
        _refuse_oversize(value, max_operations)
    document = validate(ProblemDocument, value)
    try:
        problem = _Builder(document).problem()
        refuse_contradictions(problem)
    except InputError as error:
        raise InputError(*(_as_written(fault, value) for fault in error.faults)) from None
    refuse_excess(problem)
    return problem


def parse_schedule(rows: object, rounding: Rounding | None = None) -> tuple[Row, ...]:
    return _rows(validate(ScheduleDocument, {"schedule": rows}).schedule, rounding or Rounding())


def _as_written(fault: Fault, value: Any) -> Fault:
    """A job that is just a list has no "operations" to point through."""
    match = re.fullmatch(r"(/jobs/(\d+))/operations(.*)", fault.pointer or "")
    if match and not isinstance(value["jobs"][int(match[2])], dict):
        return replace(fault, pointer=match[1] + match[3])
    return fault


def _unwrapped(value: Any) -> Any:
    """A numpy array is as good as a list of lists."""
    return value.tolist() if hasattr(value, "tolist") else value


def _refuse_oversize(document: dict[str, Any], limit: int) -> None:
    """Count before validating, which spends memory on every entry."""

    def length(entry: object) -> int:
        entry = entry.get("operations") if isinstance(entry, dict) else entry
        return len(entry) if isinstance(entry, list | tuple) else 1

    for name in ("jobs", "durations", "routes", "machines"):
        entries = document.get(name)
        if not isinstance(entries, list | tuple):
            continue
        if len(entries) > limit or sum(map(length, entries)) > limit:
            what = "machines" if name == "machines" else "operations"
            raise error_at(f"/{name}", f"A problem has at most {limit:,} {what}; this has more.")


def _rows(rows: Iterable[RowDocument], rounding: Rounding) -> tuple[Row, ...]:
    def optional(number: Number | None) -> Time | None:
        return None if number is None else rounding(number)

    return tuple(
        Row(r.job, r.operation, r.machine, rounding(r.start), optional(r.end), optional(r.setup))
        for r in rows
    )


class _Builder:
    """Resolves labels and times while it walks a validated document."""

    def __init__(self, document: ProblemDocument) -> None:
        self.document = document
        self.machines: list[Machine] = []
        self.machine_positions: dict[str, int] = {}
        self.families: dict[str, Label] = {}
        self._time = Rounding()

    def problem(self) -> Problem:
        document = self.document
        self._check_form()
        self._list_machines(document.machines or self._implied_machines())
        jobs = tuple(self._named_jobs(document.jobs) if document.jobs else self._matrix_jobs())
        setups = self._setups(document.setups or ())
        now = self._time(document.now)
        initial = document.initial_schedule
        return Problem(
            type=document.type or self._implied_type(),
            name=document.name,
            jobs=jobs,
            machines=tuple(self.machines),
            now=now,
            setups=setups,
            initial_schedule=None if initial is None else _rows(initial, self._time),
            options=document.options or Options(),
            warnings=(*self._time.warnings(), *doubtful_families(jobs, self.machines, setups)),
        )

    def _check_form(self) -> None:
        document = self.document
        if document.jobs and (document.durations or document.routes):
            raise error_at("/jobs", 'Give either "jobs" or "durations" and "routes", not both.')
        if document.routes and not document.durations:
            raise error_at("/durations", '"routes" needs "durations" of the same shape.')
        if not document.jobs and not document.durations:
            raise error_at("", 'A problem needs "jobs" or "durations".')

    def _implied_type(self) -> ShopType:
        return "job_shop" if self.document.jobs or self.document.routes else "flow_shop"

    def _implied_machines(self) -> list[MachineDocument]:
        """Numbered machines in numeric order, named ones in order of first use."""
        document = self.document
        used: Iterable[Label]
        if document.jobs:
            used = (operation.machine for job in document.jobs for operation in job.operations)
        elif document.routes:
            used = (machine for route in document.routes for machine in route)
        else:
            used = range(max(map(len, document.durations or ())))
        spellings: dict[str, Label] = {}
        for label in used:
            spellings.setdefault(str(label), label)
        labels = list(spellings.values())
        if all(isinstance(label, int) for label in labels):
            labels.sort()
        return [MachineDocument(id=label) for label in labels]

    def _list_machines(self, machines: Sequence[MachineDocument]) -> None:
        for position, machine in enumerate(machines):
            if self.machine_positions.setdefault(str(machine.id), position) != position:
                detail = f"Machine {quote(machine.id)} is listed twice."
                raise error_at(f"/machines/{position}", detail)
            available_from = self._time(machine.available_from)
            self.machines.append(Machine(machine.id, available_from, self._family(machine.family)))

    def _named_jobs(self, jobs: Sequence[JobDocument]) -> Iterator[Job]:
        positions: dict[str, int] = {}
        for position, job in enumerate(jobs):
            label = position if job.id is None else job.id
            if (first := positions.setdefault(str(label), position)) != position:
                detail = (
                    f"The jobs at positions {first} and {position} both have id {quote(label)}."
                )
                raise error_at(f"/jobs/{position}/id", detail)
            operations = tuple(
                Operation(
                    self._machine(step.machine, "jobs", position, "operations", index),
                    self._time(step.duration),
                    self._family(job.family if step.family is None else step.family),
                    None if step.started is None else self._time(step.started),
                )
                for index, step in enumerate(job.operations)
            )
            yield Job(label, operations, self._time(job.release))

    def _matrix_jobs(self) -> Iterator[Job]:
        durations, routes = self.document.durations or [], self.document.routes
        if routes and len(routes) != len(durations):
            detail = f'"routes" has {len(routes)} rows, but "durations" has {len(durations)}.'
            raise error_at("/routes", detail)
        columns = len(self.machines if self.document.machines else durations[0])
        for job, row in enumerate(durations):
            machines: Sequence[int] = range(columns)
            if routes:
                route = enumerate(routes[job])
                machines = [self._machine(label, "routes", job, k) for k, label in route]
            if len(row) != len(machines):
                wanted = "step of its route" if routes else "machine"
                detail = f"Job {job} needs {len(machines)} durations"
                raise error_at(
                    f"/durations/{job}", f"{detail}, one for each {wanted}, not {len(row)}."
                )
            yield Job(job, tuple(map(Operation, machines, map(self._time, row))))

    def _setups(self, rows: Iterable[SetupDocument]) -> dict[Changeover, Time]:
        setups: dict[Changeover, Time] = {}
        for position, row in enumerate(rows):
            machine = None
            if row.machine is not None:
                machine = self._machine(row.machine, "setups", position, "machine")
            change = Changeover(machine, self._family(row.before), self._family(row.after))
            duration = self._time(row.duration)
            if setups.setdefault(change, duration) != duration:
                detail = f"The setup from {quote(row.before)} to {quote(row.after)} is given twice"
                raise error_at(
                    f"/setups/{position}", f"{detail}, as {setups[change]} and as {duration}."
                )
        return setups

    def _machine(self, label: Label, *place: str | int) -> int:
        position = self.machine_positions.get(str(label))
        if position is None:
            known = ", ".join(quote(machine.id) for machine in self.machines[:10])
            more = ", …" if len(self.machines) > 10 else "."
            detail = f"There is no machine {quote(label)}. The machines are {known}{more}"
            if not self.document.machines:
                detail += ' To name one that has no work, list them all under "machines".'
            raise error_at("".join(f"/{step}" for step in place), detail)
        return position

    def _family(self, label: Label | None) -> Label | None:
        return None if label is None else self.families.setdefault(str(label), label)
