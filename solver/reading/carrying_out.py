"""Takes a plan as carried out up to the present: work is done or running, and machines set up."""

from collections.abc import Container, Iterator, Sequence
from dataclasses import replace

from solver.model.calendars import FOREVER
from solver.model.clock import spoken
from solver.model.errors import quote
from solver.model.open_hours import finish, open_hours
from solver.model.problem import Changeover, Job, Label, Machine, Operation, Problem, Row
from solver.model.result import ScheduledOperation
from solver.model.setups import listed_families, setup_time
from solver.model.times import Time, exact


def carried_out(
    old: Problem, schedule: Sequence[ScheduledOperation], new: Problem, reported: Container[str]
) -> Problem:
    """`new` with the progress of `old`'s schedule, but for the jobs whose own is `reported`.

    Both have the same machines.
    """
    floor = _Floor(old, schedule, new)
    jobs = [job if str(job.id) in reported else floor.progressed(job) for job in new.jobs]
    machines = tuple(map(floor.machine, range(len(new.machines))))
    return replace(
        new,
        jobs=tuple(jobs),
        machines=machines,
        setups=floor.setups,
        initial_schedule=tuple(floor.rows()),
        warnings=(*new.warnings, *floor.warnings()),
    )


class _Floor:
    def __init__(self, old: Problem, schedule: Sequence[ScheduledOperation], new: Problem) -> None:
        self._old, self._new, self._now, self._schedule = old, new, new.now, schedule
        self._old_hours, self._new_hours = open_hours(old), open_hours(new)
        self._old_jobs = {job.id: job for job in old.jobs}
        self._positions = {machine.id: at for at, machine in enumerate(old.machines)}
        self._queues: list[list[ScheduledOperation]] = [[] for _ in old.machines]
        for row in sorted(schedule, key=lambda row: (row.start, row.end)):
            self._queues[self._positions[row.machine]].append(row)
        self._rows = {(row.job, row.operation): row for row in schedule}
        self._steps = {job.id: self._matched(job) for job in new.jobs}
        self.setups = dict(new.setups)

    def progressed(self, job: Job) -> Job:
        operations = list(job.operations)
        for old_step, step in self._steps[job.id].items():
            if self._has_begun(row := self._rows[job.id, old_step]):
                operations[step] = self._begun(operations[step], row)
        return job._replace(operations=tuple(operations))

    def machine(self, position: int) -> Machine:
        machine, queue = self._new.machines[position], self._queues[position]
        begun = [row for row in queue if self._has_begun(row)]
        if not self._old.setups:
            return machine
        if lately := [row for row in begun if self._operation(row).started is None]:
            machine = machine._replace(family=self._operation(lately[-1]).family)
        if coming := [row for row in queue if not self._has_begun(row)]:
            return self._changing_over(position, machine, coming[0])
        return machine

    def rows(self) -> Iterator[Row]:
        """Ends and setups are left out, as they follow from the new calendars and the present."""
        for row in self._schedule:
            if (step := self._steps.get(row.job, {}).get(row.operation)) is not None:
                yield Row(row.job, step, row.machine, exact(row.start))

    def warnings(self) -> Iterator[str]:
        for queue, before, after in zip(
            self._queues, self._old_hours, self._new_hours, strict=True
        ):
            if not after or (before and before.calendar == after.calendar):
                continue
            for row in filter(self._has_begun, queue):
                start, end = exact(row.start), exact(row.end)
                work = self._operation(row).duration_on(self._positions[row.machine]) or 0
                if end <= self._now and finish(after, start, work) > finish(before, start, work):
                    name = self._old_jobs[row.job].describe(row.operation)
                    yield (
                        f"Machine {quote(row.machine)} was down before the present, while the old "
                        f"plan had it do {name} from {spoken(self._old.clock, start)}. That counts "
                        'as done; if it is not, set "now" to when the machine went down.'
                    )
                    return

    def _matched(self, job: Job) -> dict[int, int]:
        """The new position of each old step: by its id where both have one, else the same."""
        if job.id not in self._old_jobs:
            return {}
        old_steps = self._old_jobs[job.id].operations
        by_id = {str(s.id): step for step, s in enumerate(job.operations) if s.id is not None}
        if by_id and all(each.id is not None for each in old_steps):
            ids = enumerate(str(each.id) for each in old_steps)
            return {step: by_id[label] for step, label in ids if label in by_id}
        return {step: step for step in range(min(len(old_steps), len(job.operations)))}

    def _operation(self, row: ScheduledOperation) -> Operation:
        return self._old_jobs[row.job].operations[row.operation]

    def _has_begun(self, row: ScheduledOperation) -> bool:
        return exact(row.start) < self._now or self._operation(row).started is not None

    def _begun(self, operation: Operation, row: ScheduledOperation) -> Operation:
        """Work that is running has no end yet, so it pauses if its machine goes down."""
        machine, end = self._positions[row.machine], exact(row.end)
        duration = operation.duration_on(machine)
        if duration is None:  # its route has been changed, but this step is past changing
            duration = self._operation(row).duration_on(machine) or 0
        return operation._replace(
            machine=machine,
            duration=duration,
            alternatives=(),
            started=exact(row.start),
            ended=end if end <= self._now else None,
        )

    def _changing_over(self, position: int, machine: Machine, row: ScheduledOperation) -> Machine:
        """A changeover takes the last open time before its operation, so it may be under way."""
        hours, start = self._old_hours[position], exact(row.start)
        if finish(hours, self._now, exact(row.setup or 0)) <= start:
            return machine
        stretches = hours.stretches(self._now, start) if hours else [(self._now, start)]
        left: Time = sum(closes - opens for opens, closes in stretches)
        ready = finish(self._new_hours[position], self._now, left)
        family = self._ready_for(position, self._operation(row).family)
        return machine._replace(family=family, available_from=ready if ready < FOREVER else start)

    def _ready_for(self, position: int, family: Label | None) -> Label | None:
        """Where a family needs a setup even after itself, being ready for it is a state apart."""
        if not setup_time(self._new, position, family, family):
            return family
        ready = f"ready for {family}"[:200]
        for other in sorted(listed_families(self._new.setups), key=str):
            time = 0 if other == family else setup_time(self._new, position, family, other)
            self.setups[Changeover(position, ready, other)] = time
        return ready
