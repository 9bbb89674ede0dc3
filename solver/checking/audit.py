"""Judges a schedule from the problem's rules alone. It shares no code with the search."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, islice, pairwise, permutations
from typing import Any, Literal, NamedTuple

from solver.model.errors import quote
from solver.model.problem import Label, Operation, Problem, Row, describe_step, setup_time
from solver.model.result import ScheduledOperation
from solver.model.times import Number, Time, plain

MAX_VIOLATIONS = 1000
MAX_REORDERED = 5  # operations of duration 0 at one instant, for which every order is tried

Kind = Literal[
    "unknown", "duplicate", "missing", "machine", "duration", "started", "now", "release",
    "precedence", "availability", "overlap", "setup", "sequence",
]  # fmt: skip


class Violation(NamedTuple):
    kind: Kind
    detail: str
    jobs: tuple[Label, ...]
    machine: Label | None = None
    time: Number | None = None


@dataclass(frozen=True)
class Verdict:
    """Whether a schedule keeps every rule, and up to 1,000 of those that it breaks."""

    makespan: Number | None
    violations: tuple[Violation, ...]
    warnings: tuple[str, ...]  # about the problem, and about the schedule's numbers

    @property
    def feasible(self) -> bool:
        return not self.violations

    def to_dict(self) -> dict[str, Any]:
        violations = [{**found._asdict(), "jobs": list(found.jobs)} for found in self.violations]
        return {
            "feasible": self.feasible,
            "makespan": self.makespan,
            "violations": violations,
            "warnings": list(self.warnings),
        }


class _Slot(NamedTuple):
    """A row matched with its operation. Slots sort in the order in which a machine runs them."""

    start: Time
    end: Time
    is_new: bool
    line: int
    job: int
    step: int
    operation: Operation
    row: Row

    def __str__(self) -> str:
        return describe_step(self.row.job, self.step)


class _Setting(NamedTuple):
    """When a machine comes free, and what it is then set up for."""

    free: Time
    family: Label | None


class Audit:
    """The violations of a schedule and, if it has none, what its rows leave unsaid."""

    def __init__(self, problem: Problem, rows: Iterable[Row]) -> None:
        self.problem = problem
        self.slots: dict[tuple[int, int], _Slot] = {}
        self.strays: list[Violation] = []
        self.setups: dict[int, Time] = {}  # by line
        self.sequence: tuple[Label, ...] | None = None
        positions = {str(job.id): position for position, job in enumerate(problem.jobs)}
        for line, row in enumerate(rows):
            job, step = positions.get(str(row.job)), row.operation
            if job is None or not 0 <= step < len(problem.jobs[job].operations):
                self._stray("unknown", f"The problem has no {describe_step(row.job, step)}.", row)
            elif (job, step) in self.slots:
                self._stray("duplicate", f"A second row has {describe_step(row.job, step)}.", row)
            else:
                operation = problem.jobs[job].operations[step]
                end, is_new = row.start + operation.duration, operation.started is None
                slot = _Slot(row.start, end, is_new, line, job, step, operation, row)
                self.slots[job, step] = slot
        self.violations = tuple(islice(self._violations(), MAX_VIOLATIONS))
        self.makespan = max((slot.end for slot in self.slots.values()), default=None)

    def schedule(self) -> tuple[ScheduledOperation, ...]:
        """The rows with every column filled in, and labels spelled as in the problem."""
        jobs, machines = self.problem.jobs, self.problem.machines
        return tuple(
            ScheduledOperation(
                jobs[job].id,
                step,
                machines[operation.machine].id,
                plain(start),
                plain(end),
                plain(self.setups.get(line, row.setup or 0)) if self.problem.setups else None,
            )
            for start, end, _, line, job, step, operation, row in self.slots.values()
        )

    def _violations(self) -> Iterator[Violation]:
        yield from self.strays
        for job in range(len(self.problem.jobs)):
            yield from self._job(job)
        queues: list[list[_Slot]] = [[] for _ in self.problem.machines]
        for slot in self.slots.values():
            queues[slot.operation.machine].append(slot)
        for queue in queues:
            queue.sort()
            yield from self._overlaps(queue)
        is_complete = len(self.slots) == sum(len(job.operations) for job in self.problem.jobs)
        if self.problem.type == "flow_shop" and is_complete:
            sequence = self._sequence()
            if overtakes := list(self._overtakes(sequence)):
                yield from overtakes
            else:
                queues = [list(queue) for queue in zip(*sequence, strict=True)]
                self.sequence = tuple(self.problem.jobs[job[0].job].id for job in sequence)
        if self.problem.setups or any(slot.row.setup for slot in self.slots.values()):
            for queue in filter(None, queues):
                yield from self._setups(queue)

    def _job(self, position: int) -> Iterator[Violation]:
        job = self.problem.jobs[position]
        previous = None
        for step, operation in enumerate(job.operations):
            slot = self.slots.get((position, step))
            if slot is None:
                detail = f"The schedule leaves out {describe_step(job.id, step)}."
                machine = self.problem.machines[operation.machine].id
                yield Violation("missing", detail, (job.id,), machine)
                continue
            yield from self._operation(slot)
            if step == 0 and slot.start < job.release:
                yield self._early("release", slot, f"the job's release at {job.release}")
            if previous and slot.start < previous.end:
                event = f"its operation {previous.step} ends at {previous.end}"
                yield self._early("precedence", slot, event)
            previous = slot

    def _operation(self, slot: _Slot) -> Iterator[Violation]:
        row, operation = slot.row, slot.operation
        machine = self.problem.machines[operation.machine]
        if row.machine is not None and str(row.machine) != str(machine.id):
            yield self._on("machine", f"{slot} is due, but it is put on {quote(row.machine)}", slot)
        if row.end is not None and row.end != slot.end:
            claim = f"runs from {row.start} to {row.end}"
            yield self._on("duration", f"{slot} takes {operation.duration}, but {claim}", slot)
        if not slot.is_new:
            if slot.start != operation.started:
                fact = f"{slot} started at {operation.started}"
                yield self._on("started", f"{fact} and cannot move to {slot.start}", slot)
        elif slot.start < self.problem.now:
            yield self._early("now", slot, f"the present time, {self.problem.now}")
        elif slot.start < machine.available_from:
            event = f"the machine is available at {machine.available_from}"
            yield self._early("availability", slot, event)

    def _overlaps(self, queue: Sequence[_Slot]) -> Iterator[Violation]:
        running = None
        for slot in queue:
            if running and slot.start < running.end:
                clash = f"{slot} starts at {slot.start}, while {running} runs"
                yield self._on(
                    "overlap", f"{clash} from {running.start} to {running.end}", slot, running
                )
            if not running or slot.end > running.end:
                running = slot

    def _sequence(self) -> list[list[_Slot]]:
        """A flow shop's jobs in the only order that can hold on every machine."""
        jobs = [
            [self.slots[position, step] for step in range(len(job.operations))]
            for position, job in enumerate(self.problem.jobs)
        ]
        return sorted(
            jobs, key=lambda job: (job[0].is_new, [slot[:3] for slot in job], job[0].line)
        )

    def _overtakes(self, sequence: Sequence[Sequence[_Slot]]) -> Iterator[Violation]:
        for leader, follower in pairwise(sequence):
            for first, second in zip(leader, follower, strict=True):
                if (second.start, second.end) < (first.start, first.end):
                    pass_by = f"job {quote(second.row.job)} overtakes job {quote(first.row.job)}"
                    detail = f"{pass_by} at {second.start}, but a flow shop keeps one job order"
                    yield self._on("sequence", detail, second, first)
                    break

    def _setups(self, queue: Sequence[_Slot]) -> Iterator[Violation]:
        machine = self.problem.machines[queue[0].operation.machine]
        started = sorted((s for s in queue if not s.is_new), key=lambda s: (s[:2], s.job, s.step))
        if self.problem.type == "flow_shop":
            started = [slot for slot in queue if not slot.is_new]
        family = machine.family
        if family is None and started:
            family = started[-1].operation.family
        free = max(self.problem.now, machine.available_from, *(slot.end for slot in started))
        settings = [_Setting(free, family)]
        for _, tied in groupby((slot for slot in queue if slot.is_new), lambda slot: slot[:2]):
            trials = [
                (order, list(self._changeovers(setting, order)))
                for order in self._orders(list(tied))
                for setting in settings
            ]
            passed = [order for order, violations in trials if not violations]
            if not passed:
                passed, violations = [trials[0][0]], trials[0][1]
                yield from violations
            lasts = (order[-1] for order in passed)
            settings = list(dict.fromkeys(_Setting(s.end, s.operation.family) for s in lasts))

    def _orders(self, tied: list[_Slot]) -> Iterable[Sequence[_Slot]]:
        """Times cannot order operations of duration 0 at one instant; the rows' order is first."""
        if self.problem.type == "flow_shop" or not 1 < len(tied) <= MAX_REORDERED:
            return [tied]
        return (
            order
            for order in permutations(tied)
            if not any(
                a.job == b.job and a.step > b.step for k, a in enumerate(order) for b in order[k:]
            )
        )

    def _changeovers(self, setting: _Setting, order: Sequence[_Slot]) -> Iterator[Violation]:
        for slot in order:
            family = slot.operation.family
            needed = setup_time(self.problem, slot.operation.machine, setting.family, family)
            if needed and slot.start < setting.free + needed:
                change = f"the change from {quote(setting.family)} to {quote(family)}"
                event = f"{change}, which takes {needed}, can end at {setting.free + needed}"
                yield self._early("setup", slot, event)
            elif slot.row.setup is not None and slot.row.setup != needed:
                detail = f"the setup for {slot} takes {needed}, not {slot.row.setup}"
                yield self._on("setup", detail, slot)
            elif slot.row.setup is None:
                self.setups[slot.line] = min(needed, self.setups.get(slot.line, needed))
            setting = _Setting(slot.end, family)

    def _stray(self, kind: Kind, detail: str, row: Row) -> None:
        self.strays.append(Violation(kind, detail, (row.job,), row.machine, plain(row.start)))

    def _early(self, kind: Kind, slot: _Slot, event: str) -> Violation:
        return self._on(kind, f"{slot} starts at {slot.start}, before {event}", slot)

    def _on(self, kind: Kind, detail: str, slot: _Slot, *others: _Slot) -> Violation:
        machine = self.problem.machines[slot.operation.machine].id
        jobs = tuple(self.problem.jobs[each.job].id for each in (*others, slot))
        detail = f"On machine {quote(machine)}, {detail}."
        return Violation(kind, detail, jobs, machine, plain(slot.start))
