"""Frozen work keeps its machine, its order and, where it can, its start."""

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from solver.checking.plan import Plan, Slot
from solver.checking.violations import Violation
from solver.model.errors import quote
from solver.model.open_hours import finish
from solver.model.problem import Problem, parts_first, remembered
from solver.model.times import Time

Step = tuple[int, int]  # a job's position, and one of its steps


class FrozenWork(NamedTuple):
    slots: list[Slot]  # of the initial schedule, in an order that each job and machine keeps
    thawed: list[Slot]  # early enough, but on no machine that can do them, or behind open work


@remembered
def frozen_work(problem: Problem) -> FrozenWork:
    if problem.frozen_until is None or not problem.initial_schedule:
        return FrozenWork([], [])
    routes = Plan(problem, problem.initial_schedule).routes
    turns: dict[Step, tuple[Time, Time, int]] = {}
    frozen, thawed = [], []
    for slot in (slot for job in parts_first(problem) for slot in routes[job]):
        if slot and slot.is_new and slot.start < problem.frozen_until:
            before = [turns.get(step) for step in _open_steps_before(problem, slot)]
            if slot.machine is None or any(not turn or turn[0] > slot.start for turn in before):
                thawed.append(slot)
            else:
                turns[slot.job, slot.step] = max([(*slot[:2], slot.line), *filter(None, before)])
                frozen.append(slot)
    if problem.type == "flow_shop":
        times = {job: [each[:2] for each in routes[job] if each] for job, _ in turns}
        lines = {job: line for (job, _), (*_, line) in turns.items()}
        return FrozenWork(sorted(frozen, key=lambda s: (times[s.job], lines[s.job])), thawed)
    return FrozenWork(sorted(frozen, key=lambda slot: turns[slot.job, slot.step]), thawed)


def frozen_violations(plan: Plan, setup_of: Callable[[Slot], Time]) -> Iterator[Violation]:
    planned = {(slot.job, slot.step): slot for slot in frozen_work(plan.problem).slots}
    ranks = {step: rank for rank, step in enumerate(planned)}
    for queue in plan.queues if planned else ():
        if queue and (plan.problem.type == "job_shop" or queue[0].step == 0):
            yield from _out_of_turn(plan, queue, ranks)
        free: Time = 0
        for (_, end), group in groupby(queue, lambda slot: slot[:2]):
            tied = list(group)
            for slot in tied:
                if given := planned.get((slot.job, slot.step)):
                    ready = _machine_ready(plan, slot, free, setup_of(slot))
                    yield from _moved(plan, slot, given, slot.start if tied[1:] else ready)
            free = max(free, end)


def _open_steps_before(problem: Problem, slot: Slot) -> list[Step]:
    jobs = problem.jobs
    parts = [(part, len(jobs[part].operations) - 1) for part in jobs[slot.job].after]
    steps = [(slot.job, slot.step - 1)] if slot.step else parts
    return [(job, step) for job, step in steps if jobs[job].operations[step].started is None]


def _out_of_turn(plan: Plan, queue: Sequence[Slot], ranks: dict[Step, int]) -> Iterator[Violation]:
    def rank(slot: Slot) -> int:
        return ranks.get((slot.job, slot.step), len(ranks))

    last = None
    for slot in sorted((s for s in queue if s.is_new), key=lambda s: (s[:2], rank(s))):
        if last and rank(slot) < rank(last):
            detail = f"{plan.name(slot)} is frozen, but {plan.name(last)} goes ahead of it"
            yield plan.violation("frozen", detail, slot, last)
        else:
            last = slot


def _moved(plan: Plan, slot: Slot, given: Slot, machine_ready: Time) -> Iterator[Violation]:
    name = plan.name(slot)
    if slot.machine != given.machine:
        machine = quote(plan.problem.machines[given.machine or 0].id)
        yield plan.violation("frozen", f"{name} is frozen on machine {machine}", slot)
        return
    start = _earliest_start(plan, slot, max(given.start, machine_ready))
    if slot.start < given.start or slot.start > start:
        where = f"frozen at {plan.at(given.start)}"
        where += f" and can start at {plan.at(start)}" if given.start < start < slot.start else ""
        detail = f"{name} is {where}, but starts at {plan.at(slot.start)}"
        yield plan.violation("frozen", detail, slot)


def _machine_ready(plan: Plan, slot: Slot, free: Time, setup: Time) -> Time:
    problem, machine = plan.problem, slot.machine or 0
    free = max(free, problem.now, problem.machines[machine].available_from)
    return finish(plan.hours[machine], free, setup)


def _earliest_start(plan: Plan, slot: Slot, since: Time) -> Time:
    job, hours = plan.problem.jobs[slot.job], plan.hours[slot.machine or 0]
    parts = [plan.routes[part][-1] for part in job.after]
    before = filter(None, [plan.routes[slot.job][slot.step - 1]] if slot.step else parts)
    since = max(since, job.release, *(each.end + each.operation.wait for each in before))
    return (
        hours.earliest_run(since, slot.duration, slot.operation.pausable).start if hours else since
    )
