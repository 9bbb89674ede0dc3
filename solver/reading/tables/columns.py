"""Which row heads a table of operations, and which column plays which role."""

import re

from solver.model.errors import quote
from solver.reading.cells.grid import Grid, Line
from solver.reading.cells.numbers import is_number
from solver.reading.draft import file_error, listed
from solver.reading.headings import candidates, is_attribute, is_unit, plain_name, unit_of

REQUIRED = ("job", "machine", "duration")
HEADER_WITHIN = 30  # rows; above it there may be a title and notes
MAX_COLUMNS = 500


def find_header(grid: Grid, mapping: dict[str, str]) -> int | None:
    """The row that names most of the needed columns, if it is that kind of table."""

    def score(index: int) -> int:
        roles = candidates(grid.lines[index].texts[:MAX_COLUMNS], mapping)
        needed = sum(role in roles for role in REQUIRED)
        if needed == 1 and "job" in roles and "step" in roles:  # a matrix has each job only once
            jobs = [line[roles["job"][0]].text for line in grid.lines[index + 1 :]]
            return int(len(set(jobs)) < len(jobs))
        return needed if needed > 1 else 0

    best = max(range(min(len(grid.lines), HEADER_WITHIN)), key=score)
    return best if score(best) else None


def name_columns(header: Line, body: list[Line], mapping: dict[str, str]) -> dict[str, int]:
    """The column of each role that the table has."""
    headings = header.texts[:MAX_COLUMNS]
    roles = candidates(headings, mapping)
    for role in (*mapping, *REQUIRED):
        if role not in roles:
            cause = f"is called {quote(mapping[role])}" if role in mapping else f"names the {role}"
            taken = {at for columns in roles.values() for at in columns}
            way_out = f"Name it as in columns={role}:{_likely(role, headings, body, taken)}"
            detail = f"No column {cause}. {way_out}. There are {listed(headings)}."
            raise file_error(detail, header.row)
    for role, columns in roles.items():
        if len(columns) > 1:
            rivals = [headings[at] for at in columns]
            way_out = f"Choose with columns={role}:HEADING"
            if len(set(rivals)) == 1:
                way_out = "Rename one, or put tables that stand side by side under each other"
            raise file_error(f"Any of {listed(rivals)} could be the {role}. {way_out}.", header.row)
    column_of = {role: columns[0] for role, columns in roles.items()}
    _refuse_mixed_units(header, body, column_of)
    return column_of


def _likely(role: str, headings: list[str], body: list[Line], taken: set[int]) -> str:
    """A heading to give as the example. People follow it, so it must not be a quantity or date."""
    for at, heading in enumerate(headings):
        is_free = heading and at not in taken and heading.isprintable()
        if not is_free or re.match("start|end|due", plain_name(heading)):
            continue
        holds_times = not is_attribute(heading) and any(is_number(n[at].text) for n in body[:20])
        if role != "duration" or holds_times:
            return heading[:60]
    return "HEADING"


def _refuse_mixed_units(header: Line, body: list[Line], column_of: dict[str, int]) -> None:
    times = (column_of[role] for role in ("duration", "release") if role in column_of)
    if len({unit_of(header[at].text) for at in times} - {None}) > 1:
        raise file_error("Durations and releases are in different units. Use one.", header.row)
    for at in [at for at, text in enumerate(header.texts[:MAX_COLUMNS]) if is_unit(text)][:3]:
        cells = {line[at].text: line[at] for line in reversed(body)}
        units = {unit: cell for text, cell in cells.items() if (unit := unit_of(f"({text})"))}
        if len(units) > 1:
            first, other, *_ = sorted(units.values(), key=lambda cell: cell.row)
            detail = f"This time is in {quote(other.text)}, but others are in {quote(first.text)}."
            raise file_error(f"{detail} Use one unit.", other.row, other.column)
