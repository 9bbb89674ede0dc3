"""From the bytes of a request to a record or a verdict. May run in a process of its own."""

from dataclasses import replace
from typing import Any, NamedTuple

from solver import check
from solver.errors import error_at
from solver.formats.hints import Hints, Limits
from solver.formats.reader import read_draft
from worker.run import Fields, dump, problem_fields


class Submission(NamedTuple):
    body: bytes
    hints: Hints
    name: str | None
    options: dict[str, Any]


def admit(submission: Submission, limits: Limits, max_time_limit: float) -> Fields:
    problem = read_draft(submission.body, submission.hints, limits).problem(limits)
    options = problem.options.updated(submission.options)
    if options.time_limit > max_time_limit:
        if "time_limit" in options.model_fields_set:
            detail = f"This server allows {max_time_limit:g} s at most, not {options.time_limit:g}."
            raise error_at("/options/time_limit", detail)
        options = options.updated({"time_limit": max_time_limit})
    return problem_fields(replace(problem, name=submission.name or problem.name, options=options))


def judge(body: bytes, hints: Hints, limits: Limits) -> bytes:
    """The verdict on a problem's `schedule` or, if it has none, on the problem alone."""
    draft = read_draft(body, hints, limits)
    has_schedule, schedule = "schedule" in draft.document, draft.document.pop("schedule", None)
    problem = draft.problem(limits)
    verdict: dict[str, Any] = {"feasible": True, "makespan": None, "violations": []}
    if has_schedule:  # null, as a queued job has, must not pass for a feasible one
        verdict = check(problem, schedule).to_dict()
    return dump({**verdict, "warnings": problem.warnings})
