"""The operations of a Gantt chart: one by one, or as a raster where they are too many."""

from xml.etree.ElementTree import Element

from solver.model.problem import Problem
from solver.model.result import Result, ScheduledOperation
from solver.writing import svg
from solver.writing.closed_time import ClosedTime
from solver.writing.critical_path import critical_path
from solver.writing.hovers import Hovers
from solver.writing.job_key import JobKey
from solver.writing.lanes import Lanes
from solver.writing.raster import Raster
from solver.writing.svg import add, text

MAX_BARS = 5000  # beyond this, bars are under a pixel wide and are drawn as a raster of runs
RASTER_COLOURS = 24
HATCH = "url(#hpts-setup)"


class Bars:
    def __init__(
        self, problem: Problem, result: Result, lanes: Lanes, closed: ClosedTime, key: JobKey
    ) -> None:
        self._rows, self._lanes, self._closed, self._key = result.schedule, lanes, closed, key
        self._hovers = Hovers(problem, result)
        self.are_dense = len(self._rows) > MAX_BARS
        # The path explains the makespan, so it would mislead about any other objective.
        has_path = result.objective.name == "makespan"
        self.critical = critical_path(problem, self._rows) if has_path else set()

    def draw(self, root: Element) -> None:
        hatch = add(
            add(root, "defs"), "pattern", id="hpts-setup", width=5, height=5,
            patternUnits="userSpaceOnUse", patternTransform="rotate(45)",
        )  # fmt: skip
        add(hatch, "rect", width=1.6, height=5, fill=svg.MUTED)
        if self.are_dense:
            self._raster(root)
            self._closed.cut_pauses(root)
            return
        # Critical bars go last, so that no neighbour covers their outline.
        for row in sorted(self._rows, key=self.critical.__contains__):
            self._bar(root, row)
        self._closed.cut_pauses(root)
        for row in self._rows if self._lanes.pitch >= 16 else ():
            self._tag(root, row)

    def _bar(self, root: Element, row: ScheduledOperation) -> None:
        lanes, x = self._lanes, self._lanes.x
        left, width = x(row.start), max(x(row.end) - x(row.start), 1.0)
        box = {"y": lanes.bar_top(row.machine), "height": lanes.bar_height}
        if row.setup:
            begins, hover = x(self._setup_start(row)), self._hovers.setup(row)
            add(root, "rect", hover, x=begins, width=left - begins, fill=HATCH, **box)
        edge = {"stroke": "#fff", "stroke_width": min(width / 10, 0.8)}
        if is_critical := row in self.critical:
            edge = {"stroke": svg.INK, "stroke_width": min(0.6 + width / 12, 1.8)}
        hover, fill = self._hovers.operation(row, is_critical), self._key.colour(row.job)
        add(root, "rect", hover, x=left, width=width, fill=fill, **box, **edge)

    def _tag(self, root: Element, row: ScheduledOperation) -> None:
        name, (left, right) = self._key.tag(row.job), self._closed.widest_piece(row)
        if right - left >= svg.CHARACTER_WIDTH * len(name) + 3:
            middle = self._lanes.middle(self._lanes.of(row.machine))
            centred = {"text_anchor": "middle", "font_size": 11, "pointer_events": "none"}
            text(root, (left + right) / 2, middle + 4, name, **centred)

    def _raster(self, root: Element) -> None:
        lanes = self._lanes
        work, critical = Raster(lanes.x), Raster(lanes.x)
        for row in self._rows:
            middle = lanes.middle(lanes.of(row.machine))
            if row.setup:
                work.fill(middle, self._setup_start(row), row.start, HATCH)
            work.fill(middle, row.start, row.end, self._key.colour(row.job, RASTER_COLOURS))
            if row in self.critical:
                critical.fill(middle + 0.38 * lanes.pitch, row.start, row.end, svg.INK, least=1)
        work.draw(root, thickness=lanes.bar_height)
        critical.draw(root, thickness=0.2 * lanes.pitch)

    def _setup_start(self, row: ScheduledOperation) -> float:
        return max(self._closed.setup_start(row), self._lanes.x.low)
