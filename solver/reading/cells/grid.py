"""Cells of text with their places, whether from a CSV file or from a sheet."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from solver.model.errors import quote
from solver.model.problem import Label
from solver.reading.draft import file_error

SAMPLE_ROWS = 200
INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))
PLACEHOLDER = re.compile(r"(?i:n/a|tbd)|[-\u2013\u2014?]+|#(N/A|NV|[A-Z]+(/0)?[!?])")


class Cell(NamedTuple):
    text: str
    row: int
    column: int


@dataclass(frozen=True, slots=True)
class Line:
    """A row that is not empty."""

    row: int
    texts: list[str]

    def __getitem__(self, index: int) -> Cell:
        return Cell(self.texts[index] if index < len(self.texts) else "", self.row, index + 1)

    @property
    def filled(self) -> int:
        return sum(map(bool, self.texts))


class Grid(NamedTuple):
    name: str
    lines: list[Line]
    is_typed: bool = False  # its numbers were stored as numbers, so a point is a decimal point
    warnings: Sequence[str] = ()


def grid_of(name: str, rows: Iterable[Sequence[str]]) -> Grid:
    lines = (Line(number, _trimmed(list(map(_tidy, row)))) for number, row in enumerate(rows, 1))
    return Grid(name, [line for line in lines if line.texts])


def without_column(grid: Grid, heading: str) -> Grid:
    """The grid with the column under `heading` left empty."""
    for top in grid.lines[:SAMPLE_ROWS]:
        for at, text in enumerate(top.texts):
            if text.casefold() == heading.casefold():
                lines = (
                    Line(n.row, _trimmed([*n.texts[:at], "", *n.texts[at + 1 :]]))
                    for n in grid.lines
                )
                return grid._replace(lines=[line for line in lines if line.texts])
    raise file_error(f"No column is called {quote(heading)}.")


def label(text: str) -> Label:
    """A number only if it would be written back just as it was typed: 7, but not 007."""
    return int(text) if re.fullmatch(r"0|[1-9][0-9]{0,14}", text) else text


def cell_label(cell: Cell, what: str) -> Label:
    """Otherwise every failed lookup would queue on one machine called #N/A."""
    if PLACEHOLDER.fullmatch(cell.text):
        raise file_error(f"{quote(cell.text)} names no {what}.", cell.row, cell.column)
    return label(cell.text)


def natural_order(text: str) -> list[str | int]:
    """A sort key that puts M2 before M10."""
    parts = re.split(r"([0-9]{1,18})", text)
    return [int(part) if index % 2 else part for index, part in enumerate(parts)]


def _trimmed(texts: list[str]) -> list[str]:
    while texts and not texts[-1]:
        texts.pop()
    return texts


def _tidy(text: str) -> str:
    if text.isascii():
        return text.strip()
    return unicodedata.normalize("NFC", text).translate(INVISIBLE).replace("\xa0", " ").strip()
