"""The `omniloc` command. Each module here adds its commands to the parser."""

import argparse
import signal
import sys
from collections.abc import Sequence
from types import FrameType

from omniloc.cli import solve
from omniloc.cli.terminal import BAD_INPUT, FAILED, say
from omniloc.problems import InputError
from omniloc.version import __version__


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="omniloc", description="Choose warehouse sites, sizes and assignments for the highest NPV."
    )
    parser.add_argument("--version", action="version", version=f"omniloc {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in (solve,):
        module.add_commands(commands)
    arguments = parser.parse_args(argv)
    # Unwinding, as for Ctrl-C, is what stops CBC and removes half-written files.
    previous = signal.signal(signal.SIGTERM, _interrupt)
    try:
        code: int = arguments.run(arguments)
    except InputError as error:
        say(str(error))
        return BAD_INPUT
    except KeyboardInterrupt:
        say("Stopped.")
        return FAILED
    except BrokenPipeError:
        sys.stderr.close()
        return FAILED
    finally:
        signal.signal(signal.SIGTERM, previous)
    return code


def _interrupt(number: int, frame: FrameType | None) -> None:
    raise KeyboardInterrupt
