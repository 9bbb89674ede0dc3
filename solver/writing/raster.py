"""Bars too thin to draw one by one, as runs of cells: the picture's size bounds their number."""

from collections import defaultdict
from itertools import groupby
from xml.etree.ElementTree import Element

from solver.writing.svg import Scale, add

CELL = 2  # pixels


class Raster:
    """Each cell shows the bar at its middle."""

    def __init__(self, x: Scale) -> None:
        self._x = x
        self._lines: dict[float, dict[int, str]] = defaultdict(dict)

    def fill(self, y: float, start: float, end: float, colour: str, least: int = 0) -> None:
        """Colour a span of time on the line at `y`, in `least` cells or more."""
        first, last = round(self._x(start) / CELL), round(self._x(end) / CELL)
        self._lines[y].update(dict.fromkeys(range(first, max(last, first + least)), colour))

    def draw(self, root: Element, thickness: float) -> None:
        strokes = defaultdict(list)
        for y, cells in self._lines.items():
            # Within a run, a cell's column is a constant ahead of its rank.
            ranked = [(k - rank, cells[k], k) for rank, k in enumerate(sorted(cells))]
            for (_, colour), run in groupby(ranked, lambda cell: cell[:2]):
                columns = [column for _, _, column in run]
                strokes[colour].append(f"M{columns[0] * CELL} {y:.0f}h{len(columns) * CELL}")
        for colour, moves in strokes.items():
            add(root, "path", d="".join(moves), stroke=colour, stroke_width=thickness)
