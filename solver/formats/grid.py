"""Cells of text with their places, whether from a CSV file or from a sheet."""

import csv
import io
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from solver.errors import quote
from solver.formats.draft import file_error
from solver.problem import Label

DELIMITERS = "\t;|,"  # where two fit equally, the comma is more likely part of a number
SAMPLE_ROWS = 200
INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff"))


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
    decimal_mark: str | None = None  # where the kind of file settles it


def grid_of(name: str, rows: Iterable[Sequence[str]], decimal_mark: str | None) -> Grid:
    lines = (Line(number, _trimmed(list(map(_tidy, row)))) for number, row in enumerate(rows, 1))
    return Grid(name, [line for line in lines if line.texts], decimal_mark)


def delimited_grid(text: str) -> Grid:
    if declared := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):  # as Excel has it
        delimiter, text = declared[1], text[declared.end() - 1 :]
    else:
        delimiter = max([*DELIMITERS, " "], key=lambda each: _fit(text, each))
    if delimiter == " ":
        return grid_of("", map(str.split, text.split("\n")), None)
    try:
        rows = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        return grid_of("", rows, None)
    except (csv.Error, ValueError) as error:
        raise file_error(f"This table cannot be read: {error}. Is a quote left open?") from None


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


def _fit(text: str, delimiter: str) -> float:
    """How many rows agree on a width of two or more; spaces count only if nothing else does."""
    if delimiter == " ":
        return 0.5 if re.search(r"\S +\S", text) else 0
    try:
        rows = list(islice(csv.reader(io.StringIO(text), delimiter=delimiter), SAMPLE_ROWS))
    except csv.Error:
        return 0.75 if delimiter in text else 0
    widths = Counter(len(row) for row in rows if len(row) > 1)
    if delimiter != ",":
        return widths.total() if widths.total() > sum(map(bool, rows)) / 2 else 0
    return max(widths.values(), default=0)
