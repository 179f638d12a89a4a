"""`solve`, `check` and `new`. Each imports what it needs when it runs, so that --help is instant."""

import argparse
import sys
from pathlib import Path

from omniloc.cli.output import finish, output_path
from omniloc.cli.terminal import (
    INFEASIBLE,
    OK,
    Commands,
    add_case_arguments,
    add_output_arguments,
    progress_bar,
    read_case,
    say,
)
from omniloc.install.resources import SAMPLE_FOLDER
from omniloc.messages.problems import InputError
from omniloc.workbook.saving import check_output, replacing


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

    parser = commands.add_parser("check", help="list every problem in the inputs, without solving")
    add_case_arguments(parser)
    parser.set_defaults(run=_check)

    parser = commands.add_parser("new", help="write a workbook with the buttons")
    parser.add_argument("file", metavar="FILE.xlsm", type=Path)
    parser.add_argument(
        "--from", dest="source", metavar="CASE", type=Path, help="fill it from this case, not the sample"
    )
    parser.set_defaults(run=_new)


def _solve(arguments: argparse.Namespace) -> int:
    from omniloc.studies.tasks import run_solve

    case = read_case(arguments)
    path = output_path(arguments, arguments.case, case.name, "results")
    with progress_bar() as progress:
        outcome = run_solve(case, progress, arguments.method)
    return finish(arguments, outcome, path, case)


def _check(arguments: argparse.Namespace) -> int:
    from omniloc.studies.tasks import check

    case = read_case(arguments)
    sentence, warnings, may_have_a_plan = check(case)
    for warning in warnings:
        say(f"Warning: {warning}")
    say(sentence)
    return OK if may_have_a_plan else INFEASIBLE


def _new(arguments: argparse.Namespace) -> int:
    from omniloc.inputs import read
    from omniloc.inputs.sheets.settings import read_button_settings
    from omniloc.inputs.tables.finding import open_source
    from omniloc.workbook.history_sheets import histories
    from omniloc.workbook.template import Template

    path, origin = arguments.file, arguments.source or SAMPLE_FOLDER
    check_output(path, ".xlsm", origin)
    if path.exists():
        raise InputError(f'"{path}" already exists, and may hold your inputs. Choose another name.')
    case, source = read(origin), open_source(origin)
    if case.scenario_problems:
        raise InputError(case.scenario_problems)
    template = Template(
        case,
        histories(source),
        read_button_settings(source),
        interpreter=sys.executable,
        is_sample=not arguments.source,
    )
    with replacing(path) as draft:
        draft.write_bytes(template.build())
    for warning in case.warnings:
        say(f"Warning: {warning}")
    say(f'Wrote "{path}". Open it in Excel and click Solve, or run: omniloc solve "{path}"')
    if arguments.source:
        say(f'Your own sheets, columns and formulas stay in "{origin}": only input values were copied.')
    if sys.platform == "darwin":
        say("Before the first click on a Mac, run once: xlwings runpython install")
    return OK
