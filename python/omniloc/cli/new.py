"""`new`. It imports what it needs when it runs, so that --help is instant."""

import argparse
import sys
from pathlib import Path

from omniloc.cli.terminal import (
    OK,
    Commands,
    say,
)
from omniloc.install.resources import SAMPLE_FOLDER
from omniloc.messages.problems import InputError
from omniloc.workbook.saving import check_output, replacing


def add_commands(commands: Commands) -> None:
    parser = commands.add_parser("new", help="write a workbook with the buttons")
    parser.add_argument("file", metavar="FILE.xlsm", type=Path)
    parser.add_argument(
        "--from", dest="source", metavar="CASE", type=Path, help="fill it from this case, not the sample"
    )
    parser.set_defaults(run=_new)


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
