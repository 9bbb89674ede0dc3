"""Finds the durations in a table with a row for each job, among its headings, ids and totals."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress

from solver.model.errors import InputError, quote
from solver.reading import headings
from solver.reading.cells.grid import Cell, Grid
from solver.reading.cells.numbers import Numbers, is_number
from solver.reading.draft import file_error, listed
from solver.reading.headings import is_numbered, is_summary, plain_name, rank_as
from solver.reading.hints import Hints, Limits
from solver.reading.matrices.rectangle import rectangle

CORNER_MARK = re.compile(r"[/\\]")
TELLING = 3  # it takes this many numbers for a count or a sum to be no coincidence


class Matrix:
    """`body` has a row for each job. `top` and `ids` are its headings, where the file has them."""

    def __init__(self, grid: Grid, hints: Hints, limits: Limits) -> None:
        self.warnings: list[str] = []
        self.top: list[str] | None = None
        self.ids: list[str] | None = None
        self._corner = ""
        self.body = rectangle(grid, limits, self.warnings)
        cells = (cell for row in self.body for cell in row)
        self.numbers = Numbers(cells, grid.is_typed, self.warnings)
        self._split_top()
        self._split_ids(headings.parse_mapping(hints.columns).get("job"))
        self._orient(hints.rows)
        self._drop_total_columns()
        self._drop_total_rows()
        self._refuse_repeated_ids()
        self._refuse_mixed_units()

    def time_columns(self, skip: Sequence[int] = ()) -> list[int]:
        """The columns that hold durations; the others are named in a warning."""
        columns = [at for at in range(len(self.body[0])) if at not in skip]
        if not self.top:
            return columns
        top = self.top
        ignored = [
            at
            for at in columns
            if not is_numbered(top[at])
            and (
                headings.is_attribute(top[at])
                or not any(_is_measure(row[at].text) for row in self.body)
            )
        ]
        if ignored:
            self.warnings.append(
                f"These columns were ignored: {listed([top[k] for k in ignored])}."
            )
        columns = [at for at in columns if at not in ignored]
        if not columns:
            raise file_error("No column of this table holds durations.", self.body[0][0].row)
        for at in columns:
            if not top[at]:
                cause = "This column has no heading. Is a decimal comma not in quotes?"
                raise file_error(cause, *next(r[at] for r in self.body if r[at].text)[1:])
        return columns

    def _are_headings(self, first: list[str]) -> bool:
        others = first[1:] or first
        if sum(map(is_number, others)) < sum(map(bool, others)) / 2:
            return True
        if len(self.body) == 1:
            return False
        if _is_corner(first[0]) or (not first[0] and _counts(others)):
            return True
        if is_guess := len(first) > TELLING and _counts(first):
            self.warnings.append("The first row counts up, so it was taken for headings.")
        return is_guess

    def _split_top(self) -> None:
        first = [cell.text for cell in self.body[0]]
        if not self._are_headings(first):
            return
        if len(self.body) == 1:
            raise file_error("There are no durations under these headings.", self.body[0][0].row)
        self.top, self.body = first, self.body[1:]
        if (
            not first[-1]
            and first[0]
            and not is_number(self.body[0][0].text)
            and is_numbered(first[0])
        ):
            self.top = ["", *first[:-1]]  # R and pandas may leave the corner out

    def _split_ids(self, wanted: str | None) -> None:
        """Take out the column of ids. Ahead of it there may be a column that numbers the rows."""
        top = self.top or [""] * len(self.body[0])
        named = headings.candidates(top, {"job": wanted} if wanted else {}).get("job", [])
        if wanted and not named:
            raise file_error(f"No column is called {quote(wanted)}. There are {listed(top)}.")
        for at in dict.fromkeys([*named[:1], 0]):
            texts = [row[at].text for row in self.body]
            if len(top) > 1 and (at in named or self._are_ids(top[at], texts)):
                if self.ids:
                    self.warnings.append(f"The column {quote(top[at])} was ignored.")
                else:  # in a corner such as Job/Machine, the first word is for the rows
                    self.ids, self._corner = texts, CORNER_MARK.split(top[at])[0]
                self._drop_column(at)

    def _are_ids(self, heading: str, texts: list[str]) -> bool:
        if sum(map(is_number, texts)) <= len(texts) / 2:
            return not self.ids
        if self.top and (headings.is_id(heading) or _is_corner(heading)):
            return True
        if self.ids or is_numbered(heading):
            return False
        numbers = [text for text in texts if is_number(text)]
        is_padded = all(re.fullmatch(r"\d{3,}", n) for n in numbers) and numbers[0][0] == "0"
        others = (self.top or [""])[1:]
        is_odd_one = len(others) > 1 and all(map(is_numbered, others))
        digits = max(len(cell.text) for row in self.body for cell in row[1:])
        is_long = all(n.isdecimal() and len(n) >= max(digits + 2, 4) for n in numbers)
        if is_padded or is_odd_one or is_long or (len(numbers) >= TELLING and _counts(numbers)):
            self.warnings.append("The first column was taken for ids, not for durations.")
            return True
        return False

    def _orient(self, rows: str | None) -> None:
        if not rows:
            if _mostly(headings.A_JOB, self.top) or _mostly(headings.A_MACHINE, self.ids):
                rows = "machines"
            elif (
                _mostly(headings.A_MACHINE, self.top)
                or _mostly(headings.A_JOB, self.ids)
                or rank_as("job", self._corner) is not None
            ):
                rows = "jobs"
            elif rank_as("machine", self._corner) is not None:
                rows = "machines"
            else:
                self._refuse_operation_list()
                shape = f"{len(self.body)} jobs on {len(self.body[0])} machines"
                self.warnings.append(
                    f"Rows were taken as jobs ({shape}). If they are machines, use rows=machines."
                )
            if rows == "machines":
                self.warnings.append("Going by the headings, rows were taken as machines.")
        if rows == "machines":
            self.top, self.ids = self.ids, self.top
            self.body = [list(column) for column in zip(*self.body, strict=True)]

    def _refuse_operation_list(self) -> None:
        """Rows of job, machine and duration would pass for a flow shop of three machines."""
        repeats = Counter(row[0].text for row in self.body)
        pairs = {(row[0].text, row[1].text) for row in self.body if len(row) > 1}
        is_grouped = len(repeats) > 1 and min(repeats.values()) > 1 and len(pairs) == len(self.body)
        if not self.ids and is_grouped and len(self.body[0]) in (3, 4, 5):
            raise file_error(
                "This may have a row for each operation. If so, head its columns job, machine and "
                "duration, or name them with columns=. If each row is a job, use rows=jobs.",
                self.body[0][0].row,
            )

    def _refuse_repeated_ids(self) -> None:
        seen = set()
        for name, row in zip(self.ids or (), self.body, strict=False):
            if name and name in seen:
                raise file_error(
                    f"Job {quote(name)} has a second row. If each row is an operation, name the "
                    "columns with columns=job:HEADING,machine:HEADING,duration:HEADING.",
                    row[0].row,
                )
            seen.add(name)

    def _refuse_mixed_units(self) -> None:
        measures = [text for text in self.top or () if not headings.is_attribute(text)]
        if len(set(map(headings.unit_of, measures)) - {None}) > 1:
            raise file_error(f"These columns are in different units: {listed(measures)}.")

    def _drop_total_columns(self) -> None:
        for at in reversed(range(len(self.body[0]))):
            heading, width = self.top[at] if self.top else "", len(self.body[0])
            place = quote(heading) if heading else "The last column"
            if width > 1 and is_summary(heading):
                self.warnings.append(f"{place} was taken for a total, and ignored.")
                self._drop_column(at)
            elif at == width - 1 and not is_numbered(heading) and self._end_in_sums(self.body):
                way_out = f"If it is a machine, head it M{width}"
                self.warnings.append(f"{place} was taken for a total, as it adds up. {way_out}.")
                self._drop_column(at)

    def _drop_total_rows(self) -> None:
        for at in reversed(range(len(self.body))):
            name, height = self.ids[at] if self.ids else "", len(self.body)
            place = quote(name) if name else "The last row"
            may_add_up = at == height - 1 and not is_numbered(name)
            if height > 1 and (is_summary(name) or headings.is_limit(name)):
                self.warnings.append(f"{place} was taken for a total or a limit, not for a job.")
                self._drop_row(at)
            elif may_add_up and self._end_in_sums(list(zip(*self.body, strict=True))):
                way_out = f"If it is a job, name it J{height}"
                self.warnings.append(f"{place} was taken for a total, as it adds up. {way_out}.")
                self._drop_row(at)

    def _end_in_sums(self, series: Sequence[Sequence[Cell]]) -> bool:
        if len(series) < 2 or len(series[0]) < TELLING:
            return False
        with suppress(InputError):
            times = ([self.numbers.time(cell) for cell in cells] for cells in series)
            return all(last and math.isclose(sum(parts), last) for *parts, last in times)
        return False

    def _drop_column(self, at: int) -> None:
        for row in self.body:
            del row[at]
        if self.top:
            del self.top[at]

    def _drop_row(self, at: int) -> None:
        del self.body[at]
        if self.ids:
            del self.ids[at]


def _counts(texts: Sequence[str]) -> bool:
    """Whether these are whole numbers that go up by one."""
    if not all(text.isdecimal() and len(text) < 16 for text in texts):
        return False
    return len(texts) > 1 and all(int(t) == int(texts[0]) + k for k, t in enumerate(texts))


def _is_measure(text: str) -> bool:
    """A number, or one with a unit, which is then an error and not a remark to be ignored."""
    return is_number(text) or re.fullmatch(r"\d[\d.,:]* ?[a-z]{0,7}", text) is not None


def _is_corner(text: str) -> bool:
    parts = CORNER_MARK.split(text)
    return any(rank_as(role, part) is not None for role in ("job", "machine") for part in parts)


def _mostly(pattern: re.Pattern[str], texts: Sequence[str] | None) -> bool:
    matches = sum(pattern.fullmatch(plain_name(text)) is not None for text in texts or ())
    return matches > len(texts or ()) / 2
