"""Which objective a solve has."""

from collections.abc import Iterator
from dataclasses import replace

from solver.model.clock import spoken
from solver.model.errors import InputError, error_at, quote
from solver.model.horizon import horizon_of
from solver.model.options import ObjectiveName, Options
from solver.model.problem import Job, Problem, scale_of
from solver.model.times import Time, ticks_per_unit

MAX_VALUE = 2**60  # the search adds values up in 64 bits
DUE_DATES_REPORTED = (
    "The plan is for the least makespan, and lateness is only reported. "
    "To plan for the due dates, use objective=tardiness."
)


def as_asked(problem: Problem, objective: ObjectiveName) -> Problem:
    """Refuse an objective that the problem cannot answer, and drop the advice that it follows."""
    if problem.questions and objective in ("tardiness", "late_jobs"):
        raise InputError(*problem.questions)
    refuse_uncountable(problem, objective)
    if objective == "makespan" or DUE_DATES_REPORTED not in problem.warnings:
        return problem
    return replace(problem, warnings=tuple(w for w in problem.warnings if w != DUE_DATES_REPORTED))


def objective_of(problem: Problem, options: Options) -> ObjectiveName:
    return options.objective or ("tardiness" if _has_due_dates(problem) else "makespan")


def doubtful_objective(problem: Problem, options: Options) -> Iterator[str]:
    if _has_due_dates(problem):
        return
    if options.objective in ("tardiness", "late_jobs"):
        yield f'The objective is {options.objective}, but no job has a "due", so none can be late.'
    if options.objective is None and any(job.weight != 1 for job in problem.jobs):
        yield (
            'With no "due" the objective is the makespan, in which a "weight" counts for nothing. '
            "To put heavy jobs first, use the objective flow_time."
        )


def countable_ticks(problem: Problem, objective: ObjectiveName) -> int:
    """The latest completion, in ticks, up to which the weighted sum of all jobs can be held."""
    overdue = 0 if objective == "flow_time" else max(map(_overdue, problem.jobs))
    return MAX_VALUE // _total_weight(problem) - int(overdue * scale_of(problem))


def refuse_uncountable(problem: Problem, objective: ObjectiveName) -> None:
    if objective == "makespan":
        return
    needed = 2 * horizon_of(problem) * scale_of(problem)
    if needed >= MAX_VALUE // _total_weight(problem):
        raise error_at(
            "/options/objective",
            f"Weights times times could add up to more than 2^60 in the finest units used, too "
            f"much to count {objective} exactly. Use smaller weights, or fewer decimals.",
        )
    if needed >= countable_ticks(problem, objective):
        job = max(problem.jobs, key=_overdue)
        raise error_at(
            f"/jobs/{problem.jobs.index(job)}/due",
            f"Job {quote(job.id)} was due at {spoken(problem.clock, -_overdue(job))}, too long ago "
            f'to count {objective} exactly. If it has no due date, leave out its "due".',
        )


def _total_weight(problem: Problem) -> int:
    weights = [job.weight for job in problem.jobs]
    return max(int(sum(weights) * ticks_per_unit(weights)), 1)


def _overdue(job: Job) -> Time:
    """How late it is at time 0, if that counts."""
    return max(-job.due, 0) if job.due and job.weight else 0


def _has_due_dates(problem: Problem) -> bool:
    return any(job.due is not None for job in problem.jobs)
