"""Solve a file in this process, with no server."""

import json
import os
import signal
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from threading import Event
from typing import Any

from solver import InputError, Problem, Result, solve
from solver.landscapes.kinds import kind_of
from solver.model.errors import Fault
from solver.model.objectives import objective_of
from solver.model.options import Options
from solver.reading.hints import Hints
from solver.reading.json_text import parse_json
from solver.writing import wording
from solver.writing.gantt import gantt_svg
from solver.writing.schedule_csv import schedule_csv
from solver.writing.workbooks.schedule import schedule_xlsx

CLEAR_LINE = "\r\x1b[K"
UNWRAPPED = "\x1b[?7l{}\x1b[?7h"  # a line that wrapped could not be cleared
SHOWN_JOBS, SHOWN_LATE_JOBS = 30, 5
TABLES = {".csv": schedule_csv, ".xlsx": schedule_xlsx}
NOT_WRITTEN = ".xls", ".png", ".pdf"
NOT_A_CHART = *NOT_WRITTEN, ".xlsx"


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "files",
        nargs="+",
        metavar="file",
        help="JSON, CSV, xlsx or a benchmark file, or several linked tables; - is standard input",
    )
    parser.add_argument(
        "--output", type=Path, metavar="FILE", help="write JSON or, by its ending, .csv or .xlsx"
    )
    parser.add_argument("--gantt", type=Path, metavar="FILE", help="write a Gantt chart as SVG")
    for title, model in (("options of the search", Options), ("how to read the file", Hints)):
        group = parser.add_argument_group(title)
        for name, field in model.model_fields.items():
            group.add_argument(_flag(name), metavar="VALUE", help=field.description)


def run(arguments: Namespace) -> None:
    given = {name: value for name, value in vars(arguments).items() if value is not None}
    options = {name: _value(given[name]) for name in Options.model_fields if name in given}
    hints = {name: given[name] for name in Hints.model_fields if name in given}
    try:
        Options().updated(options)
    except InputError as error:
        raise InputError(*map(_at_flag, error.faults)) from None
    problem = _read(arguments.files, hints)
    for path, refused in ((arguments.output, NOT_WRITTEN), (arguments.gantt, NOT_A_CHART)):
        if path:
            _check_writable(path, refused, arguments.files)
    result = _solve(problem, options)
    answer = json.dumps({"name": problem.name, "type": problem.type, **result.to_dict()}) + "\n"
    if arguments.output:
        write = TABLES.get(arguments.output.suffix.lower())
        arguments.output.write_bytes(write(problem, result) if write else answer.encode())
    if arguments.gantt:
        arguments.gantt.write_text(gantt_svg(problem, result), encoding="utf-8")
    for warning in result.warnings:
        print(f"warning: {warning}", file=sys.stderr)
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # `| head` is no error
    sys.stdout.write(_summary(problem, result) if sys.stdout.isatty() else answer)


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _at_flag(fault: Fault) -> Fault:
    option = (fault.pointer or "").removeprefix("/options/")
    return Fault(fault.detail, _flag(option.replace("/", " ")))


def _value(text: str) -> Any:
    """A flag's value as JSON has it; what is not JSON is left for validation to name."""
    with suppress(ValueError):
        return int(text)
    with suppress(ValueError):
        return float(text)
    return parse_json(text) if text.startswith("{") else text


def _read(names: list[str], hints: dict[str, str]) -> Problem:
    if names.count("-") > 1:
        raise InputError(Fault("Standard input can be read only once."))
    try:
        return Problem.read([sys.stdin.buffer if name == "-" else name for name in names], **hints)
    except OSError as error:
        name = error.filename or "the input"
        raise InputError(Fault(f"Cannot read {name}: {error.strerror}.")) from None


def _check_writable(path: Path, refused: tuple[str, ...], sources: list[str]) -> None:
    """Before the search, so that its result is not lost to a typing error."""
    if path.suffix.lower() in refused:
        raise InputError(
            Fault(f"Cannot write {path}: schedules are .json, .csv or .xlsx, and charts .svg.")
        )
    if any(path.resolve() == Path(source).resolve() for source in sources):
        raise InputError(Fault(f"Cannot write {path}: it is the input."))
    if path.is_dir() or not os.access(path if path.exists() else path.parent, os.W_OK):
        raise InputError(Fault(f"Cannot write {path}: no such folder, or no permission."))


def _solve(problem: Problem, options: dict[str, Any]) -> Result:
    from solver.landscapes.warm_up import warm_up, when_slow

    def show(line: str) -> None:
        if sys.stderr.isatty():
            print(CLEAR_LINE + UNWRAPPED.format(line), end="", file=sys.stderr, flush=True)

    def on_progress(best: Result) -> None:
        notes = filter(None, (wording.standing(best), wording.punctuality(best)))
        show(f"{', '.join(notes)}, at {best.solve_seconds:.1f} s. Ctrl-C keeps it.")

    with when_slow(lambda: show("Compiling the solver, only this once…")):
        warm_up(kind_of(problem, objective_of(problem, problem.options.updated(options))))
    stop = Event()
    signal.signal(signal.SIGINT, lambda *_: stop.set())
    listener = on_progress if sys.stderr.isatty() else None
    result = solve(problem, on_progress=listener, stop=stop, **options)
    show("")
    return result


def _summary(problem: Problem, result: Result) -> str:
    kind, reason = problem.type.replace("_", " "), str(result.stop_reason).replace("_", " ")
    lines = [f"{wording.standing(result)}."]
    if ending := wording.ending(problem, result):
        lines.append(f"The plan {ending}.")
    lines += _lateness(problem, result)
    lines.append(
        f"A {kind} of {wording.size(problem)}; "
        f"the search ended after {result.solve_seconds:.2f} s ({reason})."
    )
    if result.sequence:
        more = ", …" if len(result.sequence) > SHOWN_JOBS else ""
        lines.append(f"Order: {', '.join(map(wording.shown, result.sequence[:SHOWN_JOBS]))}{more}")
    return "\n".join([*lines, "For the schedule, add --output FILE or --gantt FILE, or pipe it.\n"])


def _lateness(problem: Problem, result: Result) -> Iterator[str]:
    late = wording.late_jobs(result)
    if punctuality := wording.punctuality(result):
        yield punctuality.capitalize() + (":" if late else ".")
    for each in late[:SHOWN_LATE_JOBS]:
        by, due = (
            wording.length(problem, each.tardiness or 0),
            wording.instant(problem, each.due or 0),
        )
        yield f"  {wording.shown(each.job)} by {by}, due {due}"
    if len(late) > SHOWN_LATE_JOBS:
        yield f"  and {len(late) - SHOWN_LATE_JOBS:,} more"
