"""The `hpts` command."""

import argparse
import sys
from importlib.metadata import version

from app.commands import serve, solve, work
from solver import InputError
from worker.supervisor import StartError

BAD_INPUT = 2  # as argparse has it
INTERRUPTED = 130


def main() -> None:
    parser = argparse.ArgumentParser(prog="hpts", description="Schedule job shops and flow shops.")
    parser.add_argument("--version", action="version", version=f"hpts {version('hpts')}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, command in (("serve", serve), ("worker", work), ("solve", solve)):
        subparser = commands.add_parser(
            name, help=command.__doc__, description=command.__doc__, allow_abbrev=False
        )
        subparser.set_defaults(run=command.run)
        command.add_arguments(subparser)
    arguments = parser.parse_args()
    try:
        arguments.run(arguments)
    except (InputError, StartError) as error:
        print(f"hpts: {error}", file=sys.stderr)
        sys.exit(BAD_INPUT if isinstance(error, InputError) else 1)
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
