"""Times as people type them: 12.5, 12,5, 1 250 or 1.250,5."""

import re
from collections.abc import Iterable

from solver.model.errors import quote
from solver.model.times import Number
from solver.reading.cells.grid import Cell
from solver.reading.draft import file_error

LOOKS_NUMERIC = re.compile(r"[-+]?[.,]?\d[\d.,'’ \u202f]{0,40}([eE][-+]?\d{1,3})?")
SPACED = re.compile(r"(?<=\d)['’ \u202f](?=\d{3}(\D|$))")
EITHER_WAY = re.compile(r"\+?[1-9]\d{0,2}[.,]\d{3}")  # 1,234 may be a thousand or about one
GROUPED = re.compile(r"[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*(?:(?!\1)[.,]\d*)?")


def is_number(text: str) -> bool:
    return LOOKS_NUMERIC.fullmatch(text) is not None


class Numbers:
    """Reads a file's numbers in one way: the one that its unambiguous numbers show."""

    def __init__(self, cells: Iterable[Cell], is_typed: bool, warnings: list[str]) -> None:
        self._warnings = warnings
        shown = {_decimal_mark(cell.text) for cell in cells if not cell.text.isdigit()} - {None}
        self._mark = shown.pop() if len(shown) == 1 else None
        self._is_typed = is_typed

    def time(self, cell: Cell, what: str = "duration") -> Number:
        place = cell.row, cell.column
        if not cell.text:
            advice = " If it is nothing, write 0." * (what == "duration")
            raise file_error(f"The {what} is missing.{advice}", *place)
        try:
            number = self._number(cell)
        except ValueError:
            advice = (
                " Write times as plain numbers, in one unit." if re.search(r"\d", cell.text) else ""
            )
            detail = f"The {what} {quote(cell.text)} is not a number.{advice}"
            raise file_error(detail, *place) from None
        if number is None:
            whole, fraction = re.split("[.,]", cell.text)
            ways = f"Write {whole}{fraction} or {whole},{fraction}0"
            raise file_error(f"{quote(cell.text)} can be read in two ways. {ways}.", *place)
        if number < 0:
            raise file_error(f"The {what} is {cell.text}, but a time is at least 0.", *place)
        return number

    def _number(self, cell: Cell) -> Number | None:
        if not is_number(cell.text):
            raise ValueError
        text = SPACED.sub("", cell.text)
        if text.isdigit():
            return int(text)
        mark = _decimal_mark(text) or self._mark or "."
        if EITHER_WAY.fullmatch(text):
            if "." in text and self._is_typed:
                mark = "."
            elif "," in text and not self._mark:
                return None
            elif not self._mark:
                self._warnings.append("A point, as in 1.250, was taken for a decimal point.")
        if GROUPED.fullmatch(text):
            text = text.replace("," if mark == "." else ".", "")
        return float(text.replace(",", "."))


def _decimal_mark(text: str) -> str | None:
    """The mark that this number can only have been written with."""
    marks = re.findall("[.,]", text) if is_number(text) else []
    if not marks or EITHER_WAY.fullmatch(text):
        return None
    if len(marks) > 1 and len(set(marks)) == 1:
        return "," if marks[0] == "." else "."
    return str(marks[-1])
