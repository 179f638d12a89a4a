"""`sweep`, `compare`, `air`, `calibrate`, `alternatives` and `regret`."""

import argparse

from omniloc.cli.output import finish, output_path
from omniloc.cli.terminal import (
    Commands,
    add_case_arguments,
    add_output_arguments,
    given,
    progress_bar,
    read_case,
)

# Each option's flag, its name on the Button settings sheet, its placeholder and its help.
_RANGE = (
    ("--from", "sweep_from", "A", "the first value (1.5 for F)"),
    ("--to", "sweep_to", "B", "the last value (4.0 for F)"),
    ("--step", "sweep_step", "S", "the step (0.1 for F)"),
)
_SWEEP = (
    ("--parameter", "sweep_parameter", "NAME", "any numeric parameter (default: Market share factor)"),
    *_RANGE,
)
_COMMANDS = {
    "sweep": ("solve once for each value of a parameter", _SWEEP),
    "compare": ("set the optimum, today's network and each scenario side by side", ()),
    "air": (
        "price next-day air from today's network",
        (("--premium", "air_premium", "DOLLARS", "for each order (default: 20)"),),
    ),
    "calibrate": ("find the Market share factor that best fits Actual orders", _RANGE),
    "alternatives": (
        "list the best networks near the optimum",
        (
            ("--margin", "alternatives_margin", "SHARE", "how far below the optimum (default: 1%%)"),
            ("--most", "most_alternatives", "N", "how many networks, the optimum included (default: 10)"),
        ),
    ),
    "regret": ("find the network that loses least across a sweep", _SWEEP),
}


def add_commands(commands: Commands) -> None:
    for action, (purpose, options) in _COMMANDS.items():
        parser = commands.add_parser(action, help=purpose)
        add_case_arguments(parser)
        for flag, name, placeholder, explanation in options:
            parser.add_argument(flag, dest=name, metavar=placeholder, help=explanation)
        add_output_arguments(parser)
        parser.set_defaults(run=_run, action=action)


def _run(arguments: argparse.Namespace) -> int:
    from omniloc.studies.tasks import run_study

    case = read_case(arguments)
    path = output_path(arguments, arguments.case, case.name, arguments.action)
    with progress_bar() as progress:
        outcome = run_study(arguments.action, case, given(arguments), progress)
    return finish(arguments, outcome, path, case)
