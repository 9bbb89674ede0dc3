"""Write a workbook of a small factory, to solve as it is or to fill with your own."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from solver.model.errors import Fault, InputError
from solver.writing.workbooks.template import template_xlsx


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, help="a new file, ending in .xlsx")


def run(arguments: Namespace) -> None:
    path: Path = arguments.file
    if path.suffix.lower() != ".xlsx":
        raise InputError(Fault(f"Cannot write {path}: the template is an .xlsx file."))
    content = template_xlsx()
    try:
        with path.open("xb") as file:  # one that exists may have been filled in
            file.write(content)
    except OSError as error:
        raise InputError(Fault(f"Cannot write {path}: {error.strerror}.")) from None
