"""The objective's value against time, with its bound and the part of HPTS behind each gain."""

import math
from xml.etree.ElementTree import Element

from solver.model.result import Result
from solver.writing import svg
from solver.writing.svg import Scale, add, text
from solver.writing.wording import figure, standing

HEIGHT, TOP, BOTTOM, RIGHT = 340, 66, 296, svg.WIDTH - 24
EARLIEST = 1e-4  # seconds; time runs on a log scale, because most gains come at once
PHASE_COLOURS = {
    "initial": "#5d6878",
    "construction": "#8c6d31",
    "swarm": "#009e73",
    "tabu": "#0072b2",
    "annealing": "#e69f00",
    "beam": "#cc79a7",
    "branch_and_bound": "#6a3d9a",
    "homing": "#d55e00",
}


def convergence_svg(result: Result) -> str:
    root = svg.canvas(HEIGHT, "Convergence", standing(result))
    history, least = result.history, result.objective.lower_bound
    moments = [math.log10(max(point.seconds, EARLIEST)) for point in history]
    end = max(math.log10(max(result.solve_seconds, EARLIEST)), moments[-1]) + 0.05
    worst = history[0].value
    margin = 0.08 * (worst - least) or 0.05 * worst or 1
    y = Scale(max(least - margin, 0), worst + margin, BOTTOM, TOP)
    left = 28 + svg.CHARACTER_WIDTH * max(len(figure(tick)) for tick in y.ticks(6))
    x = Scale(min(moments[0] - 0.1, end - 1), end, left, RIGHT)
    _axes(root, x, y)

    bound = y(least)
    dashed = {"stroke": svg.ACCENT, "stroke_dasharray": "6 4"}
    add(root, "line", None, x1=left, x2=RIGHT, y1=bound, y2=bound, **dashed)
    text(root, left + 6, bound - 6, f"lower bound {figure(least)}", fill=svg.ACCENT)
    points = [(x(moment), y(point.value)) for moment, point in zip(moments, history, strict=True)]
    steps = "".join(f"H{across:.1f}V{down:.1f}" for across, down in points[1:])
    path = f"M{points[0][0]:.1f} {points[0][1]:.1f}{steps}H{RIGHT}"
    add(root, "path", d=path, fill="none", stroke=svg.INK, stroke_width=1.5)
    for (across, down), point in zip(points, history, strict=True):
        seconds, iteration, _, phase = point
        hover = f"{figure(point.value)} after {seconds:.3f} s, generation {iteration}, by {phase}"
        add(root, "circle", hover, cx=across, cy=down, r=3.5, fill=PHASE_COLOURS[phase])
    _legend(root, [phase for phase in PHASE_COLOURS if any(p.phase == phase for p in history)])
    return svg.markup(root)


def _axes(root: Element, x: Scale, y: Scale) -> None:
    for tick in y.ticks(6):
        add(root, "line", x1=x.start, x2=x.end, y1=y(tick), y2=y(tick), stroke=svg.GRID)
        text(root, x.start - 8, y(tick) + 4, figure(tick), text_anchor="end", fill=svg.MUTED)
    powers = range(math.floor(x.low), math.ceil(x.high))
    for seconds in (factor * 10.0**power for power in powers for factor in (1, 3)):
        if x.low <= math.log10(seconds) <= x.high:
            at = x(math.log10(seconds))
            add(root, "line", x1=at, x2=at, y1=TOP, y2=BOTTOM, stroke=svg.GRID)
            text(
                root, at, BOTTOM + 18, f"{figure(seconds)} s", text_anchor="middle", fill=svg.MUTED
            )
    caption = "solving time (log scale)"
    text(root, (x.start + x.end) / 2, HEIGHT - 8, caption, text_anchor="middle", fill=svg.MUTED)


def _legend(root: Element, phases: list[str]) -> None:
    across: float = RIGHT
    for phase in reversed(phases):
        across -= svg.CHARACTER_WIDTH * len(phase) + 26
        add(root, "circle", cx=across + 12, cy=41, r=4, fill=PHASE_COLOURS[phase])
        text(root, across + 21, 45, phase.replace("_", " "), fill=svg.MUTED)
