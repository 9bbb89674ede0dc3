"""A Gantt chart's time axis, in dates as the problem's own clocks show them, or else in numbers."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import NamedTuple
from xml.etree.ElementTree import Element

from solver.model.clock import DAY, SECONDS, WEEK, Clock
from solver.writing import svg
from solver.writing.lanes import TOP, Lanes
from solver.writing.svg import Scale, add, text
from solver.writing.wording import figure

MAX_DATE_TICKS = 16
MINUTE, HOUR, MONTH = 60, 3600, 2_629_746  # seconds; the month is the mean one
YEAR = 12 * MONTH
A_MONDAY = datetime(2001, 1, 1)
CLOCK_CHANGE = timedelta(hours=2)  # the most that the wall is put back


class Tick(NamedTuple):
    time: float
    label: str
    period: str = ""  # the day, month or year, on the first tick that lies in it


class _Pace(NamedTuple):
    steps: tuple[int, ...]  # in seconds
    label: str
    period: str


_DATE = "{0:%a} {0.day} {0:%b}"
PACES = (
    _Pace((1, 2, 5, 15, 30), "{0:%H:%M:%S}", _DATE),
    _Pace(tuple(k * MINUTE for k in (1, 2, 5, 15, 30)), "{0:%H:%M}", _DATE),
    _Pace(tuple(k * HOUR for k in (1, 2, 3, 6, 12)), "{0:%H:%M}", _DATE),
    _Pace((DAY, 2 * DAY, WEEK, 2 * WEEK), "{0:%a} {0.day}", "{0:%b %Y}"),
    _Pace(tuple(k * MONTH for k in (1, 2, 3, 6)), "{0:%b}", "{0:%Y}"),
    _Pace(tuple(k * YEAR for k in (1, 2, 5, 10, 25, 100, 1000)), "{0:%Y}", ""),
)


def draw_axis(root: Element, lanes: Lanes, clock: Clock | None) -> None:
    """A date stands to the right of its tick, under the day or the month that it names."""
    bottom = lanes.bottom
    for time, label, period in ticks(lanes.x, clock):
        at, reach = lanes.x(time), 36 if period else 22 if clock else 4
        add(root, "line", x1=at, x2=at, y1=TOP, y2=bottom + reach, stroke=svg.GRID)
        if not clock:
            text(root, at, bottom + 19, label, text_anchor="middle", fill=svg.MUTED)
            continue
        for words, down, ink in ((label, 19, svg.MUTED), (period, 34, svg.INK)):
            if words and at + 4 + svg.CHARACTER_WIDTH * len(words) <= svg.WIDTH:
                text(root, at + 4, bottom + down, words, fill=ink)


def ticks(x: Scale, clock: Clock | None) -> list[Tick]:
    first, last = (clock.moment(x.low), clock.moment(x.high)) if clock else (None, None)
    if clock and first and last and last.year < datetime.max.year:
        dated = _date_ticks(x, clock, first.replace(tzinfo=None), last.replace(tzinfo=None))
        if found := list(dated):
            return found
    return [Tick(time, figure(time)) for time in x.ticks(min(12, 110 // len(figure(x.high))))]


def _date_ticks(x: Scale, clock: Clock, first: datetime, last: datetime) -> Iterator[Tick]:
    least = (x.high - x.low) * SECONDS[clock.unit] / MAX_DATE_TICKS
    step, pace = next((step, pace) for pace in PACES for step in pace.steps if step >= least)
    walls = _walls(first - CLOCK_CHANGE, last + CLOCK_CHANGE, step)
    marks = sorted((time, wall) for wall in walls for time in _times(clock, wall, step))
    named = None
    for time, wall in marks:
        if x.low <= time <= x.high:
            period = pace.period.format(wall)
            yield Tick(time, pace.label.format(wall), "" if period == named else period)
            named = period


def _walls(first: datetime, last: datetime, step: int) -> list[datetime]:
    """Round times on the wall. They are evenly spaced there, though not in elapsed time."""
    if step >= MONTH:
        months = range(12 * first.year, 12 * last.year + last.month)
        return [datetime(k // 12, k % 12 + 1, 1) for k in months if k % (step // MONTH) == 0]
    stride = timedelta(seconds=step)
    strides = range((first - A_MONDAY) // stride, (last - A_MONDAY) // stride + 1)
    return [A_MONDAY + k * stride for k in strides]


def _times(clock: Clock, wall: datetime, step: int) -> set[float]:
    """As the clocks change, the wall skips one hour and shows another twice."""
    early, late = (float(clock.time(wall.replace(fold=fold))) for fold in (0, 1))
    if late < early:
        return {early} if step >= DAY else set()
    return {early, late} if step <= HOUR else {early}
