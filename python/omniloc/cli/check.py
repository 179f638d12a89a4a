"""`check`. It imports what it needs when it runs, so that --help is instant."""

import argparse

from omniloc.cli.terminal import (
    INFEASIBLE,
    OK,
    Commands,
    add_case_arguments,
    read_case,
    say,
)


def add_commands(commands: Commands) -> None:
    parser = commands.add_parser("check", help="list every problem in the inputs, without solving")
    add_case_arguments(parser)
    parser.set_defaults(run=_check)


def _check(arguments: argparse.Namespace) -> int:
    from omniloc.solving.checking import check

    case = read_case(arguments)
    sentence, warnings, may_have_a_plan = check(case)
    for warning in warnings:
        say(f"Warning: {warning}")
    say(sentence)
    return OK if may_have_a_plan else INFEASIBLE
