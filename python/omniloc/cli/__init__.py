"""The `omniloc` command. Each module here adds its commands to the parser."""

import argparse
import os
import signal
import sys
from collections.abc import Sequence
from types import FrameType

from omniloc.cli import check, estimate, new, solve, whatif
from omniloc.cli.terminal import BAD_INPUT, FAILED, say
from omniloc.messages.problems import InputError, SolverError
from omniloc.version import __version__


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="omniloc", description="Choose warehouse sites, sizes and assignments for the highest NPV."
    )
    parser.add_argument("--version", action="version", version=f"omniloc {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in (solve, check, new, whatif, estimate):
        module.add_commands(commands)
    arguments = parser.parse_args(argv)
    # The arrays are too small to gain from threads, which would fight the parallel solves for cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Unwinding, as for Ctrl-C, is what stops CBC and removes half-written files.
    previous = signal.signal(signal.SIGTERM, _interrupt)
    try:
        code: int = arguments.run(arguments)
    except InputError as error:
        say(str(error))
        return BAD_INPUT
    except SolverError as error:
        say(str(error))
        return FAILED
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
