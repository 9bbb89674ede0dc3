"""Before an operation, its machine has had the open time to change over."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, permutations
from typing import NamedTuple

from solver.checking.plan import Plan, Slot
from solver.checking.violations import Violation
from solver.model.calendars import FOREVER
from solver.model.errors import quote
from solver.model.open_hours import finish
from solver.model.problem import Label
from solver.model.setups import setup_time
from solver.model.times import Time

MAX_REORDERED = 5  # operations of duration 0 at one instant, for which every order is tried


class _Setting(NamedTuple):
    """When a machine comes free, and what it is then set up for."""

    free: Time
    family: Label | None


class Changeovers:
    """Follows one machine's queue, and notes in `setups`, by line, those that rows leave out."""

    def __init__(self, plan: Plan, machine: int, setups: dict[int, Time]) -> None:
        self._plan, self._machine, self._setups = plan, machine, setups
        self._is_flow_shop = plan.problem.type == "flow_shop"

    def violations(self, queue: Sequence[Slot]) -> Iterator[Violation]:
        settings = [self._opening([slot for slot in queue if not slot.is_new])]
        for _, group in groupby((slot for slot in queue if slot.is_new), lambda slot: slot[:2]):
            tied = list(group)
            if len(tied) == len(settings) == 1:  # as nearly always
                yield from self._changes(settings[0], tied)
                settings = [_Setting(tied[0].end, tied[0].operation.family)]
                continue
            trials = [
                (order, list(self._changes(setting, order)))
                for order in self._orders(tied)
                for setting in settings
            ]
            passed = [order for order, violations in trials if not violations]
            if not passed:
                passed, violations = [trials[0][0]], trials[0][1]
                yield from violations
            lasts = (order[-1] for order in passed)
            settings = list(dict.fromkeys(_Setting(s.end, s.operation.family) for s in lasts))

    def _opening(self, started: list[Slot]) -> _Setting:
        problem = self._plan.problem
        machine = problem.machines[self._machine]
        if not self._is_flow_shop:
            started.sort(key=lambda slot: (slot[:2], slot.job, slot.step))
        family = machine.family
        if family is None and started:
            family = started[-1].operation.family
        free = max(problem.now, machine.available_from, *(slot.end for slot in started))
        return _Setting(free, family)

    def _orders(self, tied: list[Slot]) -> Iterable[Sequence[Slot]]:
        """Times cannot order operations of duration 0 at one instant; the rows' order is first."""
        if self._is_flow_shop or len(tied) > MAX_REORDERED:
            return [tied]
        return (
            order
            for order in permutations(tied)
            if not any(
                a.job == b.job and a.step > b.step for k, a in enumerate(order) for b in order[k:]
            )
        )

    def _changes(self, setting: _Setting, order: Sequence[Slot]) -> Iterator[Violation]:
        plan, (free, before) = self._plan, setting
        for slot in order:
            family, claimed = slot.operation.family, slot.row.setup
            needed = (
                0 if family is None else setup_time(plan.problem, self._machine, before, family)
            )
            if needed and slot.start < (ready := finish(plan.hours[self._machine], free, needed)):
                change = f"the change from {quote(before)} to {quote(family)}"
                end = f"can end at {plan.at(ready)}" if ready < FOREVER else "finds no open time"
                yield plan.early(
                    "setup", slot, f"{change}, which takes {plan.length(needed)}, {end}"
                )
            elif claimed is None:
                self._setups[slot.line] = min(needed, self._setups.get(slot.line, needed))
            elif claimed != needed:
                takes = f"takes {plan.length(needed)}, not {claimed}"
                yield plan.violation("setup", f"the setup for {plan.name(slot)} {takes}", slot)
            free, before = slot.end, family
