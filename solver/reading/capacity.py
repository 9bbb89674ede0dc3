"""Work for which the calendars have no room, in whatever order it is done."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from itertools import accumulate

from solver.model.calendars import FOREVER, Span, joined
from solver.model.clock import WEEK
from solver.model.errors import Fault, quote
from solver.model.horizon import MAX_WEEKS, last_arrival
from solver.model.open_hours import OpenHours, open_hours
from solver.model.problem import Operation, Problem, has_calendars, operations_of
from solver.model.times import Time, exact, plain

WEEKS_A_YEAR = 54  # enough to meet both changes of the clocks


def homeless_work(problem: Problem) -> Iterator[Fault]:
    if not has_calendars(problem):
        return
    by_machine = open_hours(problem)
    week, arrival = problem.clock.week if problem.clock else 0, last_arrival(problem)
    known = {hours: _Room(hours, week, arrival) for hours in set(by_machine) if hours}
    rooms = [known[hours] if hours else None for hours in by_machine]
    is_housed = True
    for position, job in enumerate(problem.jobs):
        for step, operation in enumerate(job.operations):
            if cause := _shortage(problem, rooms, operation, max(problem.now, job.release)):
                is_housed = False
                detail = f"No calendar can ever hold {job.describe(step)}. {cause}."
                yield Fault(detail, f"/jobs/{position}/operations/{step}")
    if is_housed:
        yield from _overbooked(problem, rooms)


class _Room:
    """What one calendar can still hold, from any instant on."""

    def __init__(self, hours: OpenHours, week: int, arrival: Time) -> None:
        weekly, once, downtime = hours.calendar
        self._hours = hours
        self._until: Time = MAX_WEEKS * week if weekly else FOREVER
        is_shut = any(start < self._until <= end for start, end in downtime)
        self._recurs = bool(weekly) and not is_shut
        if self._recurs:  # then a year after the last overtime and arrival shows all that it has
            last = max(arrival, once[-1].end if once else 0)
            self._until = min(last + WEEKS_A_YEAR * week, self._until)
        twice = joined([*weekly, *(Span(start + WEEK, end + WEEK) for start, end in weekly)])
        self._usual = exact(max((end - start for start, end in twice), default=0) * week / WEEK)

    def total(self, since: Time) -> Time:
        if self._recurs:
            return FOREVER
        first, following = self._first(since)
        return first + self._totals[following]

    def longest(self, since: Time, enough: Time) -> Time:
        """The longest stretch, or any that is long enough."""
        usual = self._usual if self._recurs else 0
        if usual >= enough:
            return usual
        first, following = self._first(since)
        return max(first, self._longest[following], usual)

    def _first(self, since: Time) -> tuple[Time, int]:
        """What is left of the first stretch, and the index of the next."""
        index = bisect_right(self._stretches, since, key=lambda span: span.end)
        if index == len(self._stretches):
            return 0, index
        start, end = self._stretches[index]
        return end - max(start, since), index + 1

    @cached_property
    def _stretches(self) -> list[Span]:
        return list(self._hours.stretches(0, self._until))

    @cached_property
    def _totals(self) -> list[Time]:
        return list(accumulate(self._lengths_backwards()))[::-1]

    @cached_property
    def _longest(self) -> list[Time]:
        return list(accumulate(self._lengths_backwards(), max))[::-1]

    def _lengths_backwards(self) -> list[Time]:
        return [0, *(end - start for start, end in reversed(self._stretches))]


def _shortage(
    problem: Problem, rooms: list[_Room | None], operation: Operation, since: Time
) -> str | None:
    """What the machine that comes nearest lacks; None if some machine has room."""
    if operation.started is not None:
        return None
    misses = []
    for machine in (machine for way in operation.ways for machine in way.machines):
        room, duration = rooms[machine], operation.duration_on(machine)
        if not room or not duration:
            return None
        free = max(since, problem.machines[machine].available_from)
        most = room.total(free) if operation.pausable else room.longest(free, duration)
        if most >= duration:
            return None
        misses.append((duration - most, most, duration, machine))
    _, most, duration, machine = min(misses)
    name = quote(problem.machines[machine].id)
    if not most:
        return f"Machine {name} never opens{' again' if since else ''}"
    if operation.pausable:
        return f"It takes {duration} on machine {name}, which is open for {plain(most)} in all"
    return (
        f"It takes {duration} on machine {name} and may not pause, but the longest open stretch "
        f"there is {plain(most)}"
    )


def _overbooked(problem: Problem, rooms: list[_Room | None]) -> Iterator[Fault]:
    work: dict[int, Time] = defaultdict(int)
    for operation in operations_of(problem):
        if operation.started is None and not operation.alternatives:
            work[operation.machine] += operation.duration
    for position, load in work.items():
        machine, room = problem.machines[position], rooms[position]
        if room and load > (most := room.total(max(problem.now, machine.available_from))):
            detail = f"Machine {quote(machine.id)} has {plain(load)} of work"
            yield Fault(f"{detail}, but is open for only {plain(most)} in all.", "/machines")
