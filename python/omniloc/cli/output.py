"""The ending that every command with a result shares: the workbook, the JSON and the exit code."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from omniloc.cli.terminal import FAILED, INFEASIBLE, OK, print_json, say
from omniloc.workbook.saving import check_output

if TYPE_CHECKING:
    from omniloc.report.layout import Report
    from omniloc.studies.description import Outcome

_EXIT_CODES = {"optimal": OK, "feasible": OK, "infeasible": INFEASIBLE, "no_plan": FAILED}


def output_path(arguments: argparse.Namespace, source: Path, name: str, ending: str) -> Path | None:
    """Where the workbook goes, tested before the work starts. None with --json and no -o."""
    path: Path | None = arguments.output or (None if arguments.json else Path(f"{name} {ending}.xlsx"))
    if path:
        check_output(path, ".xlsx", source)
    return path


def finish(arguments: argparse.Namespace, report: "Report", outcome: "Outcome", path: Path | None) -> int:
    """The file comes first, so that a terminal that has gone away does not cost the finished work."""
    sentences = [*(f"Warning: {warning}" for warning in outcome.warnings), *outcome.sentences]
    if path and outcome.contents is not None:
        from omniloc.workbook.results import write_results

        write_results(path, report, outcome.contents, outcome.case)
        sentences.append(f'Wrote "{path}".')
    if arguments.json:
        print_json(outcome.document)
    for sentence in sentences:
        say(sentence)
    return FAILED if outcome.interrupted else _EXIT_CODES[outcome.status]
