"""A stored run as a file. May run in a process of its own."""

from solver.formats.schedule_csv import schedule_csv
from solver.plots.convergence import convergence_svg
from solver.plots.gantt import gantt_svg
from solver.result import Result
from worker.run import Run


def schedule(run: Run) -> bytes:
    return schedule_csv(_result(run))


def gantt(run: Run) -> bytes:
    return gantt_svg(run.problem(), _result(run)).encode()


def convergence(run: Run) -> bytes:
    return convergence_svg(_result(run)).encode()


def _result(run: Run) -> Result:
    result = run.result()
    assert result
    return result
