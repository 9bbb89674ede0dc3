"""What both charts are drawn with. ElementTree does the escaping, so labels stay text."""

import math
from dataclasses import dataclass
from xml.etree.ElementTree import Element, SubElement, tostring

WIDTH = 1100
CHARACTER_WIDTH = 6.8  # at the charts' font size, on the generous side
INK, MUTED, GRID, ACCENT = "#1c2430", "#5d6878", "#e4e8ee", "#b3261e"


@dataclass(frozen=True)
class Scale:
    """Maps values from `low` to `high` onto pixels from `start` to `end`."""

    low: float
    high: float
    start: float
    end: float

    def __call__(self, value: float) -> float:
        share = (value - self.low) / (self.high - self.low or 1)
        return self.start + share * (self.end - self.start)

    def ticks(self, about: int) -> list[float]:
        rough = (self.high - self.low or 1) / about
        magnitude = 10.0 ** math.floor(math.log10(rough))
        step = next(magnitude * factor for factor in (1, 2, 5, 10) if magnitude * factor >= rough)
        return [k * step for k in range(math.ceil(self.low / step), int(self.high / step) + 1)]


def canvas(height: float, title: str, subtitle: str) -> Element:
    root = Element("svg", xmlns="http://www.w3.org/2000/svg", role="img")
    root.attrib |= {
        "viewBox": f"0 0 {WIDTH} {height:.0f}",
        "aria-label": f"{title}. {subtitle}",
        "font-family": "system-ui, sans-serif",
        "font-size": "12",
    }
    add(root, "rect", width=WIDTH, height=height, fill="#fff")
    text(root, 16, 26, title, font_size=16, font_weight=600)
    text(root, 16, 45, subtitle, fill=MUTED)
    return root


def add(parent: Element, tag: str, hover: str | None = None, **attributes: object) -> Element:
    spelled = {
        name.rstrip("_").replace("_", "-"): f"{round(v, 2):g}" if isinstance(v, float) else str(v)
        for name, v in attributes.items()
    }
    element = SubElement(parent, tag, spelled)
    if hover:
        SubElement(element, "title").text = hover
    return element


def text(parent: Element, x: float, y: float, content: str, **attributes: object) -> None:
    add(parent, "text", None, x=x, y=y, **{"fill": INK, **attributes}).text = content


def markup(root: Element) -> str:
    return tostring(root, encoding="unicode") + "\n"
