"""`estimate drivers`, `estimate uplift` and `estimate inventory`."""

import argparse
from pathlib import Path

from omniloc.cli.output import finish, output_path
from omniloc.cli.terminal import Commands, add_output_arguments, given, progress_bar


def add_commands(commands: Commands) -> None:
    estimates = commands.add_parser("estimate", help="estimate inputs from your own history")
    kinds = estimates.add_subparsers(title="estimates", metavar="WHAT", required=True)

    def add(action: str, purpose: str) -> argparse.ArgumentParser:
        parser = kinds.add_parser(action, help=purpose)
        parser.add_argument(
            "file", metavar="FILE", type=Path, help="a workbook, one CSV file or a folder of them"
        )
        add_output_arguments(parser)
        parser.set_defaults(run=_run, action=action)
        return parser

    parser = add("drivers", "what explains Actual orders by market")
    parser.add_argument(
        "--columns", dest="driver_columns", metavar="A,B", help="numeric columns, with commas between"
    )
    parser = add("uplift", "what a first store adds online")
    parser.add_argument(
        "--share", dest="share_before_a_store", metavar="SHARE", help="the market share before a store"
    )
    parser = add("inventory", "the SKUs and investment for each size")
    parser.add_argument(
        "--capacity",
        action="append",
        metavar="ORDERS",
        help="a size, in place of those on Costs; may be repeated",
    )
    parser.add_argument(
        "--orders", dest="orders_in_sku_history", metavar="N", help="the orders a year behind the history"
    )
    parser.add_argument(
        "--fill-rate", metavar="SHARE", help="the least share of units to ship from stock (default: 90%%)"
    )
    parser.add_argument("--holding-rate", metavar="SHARE", help="in place of the parameter")


def _run(arguments: argparse.Namespace) -> int:
    from omniloc.inputs import schema
    from omniloc.inputs.sheets.settings import read_option
    from omniloc.inputs.tables.finding import open_source
    from omniloc.studies.tasks import run_estimate

    fields = {field.attribute: field for field in schema.BUTTON_FIELDS + schema.PARAMETER_FIELDS}
    options = {
        name: read_option(text, fields[name], "Option")
        for name, text in given(arguments).items()
        if name in fields
    }
    sizes = getattr(arguments, "capacity", None) or ()
    options["capacities"] = [read_option(text, schema.COSTS["capacity"], "--capacity") for text in sizes]
    source = open_source(arguments.file)
    path = output_path(arguments, arguments.file, source.name, arguments.action)
    with progress_bar() as progress:
        outcome = run_estimate(arguments.action, source, options, progress)
    return finish(arguments, outcome, path, None)
