"""Work is done only while its machine is open, and pauses only if it may."""

from solver.checking.plan import Plan, Slot
from solver.checking.violations import Violation
from solver.model.calendars import FOREVER
from solver.model.open_hours import OpenHours


def calendar_violation(plan: Plan, slot: Slot, hours: OpenHours) -> Violation | None:
    """What has started may pause, and its start is a fact even where the calendar says closed."""
    unpaused_end = slot.start + slot.duration
    if hours.is_open(slot.start, unpaused_end):
        return None
    begins, ends = hours.run(slot.start, slot.duration)
    if ends == unpaused_end:
        return None
    starts = f"{plan.name(slot)} starts at {plan.at(slot.start)}"
    if ends == FOREVER:
        detail = f"{starts}, but the machine closes for good before it is done"
        return plan.violation("closed", detail, slot)
    if slot.is_new and begins > slot.start:
        detail = f"{starts}, while the machine is closed; it opens at {plan.at(begins)}"
        return plan.violation("closed", detail, slot)
    may_pause = slot.operation.pausable or not slot.is_new
    if may_pause and slot.row.end != unpaused_end:
        return None
    closes, opens = next(hours.closures(slot.start, ends))
    closure = f"the machine is closed from {plan.at(closes)} to {plan.at(opens)}"
    if may_pause:
        detail = f"{starts} and works on while {closure}; with pauses it ends at {plan.at(ends)}"
        return plan.violation("closed", detail, slot)
    detail = f"{starts}, takes {plan.length(slot.duration)} and may not pause, but {closure}"
    return plan.violation("pause", detail, slot)
