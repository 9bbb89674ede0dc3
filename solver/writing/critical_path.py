"""The chain of operations that decides a schedule's makespan."""

from collections.abc import Iterator, Sequence
from operator import itemgetter

from solver.model.open_hours import finish, open_hours
from solver.model.problem import Label, Operation, Problem
from solver.model.result import ScheduledOperation
from solver.model.times import Time, exact


def critical_path(
    problem: Problem, schedule: Sequence[ScheduledOperation]
) -> set[ScheduledOperation]:
    """From the last completion, step back to whatever each operation had to wait for."""
    causes = _Causes(problem, schedule)
    path: set[ScheduledOperation] = set()
    link: ScheduledOperation | None = max(schedule, key=causes.completion)
    while link and link not in path:
        path.add(link)
        link = causes.of(link)
    return path


class _Causes:
    def __init__(self, problem: Problem, schedule: Sequence[ScheduledOperation]) -> None:
        self._problem, self._hours = problem, open_hours(problem)
        self._jobs = {job.id: job for job in problem.jobs}
        self._machines = {machine.id: at for at, machine in enumerate(problem.machines)}
        self._rows = {(row.job, row.operation): row for row in schedule}
        self._ahead: dict[ScheduledOperation, ScheduledOperation | None] = {}
        last_on: dict[Label, ScheduledOperation] = {}
        for row in sorted(schedule, key=lambda row: (row.start, row.end)):
            self._ahead[row], last_on[row.machine] = last_on.get(row.machine), row

    def completion(self, row: ScheduledOperation) -> Time:
        return exact(row.end) + self._operation(row).wait

    def of(self, row: ScheduledOperation) -> ScheduledOperation | None:
        """The last to make way for a row, if nothing but closed time then held it back."""
        ready, cause = max(self._hindrances(row), key=itemgetter(0))
        return cause if self._earliest_start(row, ready) == exact(row.start) else None

    def _hindrances(
        self, row: ScheduledOperation
    ) -> Iterator[tuple[Time, ScheduledOperation | None]]:
        job, machine = self._jobs[row.job], self._machines[row.machine]
        if ahead := self._ahead[row]:
            yield finish(self._hours[machine], exact(ahead.end), exact(row.setup or 0)), ahead
        if row.operation:
            before = [self._rows[job.id, row.operation - 1]]
        else:
            parts = (self._problem.jobs[position] for position in job.after)
            before = [self._rows[part.id, len(part.operations) - 1] for part in parts]
        yield from ((self.completion(other), other) for other in before)
        yield job.release, None

    def _earliest_start(self, row: ScheduledOperation, ready: Time) -> Time:
        operation, machine = self._operation(row), self._machines[row.machine]
        if not (hours := self._hours[machine]):
            return ready
        work = operation.duration_on(machine) or 0
        if operation.pausable:
            return hours.run(ready, work).start
        return hours.unbroken_run(ready, work).start

    def _operation(self, row: ScheduledOperation) -> Operation:
        return self._jobs[row.job].operations[row.operation]
