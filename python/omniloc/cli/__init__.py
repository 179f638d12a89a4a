"""The `omniloc` command. Each module here adds its commands to the parser."""

import argparse
import os
from collections.abc import Sequence

from omniloc.cli import check, estimate, new, solve, whatif
from omniloc.cli.endings import exit_code
from omniloc.version import __version__


def main(argv: Sequence[str] | None = None) -> int:
    # The arrays are too small to gain from threads, which would fight the parallel solves for cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    return exit_code(lambda: _run(argv))


def _run(argv: Sequence[str] | None) -> int:
    parser = argparse.ArgumentParser(
        prog="omniloc", description="Choose warehouse sites, sizes and assignments for the highest NPV."
    )
    parser.add_argument("--version", action="version", version=f"omniloc {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in (solve, check, new, whatif, estimate):
        module.add_commands(commands)
    arguments = parser.parse_args(argv)
    code: int = arguments.run(arguments)
    return code
