"""The Gantt chart: a row for each machine and a colour for each job."""

import colorsys
from collections import defaultdict
from itertools import groupby
from xml.etree.ElementTree import Element

from solver.plots import svg
from solver.plots.critical_path import critical_path
from solver.plots.svg import Scale, add, figure, shown, text
from solver.problem import Problem
from solver.result import Result, ScheduledOperation

TOP, RIGHT, FOOT = 66, svg.WIDTH - 28, 34
MAX_BARS = 5000  # beyond this, bars are under a pixel wide and are drawn as a raster of runs
MAX_ROWS = 100  # beyond this, machines share rows
RASTER_STEP = 2  # pixels
RASTER_COLOURS = 24
GOLDEN_TURN = 0.381966  # neighbouring jobs get hues that lie far apart
HATCH = "url(#hpts-setup)"


def gantt_svg(problem: Problem, result: Result) -> str:
    return svg.markup(_Gantt(problem, result).draw())


class _Gantt:
    def __init__(self, problem: Problem, result: Result) -> None:
        self._problem, self._result = problem, result
        self._critical = critical_path(result.schedule)
        self._job_number = {job.id: number for number, job in enumerate(problem.jobs)}
        machines = [machine.id for machine in problem.machines]
        self._sharing = -(-len(machines) // MAX_ROWS)
        self._row_of = {label: index // self._sharing for index, label in enumerate(machines)}
        self._names = [shown(label, 20) for label in machines[:: self._sharing]]
        self._pitch = min(max(640 // len(self._names), 13), 38)
        self._bottom = TOP + self._pitch * len(self._names)
        # With clock times, such as seconds since 1970, an axis from 0 would be all but empty.
        first = min(row.start - (row.setup or 0) for row in result.schedule)
        origin = first if first > result.makespan / 3 else 0
        left = 26 + svg.CHARACTER_WIDTH * max(map(len, self._names))
        self._x = Scale(origin, result.makespan, left, RIGHT)

    def draw(self) -> Element:
        problem, is_dense = self._problem, len(self._result.schedule) > MAX_BARS
        size = f"{len(problem.jobs):,} jobs on {len(problem.machines):,} machines"
        notes = [svg.standing(self._result), size]
        if self._sharing > 1:
            notes.append(f"{self._sharing} machines to a row")
        title = shown(problem.name or "Schedule", 80)
        root = svg.canvas(self._bottom + FOOT, title, " · ".join(notes))
        self._frame(root)
        self._downtime(root)
        if is_dense:
            self._raster(root)
        else:
            self._bars(root)
        self._now(root)
        self._legend(root, is_dense)
        return root

    def _frame(self, root: Element) -> None:
        x = self._x
        hatch = add(
            add(root, "defs"), "pattern", id="hpts-setup", width=5, height=5,
            patternUnits="userSpaceOnUse", patternTransform="rotate(45)",
        )  # fmt: skip
        add(hatch, "rect", width=1.6, height=5, fill=svg.MUTED)
        for row, name in enumerate(self._names):
            top = TOP + row * self._pitch
            if row % 2 == 0:
                band = {"y": top, "width": RIGHT - x.start, "height": self._pitch}
                add(root, "rect", None, x=x.start, fill="#f5f7fa", **band)
            text(root, x.start - 8, top + self._pitch / 2 + 4, name, text_anchor="end")
        for tick in x.ticks(min(12, 110 // len(figure(x.high)))):
            add(root, "line", x1=x(tick), x2=x(tick), y1=TOP, y2=self._bottom + 4, stroke=svg.GRID)
            text(
                root, x(tick), self._bottom + 19, figure(tick), text_anchor="middle", fill=svg.MUTED
            )

    def _downtime(self, root: Element) -> None:
        begins = self._x(max(float(self._problem.now), self._x.low))
        for label, available_from, _ in self._problem.machines if self._sharing == 1 else ():
            ends = self._x(min(float(available_from), self._x.high))
            if ends > begins:
                hover = (
                    f"Machine {shown(label)} is not available until {figure(float(available_from))}"
                )
                box = {"y": TOP + self._row_of[label] * self._pitch, "height": self._pitch}
                add(root, "rect", hover, x=begins, width=ends - begins, fill="#d3d8e0", **box)

    def _bars(self, root: Element) -> None:
        """Critical bars go last, so that no neighbour covers their outline."""
        for row in sorted(self._result.schedule, key=self._critical.__contains__):
            left, right = self._x(row.start), self._x(row.end)
            top = TOP + (self._row_of[row.machine] + 0.14) * self._pitch
            box = {"y": top, "height": 0.72 * self._pitch}
            if row.setup:
                begins = self._x(row.start - row.setup)
                hover = f"Setup for job {shown(row.job)}: {figure(row.setup)}"
                add(root, "rect", hover, x=begins, width=left - begins, fill=HATCH, **box)
            is_critical, width = row in self._critical, max(right - left, 1.0)
            edge = {"stroke": "#fff", "stroke_width": min(width / 10, 0.8)}
            if is_critical:
                edge = {"stroke": svg.INK, "stroke_width": min(0.6 + width / 12, 1.8)}
            fill = _colour(self._job_number[row.job])
            add(root, "rect", self._details(row), x=left, width=width, fill=fill, **box, **edge)
            name = shown(row.job)
            if width >= svg.CHARACTER_WIDTH * len(name) + 3 and self._pitch >= 16:
                centred = {"text_anchor": "middle", "font_size": 11, "pointer_events": "none"}
                text(root, left + width / 2, top + 0.36 * self._pitch + 4, name, **centred)

    def _details(self, row: ScheduledOperation) -> str:
        return (
            f"Job {shown(row.job)}, operation {row.operation}\nMachine {shown(row.machine)}\n"
            f"{figure(row.start)} to {figure(row.end)}"
            + ("\nOn the critical path" if row in self._critical else "")
        )

    def _raster(self, root: Element) -> None:
        """Each cell shows the operation at its middle, so the size is bounded by the picture's."""
        jobs: dict[tuple[int, int], str] = {}
        critical: dict[tuple[int, int], str] = {}
        for row in self._result.schedule:
            lane = self._row_of[row.machine]
            begins, first, last = (
                round(self._x(time) / RASTER_STEP)
                for time in (row.start - (row.setup or 0), row.start, row.end)
            )
            colour = _colour(self._job_number[row.job] % RASTER_COLOURS) if last > first else ""
            jobs.update({(lane, k): HATCH if k < first else colour for k in range(begins, last)})
            if row in self._critical:
                critical.update({(lane, k): svg.INK for k in range(first, max(last, first + 1))})
        self._paint(root, jobs, offset=0.5, thickness=0.72)
        self._paint(root, critical, offset=0.88, thickness=0.2)

    def _paint(
        self, root: Element, cells: dict[tuple[int, int], str], offset: float, thickness: float
    ) -> None:
        strokes = defaultdict(list)
        runs = groupby(enumerate(sorted(cells)), lambda e: (e[1][0], e[1][1] - e[0], cells[e[1]]))
        for (lane, _, colour), run in runs:
            columns = [column for _, (_, column) in run]
            y = TOP + (lane + offset) * self._pitch
            strokes[colour].append(
                f"M{columns[0] * RASTER_STEP} {y:.0f}h{len(columns) * RASTER_STEP}"
            )
        for colour, moves in strokes.items():
            add(root, "path", d="".join(moves), stroke=colour, stroke_width=thickness * self._pitch)

    def _now(self, root: Element) -> None:
        if self._x.low < (now := float(self._problem.now)) <= self._x.high:
            at = self._x(now)
            add(root, "line", x1=at, x2=at, y1=TOP - 4, y2=self._bottom, stroke=svg.ACCENT)
            text(root, at, TOP - 7, "now", text_anchor="middle", fill=svg.ACCENT, font_size=11)

    def _legend(self, root: Element, is_dense: bool) -> None:
        mark = {"y": 39, "height": 3} if is_dense else {"y": 34, "height": 12, "fill": "none"}
        add(root, "rect", None, x=RIGHT - 102, width=20, stroke=svg.INK, stroke_width=1.8, **mark)
        text(root, RIGHT - 76, 45, "critical path", fill=svg.MUTED)
        if self._problem.setups:
            add(root, "rect", x=RIGHT - 180, y=34, width=20, height=12, fill=HATCH)
            text(root, RIGHT - 154, 45, "setup", fill=svg.MUTED)


def _colour(job: int) -> str:
    """Light enough for dark text."""
    lightness, saturation = ((0.72, 0.62), (0.81, 0.7), (0.64, 0.5))[job % 3]
    channels = colorsys.hls_to_rgb((0.58 + job * GOLDEN_TURN) % 1, lightness, saturation)
    return "#" + "".join(f"{round(255 * channel):02x}" for channel in channels)
