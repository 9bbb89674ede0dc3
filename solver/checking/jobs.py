"""A job's operations run once each and in turn, after its release, its parts and each wait."""

from collections.abc import Iterator

from solver.checking.operations import operation_violations
from solver.checking.plan import Plan, Slot
from solver.checking.violations import Violation
from solver.model.errors import quote


def job_violations(plan: Plan) -> Iterator[Violation]:
    for job, route in zip(plan.problem.jobs, plan.routes, strict=True):
        previous = None
        for step, slot in enumerate(route):
            if slot is None:
                operation = job.operations[step]
                machine = plan.problem.machines[operation.machine].id
                detail = f"The schedule leaves out {job.describe(step)}."
                yield Violation(
                    "missing", detail, (job.id,), None if operation.alternatives else machine
                )
                continue
            yield from operation_violations(plan, slot)
            if step == 0 and slot.start < job.release:
                yield plan.early("release", slot, f"the job's release at {plan.at(job.release)}")
            if step == 0 and job.after:
                yield from _missing_parts(plan, slot, job.after)
            if previous and slot.start < previous.end + previous.operation.wait:
                yield _too_soon(plan, slot, previous)
            previous = slot


def _missing_parts(plan: Plan, first: Slot, parts: tuple[int, ...]) -> Iterator[Violation]:
    for part in parts:
        last, complete = plan.routes[part][-1], plan.completion(part)
        if last and complete is not None and first.start < complete:
            name = quote(plan.problem.jobs[part].id)
            event = f"job {name}, which it needs, is complete at {plan.at(complete)}"
            yield plan.early("assembly", first, event, last)


def _too_soon(plan: Plan, slot: Slot, previous: Slot) -> Violation:
    label, wait = previous.operation.id, previous.operation.wait
    step = f"its operation {quote(previous.step if label is None else label)}"
    if slot.start < previous.end:
        return plan.early("precedence", slot, f"{step} ends at {plan.at(previous.end)}")
    over = plan.at(previous.end + wait)
    return plan.early("wait", slot, f"the wait of {plan.length(wait)} after {step} ends at {over}")
