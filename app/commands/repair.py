"""Open a damaged data folder again, with all the jobs that were stored before the damage."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from app.settings import Settings
from worker.data_folder import repair


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--data-dir", type=Path, metavar="DIR", help="as for hpts serve")


def run(arguments: Namespace) -> None:
    folder = (arguments.data_dir or Settings.from_environment().data_dir).expanduser().resolve()
    if copy := repair(folder):
        print(f"Repaired. What was stored after the damage is now only in {copy}.")
    else:
        print(f"The log in {folder} is whole. If the server does not start, restore a backup.")
