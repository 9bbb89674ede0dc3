"""Checks on a whole problem: facts that contradict each other, and sizes that cannot be held."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice, pairwise

from solver.model.errors import Fault, InputError, error_at, quote
from solver.model.problem import (
    Changeover,
    Job,
    Label,
    Machine,
    Problem,
    describe_step,
    families_by_machine,
    listed_families,
    operations_of,
    started_jobs,
    times_of,
)
from solver.model.times import Time, most_ticks, ticks_per_unit
from solver.model.validation import MAX_FAULTS

MAX_FAMILY_PAIRS = 10_000_000  # the search holds a table of them, at eight bytes each


def refuse_contradictions(problem: Problem) -> None:
    checks = [_misplaced_starts, _overlapping_starts]
    if problem.type == "flow_shop":
        checks = [_uneven_routes, *checks, _overtaking_starts]
    for check in checks:  # each relies on those before it
        if faults := list(islice(check(problem), MAX_FAULTS)):
            raise InputError(*faults)


def refuse_excess(problem: Problem) -> None:
    horizon, scale = _horizon(problem), ticks_per_unit(times_of(problem))
    if (ticks := horizon * scale) > (limit := most_ticks(scale)):
        raise error_at(
            "",
            f"The times add up to a horizon of {int(ticks):,} in the finest unit used; a JSON "
            f"number holds {limit:,} exactly. Use a coarser unit or fewer decimals.",
        )
    pairs = sum(len(families) ** 2 for families in families_by_machine(problem))
    if pairs > MAX_FAMILY_PAIRS:
        raise error_at(
            "/setups",
            f"The machines have {pairs:,} pairs of families between them; "
            f"the limit is {MAX_FAMILY_PAIRS:,}. Merge families that change over alike.",
        )


def doubtful_families(
    jobs: Sequence[Job], machines: Sequence[Machine], setups: Mapping[Changeover, Time]
) -> Iterator[str]:
    """Warn of what a mistyped or forgotten family would otherwise hide."""
    used = dict.fromkeys(step.family for job in jobs for step in job.operations)
    used.pop(None, None)
    listed = listed_families(setups)
    if setups and not used:
        yield 'No operation has a "family", so the setups never apply.'
    used |= {machine.family: None for machine in machines if machine.family is not None}
    if setups and (unlisted := [family for family in used if family not in listed]):
        names = ", ".join(map(quote, unlisted[:10]))
        yield f"These families are in no setup, so changing to or from them takes 0: {names}."
    if forgotten := next(_without_family(jobs, setups), None):
        job, step = forgotten
        yield (
            f"Machine {quote(machines[job.operations[step].machine].id)} has setups, but "
            f"{describe_step(job.id, step)} has no family, so no setup comes before or after it."
        )


def _without_family(
    jobs: Sequence[Job], setups: Mapping[Changeover, Time]
) -> Iterator[tuple[Job, int]]:
    """Steps with no family, on a machine where other steps may need a setup."""
    ways_in = {(change.machine, change.after) for change in setups}
    changing = {
        machine
        for job in (jobs if setups else ())
        for machine, _, family, _ in job.operations
        if (machine, family) in ways_in or (None, family) in ways_in
    }
    for job in jobs if changing else ():
        for step, operation in enumerate(job.operations):
            if operation.family is None and operation.machine in changing:
                yield job, step


def _horizon(problem: Problem) -> Time:
    """No schedule without needless waiting ends later."""
    longest_setup: dict[Label | None, Time] = defaultdict(int)
    for change, duration in problem.setups.items():
        longest_setup[change.after] = max(longest_setup[change.after], duration)
    last_arrival = max(
        problem.now,
        *(job.release for job in problem.jobs),
        *(machine.available_from for machine in problem.machines),
    )
    return last_arrival + sum(s.duration + longest_setup[s.family] for s in operations_of(problem))


def _uneven_routes(problem: Problem) -> Iterator[Fault]:
    first = problem.jobs[0]
    route = [operation.machine for operation in first.operations]
    way_out = 'Use "type": "job_shop"'
    if len(set(route)) < len(route):
        detail = f"Job {quote(first.id)} visits a machine twice, which a flow shop does not allow."
        yield Fault(f"{detail} {way_out}.", "/type")
    for job in problem.jobs:
        if [operation.machine for operation in job.operations] != route:
            yield Fault(
                f"In a flow shop all jobs take one route, but job {quote(job.id)} does not follow "
                f"job {quote(first.id)}. {way_out}, or give a skipped machine the duration 0.",
                "/type",
            )


def _started_pointer(job: int, step: int) -> str:
    return f"/jobs/{job}/operations/{step}/started"


def _misplaced_starts(problem: Problem) -> Iterator[Fault]:
    for position, job in enumerate(problem.jobs):
        ready: Time | None = job.release
        for step, (_, duration, _, started) in enumerate(job.operations):
            if started is None:
                ready = None
                continue
            cause = None
            if started > problem.now:
                cause = f'after "now" ({problem.now})'
            elif ready is None:
                cause = f"but operation {step - 1} has not started"
            elif started < ready:
                event = f"operation {step - 1} ends" if step else "the job's release"
                cause = f"before {event} at {ready}"
            if cause:
                detail = f"The start of {describe_step(job.id, step)} is {started}, {cause}."
                yield Fault(detail, _started_pointer(position, step))
            ready = started + duration


def _overlapping_starts(problem: Problem) -> Iterator[Fault]:
    runs = sorted(
        (machine, started, started + duration, position, step)
        for position, job in enumerate(problem.jobs)
        for step, (machine, duration, _, started) in enumerate(job.operations)
        if started is not None
    )
    for (machine, start, end, job, step), (other, next_start, _, *following) in pairwise(runs):
        if machine == other and next_start < end:
            next_job, next_step = following
            yield Fault(
                f"Started operations overlap on machine {quote(problem.machines[machine].id)}: "
                f"{describe_step(problem.jobs[job].id, step)} runs from {start} to {end}, and "
                f"{describe_step(problem.jobs[next_job].id, next_step)} starts at {next_start}.",
                _started_pointer(next_job, next_step),
            )


def _overtaking_starts(problem: Problem) -> Iterator[Fault]:
    for ahead, behind in pairwise(started_jobs(problem)):
        leader, follower = problem.jobs[ahead], problem.jobs[behind]
        steps = zip(leader.operations, follower.operations, strict=True)
        for step, (first, second) in enumerate(steps):
            if second.started is None:
                break
            if first.started is None or second.started < first.started + first.duration:
                yield Fault(
                    f"A flow shop keeps one job order, but job {quote(follower.id)} went in after "
                    f"job {quote(leader.id)} and started before it on machine "
                    f"{quote(problem.machines[first.machine].id)}, at {second.started}.",
                    _started_pointer(behind, step),
                )
                break
