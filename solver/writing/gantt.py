"""The Gantt chart: a row for each machine and a colour for each job."""

from xml.etree.ElementTree import Element

from solver.model.problem import Problem
from solver.model.result import Result, ScheduledOperation
from solver.writing import svg
from solver.writing.critical_path import critical_path
from solver.writing.job_key import JobKey
from solver.writing.raster import Raster
from solver.writing.svg import Scale, add, figure, shown, text

TOP, RIGHT, FOOT = 66, svg.WIDTH - 28, 34
MAX_BARS = 5000  # beyond this, bars are under a pixel wide and are drawn as a raster of runs
RASTER_COLOURS = 24
MAX_ROWS = 100  # beyond this, machines share rows
DOWNTIME = "#d3d8e0"
HATCH = "url(#hpts-setup)"


def gantt_svg(problem: Problem, result: Result) -> str:
    return svg.markup(_Gantt(problem, result).draw())


class _Gantt:
    def __init__(self, problem: Problem, result: Result) -> None:
        self._problem, self._result = problem, result
        self._critical = critical_path(result.schedule)
        self._key = JobKey(problem.jobs)
        machines = [machine.id for machine in problem.machines]
        self._sharing = -(-len(machines) // MAX_ROWS)
        self._row_of = {label: index // self._sharing for index, label in enumerate(machines)}
        self._names = [shown(label, 24) for label in machines[:: self._sharing]]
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
        root = svg.canvas(self._bottom + FOOT + self._key.height, title, " · ".join(notes))
        self._frame(root)
        self._downtime(root)
        if is_dense:
            self._raster(root)
        else:
            self._bars(root)
        self._now(root)
        self._marks(root, is_dense)
        self._key.draw(root, self._bottom + FOOT)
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
        for label, available_from, *_ in self._problem.machines if self._sharing == 1 else ():
            ends = self._x(min(float(available_from), self._x.high))
            if ends > begins:
                hover = (
                    f"Machine {shown(label)} is not available until {figure(float(available_from))}"
                )
                box = {"y": TOP + self._row_of[label] * self._pitch, "height": self._pitch}
                add(root, "rect", hover, x=begins, width=ends - begins, fill=DOWNTIME, **box)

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
            fill = self._key.colour(row.job)
            add(root, "rect", self._details(row), x=left, width=width, fill=fill, **box, **edge)
            name = self._key.tag(row.job)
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
        work, critical = Raster(self._x), Raster(self._x)
        for row in self._result.schedule:
            lane = TOP + self._row_of[row.machine] * self._pitch
            middle = lane + 0.5 * self._pitch
            if row.setup:
                work.fill(middle, row.start - row.setup, row.start, HATCH)
            work.fill(middle, row.start, row.end, self._key.colour(row.job, RASTER_COLOURS))
            if row in self._critical:
                critical.fill(lane + 0.88 * self._pitch, row.start, row.end, svg.INK, least=1)
        work.draw(root, thickness=0.72 * self._pitch)
        critical.draw(root, thickness=0.2 * self._pitch)

    def _now(self, root: Element) -> None:
        if self._x.low < (now := float(self._problem.now)) <= self._x.high:
            at = self._x(now)
            add(root, "line", x1=at, x2=at, y1=TOP - 4, y2=self._bottom, stroke=svg.ACCENT)
            text(root, at, TOP - 7, "now", text_anchor="middle", fill=svg.ACCENT, font_size=11)

    def _marks(self, root: Element, is_dense: bool) -> None:
        """What the marks mean, from the right edge leftwards."""
        outline = {"y": 39, "height": 3} if is_dense else {"fill": "none"}
        marks: dict[str, dict[str, object]] = {
            "critical path": {"stroke": svg.INK, "stroke_width": 1.8, **outline}
        }
        if self._problem.setups:
            marks["setup"] = {"fill": HATCH}
        if any(machine.available_from > self._problem.now for machine in self._problem.machines):
            marks["not available"] = {"fill": DOWNTIME}
        across: float = RIGHT + 16
        for meaning, look in marks.items():
            across -= svg.CHARACTER_WIDTH * len(meaning) + 36
            add(root, "rect", None, x=across, width=20, **{"y": 34, "height": 12, **look})
            text(root, across + 26, 45, meaning, fill=svg.MUTED)
