"""From the bytes of a request to a record or a verdict. May run in a process of its own."""

from dataclasses import replace
from typing import Any, NamedTuple

from solver import check
from solver.checking.verdict import Verdict
from solver.model.errors import error_at
from solver.model.objectives import as_asked, objective_of
from solver.model.options import Options
from solver.model.problem import Problem
from solver.reading.hints import File, Hints, Limits
from solver.reading.reader import read_draft
from worker.run import Fields, dump, problem_fields


class Submission(NamedTuple):
    files: list[File]
    hints: Hints
    name: str | None
    options: dict[str, Any]


def admit(submission: Submission, limits: Limits, max_time_limit: float) -> Fields:
    draft = read_draft(submission.files, submission.hints, limits)
    problem = _as_asked(draft.problem(limits), submission)
    return problem_fields(replace(problem, options=_within(problem.options, max_time_limit)))


def judge(submission: Submission, limits: Limits, max_time_limit: float) -> bytes:
    """The verdict on a problem's `schedule` or, if it has none, on the problem alone."""
    draft = read_draft(submission.files, submission.hints, limits)
    has_schedule, schedule = "schedule" in draft.document, draft.document.pop("schedule", None)
    problem = _as_asked(draft.problem(limits), submission)
    if has_schedule:  # null, as a queued job has, must not pass for a feasible one
        return dump(check(problem, schedule).to_dict())
    _within(problem.options, max_time_limit)
    return dump({**Verdict(None, (), problem.warnings).to_dict(), "account": draft.account})


def _as_asked(problem: Problem, submission: Submission) -> Problem:
    """With the name and the options of the query, which win over the body's."""
    options = problem.options.updated(submission.options)
    problem = as_asked(problem, objective_of(problem, options))
    return replace(problem, name=submission.name or problem.name, options=options)


def _within(options: Options, max_time_limit: float) -> Options:
    """Too long a limit is an error if the caller set it, and is shortened if it is our default."""
    if options.time_limit <= max_time_limit:
        return options
    if "time_limit" in options.model_fields_set:
        detail = f"This server allows {max_time_limit:g} s at most, not {options.time_limit:g}."
        raise error_at("/options/time_limit", detail)
    return options.updated({"time_limit": max_time_limit})
