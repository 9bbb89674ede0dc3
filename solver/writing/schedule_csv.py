"""A schedule as a CSV file that Excel opens properly."""

import csv
import io
import json
from collections.abc import Iterable, Iterator

from solver.model.problem import Job, Metadata, Problem, operations_of
from solver.model.result import Result, ScheduledOperation

FORMULA_STARTS = ("=", "+", "-", "@")
MAX_NAMED = 200  # columns of the jobs' metadata, and as many of the operations'
MAX_REPEATED = 2**26  # characters of the jobs' metadata, over all rows


def schedule_csv(problem: Problem, result: Result) -> bytes:
    """With a byte-order mark, without which Excel takes UTF-8 for the local code page."""
    table, text = _Table(problem, result), io.StringIO()
    writer = csv.writer(text)
    writer.writerow(table.headings())
    writer.writerows(map(_cell, table.values(row)) for row in result.schedule)
    return text.getvalue().encode("utf-8-sig")


class _Table:
    def __init__(self, problem: Problem, result: Result) -> None:
        self._jobs = {job.id: job for job in problem.jobs}
        self._completions = {completion.job: completion for completion in result.completions}
        self._of_row = ["job", "operation", "machine", "start", "end"]
        if problem.setups:
            self._of_row += ["setup"]
        if any(operation.id is not None for operation in operations_of(problem)):
            self._of_row += ["operation_id"]
        if problem.clock:
            self._of_row += ["start_at", "end_at"]
        self._of_completion = []
        if any(completion.due is not None for completion in result.completions):
            self._of_completion = ["due", "tardiness", *(["due_at"] if problem.clock else [])]
        self._of_job = _MetadataColumns("job", (job.metadata for job in problem.jobs))
        steps = (operation.metadata for operation in operations_of(problem))
        self._of_operation = _MetadataColumns("operation", steps)
        self._repeats = sum(map(_repeated_length, problem.jobs)) <= MAX_REPEATED

    def headings(self) -> list[str]:
        own = [*self._of_row, *self._of_completion]
        return [*own, *self._of_job.headings, *self._of_operation.headings]

    def values(self, row: ScheduledOperation) -> Iterator[object]:
        job = self._jobs[row.job]
        yield from (getattr(row, name) for name in self._of_row)
        yield from (getattr(self._completions[row.job], name) for name in self._of_completion)
        yield from self._of_job.values(job.metadata if self._repeats or not row.operation else None)
        yield from self._of_operation.values(job.operations[row.operation].metadata)


class _MetadataColumns:
    """The owner's prefix keeps a heading from clashing with another, and from being a formula."""

    def __init__(self, owner: str, entries: Iterable[Metadata | None]) -> None:
        names = list(dict.fromkeys(name for entry in entries if entry for name in entry))
        self._named, self._has_more = dict.fromkeys(names[:MAX_NAMED]), len(names) > MAX_NAMED
        self.headings = [f"{owner}.{name}" for name in self._named]
        if self._has_more:
            self.headings.append(f"{owner}_metadata")

    def values(self, entry: Metadata | None) -> Iterator[object]:
        fields = entry or {}
        yield from map(fields.get, self._named)
        if self._has_more:
            more = {name: value for name, value in fields.items() if name not in self._named}
            yield json.dumps(more, ensure_ascii=False) if more else None


def _repeated_length(job: Job) -> int:
    return len(str(job.metadata)) * len(job.operations) if job.metadata else 0


def _cell(value: object) -> object:
    """An apostrophe keeps a spreadsheet from running text as a formula."""
    if isinstance(value, str):
        is_live = value.lstrip().startswith(FORMULA_STARTS) or value.startswith(("\t", "\r"))
        return f"'{value}" if is_live else value
    return json.dumps(value) if isinstance(value, bool) else value
