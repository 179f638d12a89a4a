"""`solve`. It imports what it needs when it runs, so that --help is instant."""

import argparse

from omniloc.cli.output import finish, output_path
from omniloc.cli.terminal import (
    Commands,
    add_case_arguments,
    add_output_arguments,
    progress_bar,
    read_case,
)


def add_commands(commands: Commands) -> None:
    parser = commands.add_parser("solve", help="find the best plan, and prove it")
    add_case_arguments(parser)
    add_output_arguments(parser)
    parser.add_argument(
        "--method",
        choices=["fast", "literal"],
        default="fast",
        help="literal is the program as the paper prints it",
    )
    parser.set_defaults(run=_solve)


def _solve(arguments: argparse.Namespace) -> int:
    from omniloc.studies.tasks import run_solve

    case = read_case(arguments)
    path = output_path(arguments, arguments.case, case.name, "results")
    with progress_bar() as progress:
        outcome = run_solve(case, progress, arguments.method)
    return finish(arguments, outcome, path, case)
