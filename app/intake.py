"""From the bytes of a request to a record or a verdict. May run in a process of its own."""

from dataclasses import replace
from typing import Any, NamedTuple

from solver import check
from solver.checking.verdict import Verdict
from solver.model.errors import error_at
from solver.model.options import Options
from solver.reading.hints import Hints, Limits
from solver.reading.reader import read_draft
from worker.run import Fields, dump, problem_fields


class Submission(NamedTuple):
    body: bytes
    hints: Hints
    name: str | None
    options: dict[str, Any]


def admit(submission: Submission, limits: Limits, max_time_limit: float) -> Fields:
    problem = read_draft(submission.body, submission.hints, limits).problem(limits)
    options = _within(problem.options.updated(submission.options), max_time_limit)
    return problem_fields(replace(problem, name=submission.name or problem.name, options=options))


def judge(body: bytes, hints: Hints, limits: Limits, max_time_limit: float) -> bytes:
    """The verdict on a problem's `schedule` or, if it has none, on the problem alone."""
    draft = read_draft(body, hints, limits)
    has_schedule, schedule = "schedule" in draft.document, draft.document.pop("schedule", None)
    problem = draft.problem(limits)
    if has_schedule:  # null, as a queued job has, must not pass for a feasible one
        return dump(check(problem, schedule).to_dict())
    _within(problem.options, max_time_limit)
    return dump(Verdict(None, (), problem.warnings).to_dict())


def _within(options: Options, max_time_limit: float) -> Options:
    """Too long a limit is an error if the caller set it, and is shortened if it is our default."""
    if options.time_limit <= max_time_limit:
        return options
    if "time_limit" in options.model_fields_set:
        detail = f"This server allows {max_time_limit:g} s at most, not {options.time_limit:g}."
        raise error_at("/options/time_limit", detail)
    return options.updated({"time_limit": max_time_limit})
