"""Closed time on a Gantt chart. It covers all but a thread of each bar, which shows a pause."""

from bisect import bisect_right
from functools import cache
from itertools import pairwise
from operator import itemgetter
from xml.etree.ElementTree import Element

from solver.model.calendars import joined
from solver.model.open_hours import OpenHours, open_hours, setup_start
from solver.model.problem import Problem
from solver.model.result import ScheduledOperation
from solver.model.times import exact
from solver.writing.lanes import Lanes
from solver.writing.svg import Scale, add

SHADE = "#e7eaef"
THREAD = 0.16  # of a lane's height
MAX_IN_A_LANE, MAX_IN_ALL = 300, 8000  # closures; the shortest are left out

Pixels = tuple[float, float]  # from left to right


class ClosedTime:
    def __init__(self, problem: Problem, lanes: Lanes) -> None:
        hours, self._lanes = open_hours(problem), lanes
        self._hours = {m.id: each for m, each in zip(problem.machines, hours, strict=True)}
        most = min(MAX_IN_A_LANE, MAX_IN_ALL // len(lanes.names))
        closures = cache(lambda calendars: _widest(_closures(calendars, lanes.x), most))
        self._by_lane: list[list[Pixels]] = [
            closures(frozenset(hours[first : first + lanes.sharing]))
            for first in range(0, len(hours), lanes.sharing)
        ]

    def __bool__(self) -> bool:
        return any(self._by_lane)

    def shade(self, root: Element) -> None:
        """Under the bars."""
        self._stroke(root, offsets=(0,), share=1)

    def cut_pauses(self, root: Element) -> None:
        """Over the bars."""
        share = (1 - THREAD) / 2
        self._stroke(root, offsets=(share / 2 - 0.5, 0.5 - share / 2), share=share)

    def widest_piece(self, row: ScheduledOperation) -> Pixels:
        """Of a bar, between its pauses."""
        closures, x = self._by_lane[self._lanes.of(row.machine)], self._lanes.x
        left, right, pieces = x(row.start), x(row.end), []
        for closes, opens in closures[bisect_right(closures, left, key=itemgetter(1)) :]:
            if closes >= right:
                break
            pieces.append((left, closes))
            left = opens
        return max([*pieces, (left, right)], key=_width)

    def setup_start(self, row: ScheduledOperation) -> float:
        return float(setup_start(self._hours[row.machine], exact(row.start), exact(row.setup or 0)))

    def _stroke(self, root: Element, offsets: tuple[float, ...], share: float) -> None:
        lanes = self._lanes
        moves = "".join(
            f"M{left:.1f} {lanes.middle(lane) + offset * lanes.pitch:.1f}H{right:.1f}"
            for lane, closures in enumerate(self._by_lane)
            for offset in offsets
            for left, right in closures
        )
        if moves:
            look = {"stroke": SHADE, "stroke_width": share * lanes.pitch, "pointer_events": "none"}
            add(root, "path", None, d=moves, **look)


def _closures(calendars: frozenset[OpenHours | None], x: Scale) -> list[Pixels]:
    """A lane is closed while all of its machines are."""
    if None in calendars:
        return []
    since, until = exact(x.low), exact(x.high)
    stretches = joined(
        s for hours in filter(None, calendars) for s in hours.stretches(since, until)
    )
    gaps = pairwise([(since, since), *stretches, (until, until)])
    return [(x(float(closes)), x(float(opens))) for (_, closes), (opens, _) in gaps]


def _widest(closures: list[Pixels], most: int) -> list[Pixels]:
    """Closures of one length go together, so that all nights are left out before any weekend."""
    least = 0.5
    while len(closures := [each for each in closures if _width(each) >= least]) > most:
        least *= 2
    return closures


def _width(pixels: Pixels) -> float:
    return pixels[1] - pixels[0]
