"""Which objective a solve has."""

from collections.abc import Iterator

from solver.model.errors import error_at
from solver.model.horizon import horizon_of
from solver.model.options import ObjectiveName, Options
from solver.model.problem import Problem, scale_of
from solver.model.times import ticks_per_unit

MAX_VALUE = 2**60  # the search adds values up in 64 bits


def objective_of(problem: Problem, options: Options) -> ObjectiveName:
    return options.objective or ("tardiness" if _has_due_dates(problem) else "makespan")


def doubtful_objective(problem: Problem, objective: ObjectiveName) -> Iterator[str]:
    if objective in ("tardiness", "late_jobs") and not _has_due_dates(problem):
        yield f'The objective is {objective}, but no job has a "due", so none can be late.'


def countable_ticks(problem: Problem) -> int:
    """The latest completion, in ticks, up to which the weighted sum of all jobs can be held."""
    weights = [job.weight for job in problem.jobs]
    total = max(int(sum(weights) * ticks_per_unit(weights)), 1)
    overdue = -min(0, *(job.due or 0 for job in problem.jobs))
    return MAX_VALUE // total - int(overdue * scale_of(problem))


def refuse_uncountable(problem: Problem, objective: ObjectiveName) -> None:
    if objective == "makespan":
        return
    if 2 * horizon_of(problem) * scale_of(problem) >= countable_ticks(problem):
        raise error_at(
            "/options/objective",
            f"Weights times times could add up to more than 2^60 in the finest units used, too "
            f"much to count {objective} exactly. Use smaller weights, or fewer decimals.",
        )


def _has_due_dates(problem: Problem) -> bool:
    return any(job.due is not None for job in problem.jobs)
