"""A plan as the planning board takes it: numbered, with its calendars laid out."""

from itertools import islice

from solver.model.clock import SECONDS
from solver.model.collector import collector_paused
from solver.model.open_hours import open_hours, setup_start
from solver.model.problem import Job, Problem
from solver.model.result import Completion, Result
from solver.model.times import exact, plain
from solver.writing.document import Json
from solver.writing.waits import Waits

MAX_CLOSURES = 200_000  # of all calendars; later ones are not drawn
MARGIN = 0.25  # of the plan's length, for which closed time is given past its end


@collector_paused()
def board_document(problem: Problem, result: Result) -> Json:
    hours, clock = open_hours(problem), problem.clock
    calendars = {each: number for number, each in enumerate(dict.fromkeys(hours))}
    until = exact(
        round(result.makespan + MARGIN * (result.makespan - result.schedule[0].start)) + 1
    )
    closures = (
        islice(each.closures(0, until), MAX_CLOSURES // len(calendars)) if each else ()
        for each in calendars
    )
    loads = {load.machine: load for load in result.loads}
    completions = {each.job: each for each in result.completions}
    return {
        "origin": clock.origin.timestamp() * 1000 if clock else None,
        "timezone": clock.zone.key if clock else None,
        "seconds": SECONDS[problem.unit] if problem.unit else None,
        "now": plain(problem.now),
        "frozenUntil": plain(problem.frozen_until or 0),
        "isFlowShop": problem.type == "flow_shop",
        "calendars": [[(plain(start), plain(end)) for start, end in each] for each in closures],
        "machines": [
            {
                "id": machine.id,
                "group": machine.group.id if machine.group else None,
                "calendar": calendars[own],
                "availableFrom": plain(machine.available_from),
                "downtime": [(plain(start), plain(end)) for start, end in machine.downtime],
                "open": loads[machine.id].open if loads else result.makespan,
            }
            for machine, own in zip(problem.machines, hours, strict=True)
        ],
        "orders": [_order(job, completions.get(job.id)) for job in problem.jobs],
        "operations": _operations(problem, result),
    }


def _order(job: Job, completion: Completion | None) -> Json:
    """Format 1 stored no completions."""
    return {
        "id": job.id,
        "release": plain(job.release),
        "due": None if job.due is None else plain(job.due),
        "weight": plain(job.weight),
        "parts": job.after,
        "end": completion.end if completion else None,
        "metadata": job.metadata or {},
    }


def _operations(problem: Problem, result: Result) -> list[Json]:
    waits, hours = Waits(problem, result.schedule), open_hours(problem)
    jobs = {job.id: at for at, job in enumerate(problem.jobs)}
    machines = {machine.id: at for at, machine in enumerate(problem.machines)}
    lines: dict[object, int] = {row: line for line, row in enumerate(result.schedule)}
    operations = []
    for row in result.schedule:
        operation, machine = waits.operation(row), machines[row.machine]
        entry: Json = {
            "order": jobs[row.job],
            "step": row.operation,
            "machine": machine,
            "start": row.start,
            "end": row.end,
            "work": plain(min(operation.duration_on(machine) or 0, exact(row.end - row.start))),
            "id": operation.id,
            "started": operation.started is not None or None,
            "metadata": operation.metadata,
            "waits": [
                (cause, plain(at), lines.get(other)) for cause, at, other in waits.story(row)
            ],
        }
        if row.setup:
            begins = setup_start(hours[machine], exact(row.start), exact(row.setup))
            entry |= {"setup": row.setup, "setupStart": plain(begins)}
        operations.append({name: value for name, value in entry.items() if value is not None})
    return operations
