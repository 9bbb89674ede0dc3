"""An operation runs on a machine that can do it, for its duration, and not in the past."""

from collections.abc import Iterator

from solver.checking.calendars import calendar_violation
from solver.checking.plan import Plan, Slot
from solver.checking.violations import Violation
from solver.model.errors import quote

MAX_NAMED = 10


def operation_violations(plan: Plan, slot: Slot) -> Iterator[Violation]:
    if slot.machine is None:
        yield _no_choice(plan, slot)
        return
    row, started = slot.row, slot.operation.started
    machine, hours = plan.problem.machines[slot.machine], plan.hours[slot.machine]
    if row.machine is not None and str(row.machine) != str(machine.id):
        detail = f"{plan.name(slot)} is due, but it is put on {quote(row.machine)}"
        yield plan.violation("machine", detail, slot)
    if slot.operation.ended is not None:
        if row.end is not None and row.end != slot.operation.ended:
            fact = f"{plan.name(slot)} ended at {plan.at(slot.operation.ended)}"
            yield plan.violation("started", f"{fact}, not at {plan.at(row.end)}", slot)
    elif hours and (closed := calendar_violation(plan, slot, hours)):
        yield closed
    elif row.end is not None and row.end != slot.end:
        yield _wrong_end(plan, slot, plan.at(row.end))
    if started is not None:
        if slot.start != started:
            fact = f"{plan.name(slot)} started at {plan.at(started)}"
            yield plan.violation(
                "started", f"{fact} and cannot move to {plan.at(slot.start)}", slot
            )
    elif slot.start < plan.problem.now:
        yield plan.early("now", slot, f"the present time, {plan.at(plan.problem.now)}")
    elif slot.start < machine.available_from:
        event = f"the machine is available at {plan.at(machine.available_from)}"
        yield plan.early("availability", slot, event)


def _no_choice(plan: Plan, slot: Slot) -> Violation:
    able = list(dict.fromkeys(at for way in slot.operation.alternatives for at in way.machines))
    names = ", ".join(quote(plan.problem.machines[at].id) for at in able[:MAX_NAMED])
    names += ", …" * (len(able) > MAX_NAMED)
    given = slot.row.machine
    fault = "its row names no machine" if given is None else f"it is put on {quote(given)}"
    return plan.violation("machine", f"{plan.name(slot)} needs one of {names}, but {fault}", slot)


def _wrong_end(plan: Plan, slot: Slot, claimed: str) -> Violation:
    takes = f"{plan.name(slot)} takes {plan.length(slot.duration)}"
    if slot.end != slot.start + slot.duration:
        takes += f" and with its pauses ends at {plan.at(slot.end)}"
    detail = f"{takes}, but runs from {plan.at(slot.start)} to {claimed}"
    return plan.violation("duration", detail, slot)
