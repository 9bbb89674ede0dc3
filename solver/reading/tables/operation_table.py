"""A table with a row for each operation."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from solver.model.errors import quote
from solver.reading.cells.grid import Grid, Line, cell_label, label, natural_order
from solver.reading.cells.numbers import Numbers, is_number
from solver.reading.draft import Draft, file_error, listed
from solver.reading.headings import is_summary, plain_name
from solver.reading.tables.columns import name_columns

NUMBERED = re.compile(r"(\D*)\d+([-._]\d+)*")


class OperationTable:
    def __init__(self, grid: Grid, header: int, mapping: dict[str, str]) -> None:
        self._header, self._warnings = grid.lines[header], list[str]()
        self._columns = name_columns(self._header, grid.lines[header + 1 :], mapping)
        self._lines = list(self._operations(grid.lines[header + 1 :]))
        if not self._lines:
            raise file_error("There are no operations under this header.", self._header.row)
        times = [self._columns[role] for role in ("duration", "release") if role in self._columns]
        cells = (line[column] for line in self._lines for column in times)
        self._numbers = Numbers(cells, grid.is_typed, self._warnings)

    def draft(self) -> Draft:
        """Jobs and machines are sorted by id, so that the order of the rows does not matter."""
        self._doubt_steps()
        jobs = self._by_job()
        names = sorted(jobs, key=natural_order)
        machines = {line[self._columns["machine"]].text for line in self._lines}
        document = {
            "machines": [label(name) for name in sorted(machines, key=natural_order)],
            "jobs": [self._job(name, jobs[name]) for name in names],
        }
        used = self._columns.values()
        if ignored := [h for at, h in enumerate(self._header.texts) if h and at not in used]:
            self._warnings.append(f"These columns were ignored: {listed(ignored, 30)}.")
        return Draft(document, self._warnings, [jobs[name][0].row for name in names])

    def _operations(self, lines: list[Line]) -> Iterator[Line]:
        """The rows that are not totals, notes or the header once more."""
        machine, duration = self._columns["machine"], self._columns["duration"]
        width = len(self._header.texts)
        for line in lines:
            if line.texts == self._header.texts:
                continue
            is_last_word = line is lines[-1] and line.filled == 1 and " " in "".join(line.texts)
            if is_last_word or (line.texts[0].startswith("#") and not line[duration].text):
                self._warnings.append(f"Row {line.row} was taken for a note, and ignored.")
            elif is_summary(line[machine].text) or (
                not line[machine].text and any(map(is_summary, line.texts))
            ):
                self._warnings.append(f"Row {line.row} was taken for a total, and ignored.")
            elif len(line.texts) > width and is_number(line.texts[width]):
                cause = "This row has more cells than the header. Is a decimal comma not in quotes?"
                raise file_error(cause, line.row, width + 1)
            elif not line[machine].text:
                raise file_error("The machine is missing.", line.row, machine + 1)
            else:
                yield line

    def _doubt_steps(self) -> None:
        """A column of names such as "Drill" says what is done, not in which order."""
        if "step" in self._columns:
            steps = [line[self._columns["step"]].text for line in self._lines]
            shapes = [NUMBERED.fullmatch(plain_name(step)) for step in steps]
            numbered = [shape[1] for shape in shapes if shape]
            if len(numbered) <= len(steps) / 2 or len(set(numbered)) > 1:
                del self._columns["step"]
        if "step" not in self._columns:
            self._warnings.append(
                "No column numbers the steps, so each job follows its rows' order."
            )

    def _by_job(self) -> dict[str, list[Line]]:
        jobs: dict[str, list[Line]] = defaultdict(list)
        name = ""
        for line in self._lines:
            cell = line[self._columns["job"]]
            if not cell.text and not name:
                raise file_error("The job is missing.", cell.row, cell.column)
            if not cell.text:
                self._warnings.append("Rows with no job were given the job of the row above.")
            name = cell.text or name
            jobs[name].append(line)
        return jobs

    def _job(self, name: str, lines: list[Line]) -> dict[str, Any]:
        job = {
            "id": cell_label(lines[0][self._columns["job"]], "job"),
            "operations": [self._step(s) for s in self._in_order(name, lines)],
        }
        if "release" not in self._columns:
            return job
        cells = [cell for line in lines if (cell := line[self._columns["release"]]).text]
        releases = {self._numbers.time(cell, "release"): cell for cell in cells}
        if len(releases.keys() - {0}) > 1:
            cell = list(releases.values())[-1]
            detail = f"Job {quote(name)} has several releases ({listed(list(releases))}); give one."
            raise file_error(detail, cell.row, cell.column)
        return {**job, "release": max(releases, default=0)}

    def _in_order(self, name: str, lines: list[Line]) -> list[Line]:
        if (column := self._columns.get("step")) is None:
            return lines

        def step(line: Line) -> list[Any]:
            cell = line[column]
            if is_number(cell.text) or not re.search(r"\d", cell.text):
                return ["", self._numbers.time(cell, "step")]
            return natural_order(cell.text.casefold())

        lines = sorted(lines, key=step)
        dotted = [line[column].text for line in lines if "." in line[column].text]
        if dotted != sorted(dotted, key=natural_order):
            self._warnings.append("Steps were ordered as decimals, so 1.11 comes before 1.2.")
        for first, second in pairwise(lines):
            if step(first) == step(second):
                raise file_error(
                    f"Job {quote(name)} has step {quote(second[column].text)} in row {first.row} "
                    "too. Number a job's steps apart. Alternative machines need JSON.",
                    second.row,
                    column + 1,
                )
        return lines

    def _step(self, line: Line) -> dict[str, Any]:
        columns = self._columns
        family = line[columns["family"]].text if "family" in columns else ""
        return {
            "machine": cell_label(line[columns["machine"]], "machine"),
            "duration": self._numbers.time(line[columns["duration"]]),
            "family": label(family) if family else None,
        }
