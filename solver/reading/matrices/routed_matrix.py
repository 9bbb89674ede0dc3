"""Job shops with a row for each job: sheets of times and of routes, or paired columns."""

import re
from collections.abc import Sequence
from typing import Any

from solver.model.errors import quote
from solver.reading.cells.grid import Cell, Grid, cell_label, label, natural_order
from solver.reading.draft import Draft, file_error, listed
from solver.reading.headings import is_summary, plain_name, rank_as
from solver.reading.hints import Hints, Limits
from solver.reading.matrices.matrix import Matrix
from solver.reading.matrices.rectangle import Cells, rectangle

TIMES = re.compile("time|duration|process|dauer|zeit|temps|tiempo")
ROUTES = re.compile("route|routing|machine|sequence|maschine")
A_STEP = re.compile(r"(o|op|oper|operation|step|task|vorgang|t|time|p)?\d+")
STEP_NUMBER = re.compile(r"(operation|op|step|task)?\d+(st|nd|rd|th)?")


def times_and_routes(sheets: Sequence[Grid]) -> tuple[Grid, Grid] | None:
    """Tell the two sheets by their names or, failing that, by rows that each list all machines."""
    times = [sheet for sheet in sheets if TIMES.search(sheet.name.casefold())]
    routes = [s for s in sheets if ROUTES.search(s.name.casefold()) and s not in times]
    if len(sheets) == 2 and len(routes) != 1:
        routes = [sheet for sheet in sheets if _holds_permutations(sheet)]
    if len(sheets) == 2 and len(routes) == 1:
        times = [sheet for sheet in sheets if sheet is not routes[0]]
    if len(times) != 1 or len(routes) != 1:
        return None
    widths = [max(line.filled for line in sheet.lines) for sheet in (times[0], routes[0])]
    return (times[0], routes[0]) if abs(widths[0] - widths[1]) <= 1 else None


def read_sheet_pair(times: Grid, routes: Grid, limits: Limits) -> Draft:
    """The times are headed either by step, or by the machines that the routes name."""
    matrix = Matrix(times, Hints(rows="jobs"), limits)
    sheets = f"Sheets {quote(times.name)} and {quote(routes.name)}"
    steps = _routes(matrix, rectangle(routes, limits, matrix.warnings), sheets)
    columns = matrix.time_columns()
    top = [matrix.top[at] for at in columns] if matrix.top else []
    if len(_step_columns(top)) == len(top):
        layout = "step by step"
        columns = [columns[at] for at in _step_columns(top)] or columns
        durations = [[row[at] for at in columns] for row in matrix.body]
    elif {cell.text for route in steps for cell in route} <= {*top, ""}:
        layout, column_of = "machine by machine", dict(zip(top, columns, strict=True))
        durations = [
            [row[column_of[cell.text]] for cell in route if cell.text]
            for row, route in zip(matrix.body, steps, strict=True)
        ]
    else:
        raise file_error(
            f"{sheets} do not show whether the times go by step or by machine. Head them Step 1, "
            f"Step 2 and so on, or write the routes with their headings: {listed(top)}."
        )
    matrix.warnings.append(f"{sheets} were read as each job's times, {layout}, and its route.")
    return _job_shop(matrix, steps, durations)


def read_paired_columns(matrix: Matrix) -> Draft | None:
    """Headings such as Machine 1, Time 1, Machine 2, Time 2."""
    names = [STEP_NUMBER.sub("", plain_name(heading)) for heading in matrix.top or ()]
    machines, times = (
        [at for at, name in enumerate(names) if name == letter or rank_as(role, name) is not None]
        for role, letter in (("machine", "m"), ("duration", "t"))
    )
    if len(machines) < 2 or len(machines) != len(times):
        return None
    if len(machines) + len(times) < len(names):
        matrix.warnings.append("Columns other than the job, machines and times were ignored.")
    routes = [[row[at] for at in machines] for row in matrix.body]
    return _job_shop(matrix, routes, [[row[at] for at in times] for row in matrix.body])


def _step_columns(top: Sequence[str]) -> list[int]:
    steps = (at for at, heading in enumerate(top) if A_STEP.fullmatch(plain_name(heading)))
    return sorted(steps, key=lambda at: natural_order(plain_name(top[at])))


def _routes(times: Matrix, rows: Cells, sheets: str) -> Cells:
    """A row of machines for each job of `times`, whose layout the routes are taken to share."""
    top = [cell.text for cell in rows.pop(0)] if times.top else []
    rows = [row for row in rows if not is_summary(row[0].text)]
    if len(rows) != len(times.body):
        raise file_error(f"{sheets} have {len(times.body)} and {len(rows)} jobs; they must agree.")
    columns = list(range(len(rows[0])))
    if times.ids:
        key = next((at for at in columns if {row[at].text for row in rows} == {*times.ids}), None)
        if key is None:
            raise file_error(f"{sheets} must list the same jobs: {listed(times.ids)}.")
        by_id = {row[key].text: row for row in rows}
        rows = [by_id[name] for name in times.ids]
        columns.remove(key)
    if steps := [at for at in _step_columns(top) if at in columns]:
        if others := [top[at] for at in columns if at not in steps]:
            times.warnings.append(f"These columns were ignored: {listed(others)}.")
        columns = steps
    return [[row[at] for at in columns] for row in rows]


def _job_shop(matrix: Matrix, routes: Cells, durations: Cells) -> Draft:
    _refuse_stray_words([cell for route in routes for cell in route if cell.text])
    jobs: list[dict[str, Any]] = []
    for position, (route, times) in enumerate(zip(routes, durations, strict=True)):
        machines, times = ([cell for cell in cells if cell.text] for cells in (route, times))
        name = label(matrix.ids[position]) if matrix.ids else position
        if len(times) != len(machines) or route[: len(machines)] != machines:
            detail = f"Job {quote(name)} has {len(times)} times for {len(machines)} machines"
            raise file_error(f"{detail}, or a gap among them.", matrix.body[position][0].row)
        steps = zip(machines, times, strict=True)
        operations = [
            (cell_label(machine, "machine"), matrix.numbers.time(time)) for machine, time in steps
        ]
        jobs.append({"id": name, "operations": operations})
    return Draft({"jobs": jobs}, matrix.warnings, [row[0].row for row in matrix.body])


def _refuse_stray_words(machines: Sequence[Cell]) -> None:
    """Among numbered machines, a word such as n/a is a mistake and not one more machine."""
    words = [cell for cell in machines if isinstance(label(cell.text), str)]
    if 0 < len(words) < len(machines) / 10:
        text, *place = words[0]
        raise file_error(f"The machines are numbered, but this one is {quote(text)}.", *place)


def _holds_permutations(sheet: Grid) -> bool:
    lines = sheet.lines[1:]
    return len(lines) > 1 and any(
        len({tuple(sorted(line.texts[skipped:])) for line in lines}) == 1 for skipped in (0, 1)
    )
