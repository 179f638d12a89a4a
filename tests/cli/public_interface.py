"""Uses everything that docs/commands.md offered in release 0.1.0, and describes what comes back.

Run with a release first on PYTHONPATH, it prints that release's record. Never rewrite a record.
"""

import inspect
import io
import json
import shlex
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import chdir, redirect_stderr, redirect_stdout
from pathlib import Path

import omniloc
from omniloc.cli import main

CASE = Path(__file__).parents[1] / "formats" / "format-1.xlsm"

COMMANDS = (
    "solve CASE",
    "solve CASE --json --method fast --set Years=3 --set 'Hurdle rate=10%'",
    "solve CASE --json --method literal --output out.xlsx",
    "solve CASE --json --set 'Min warehouses=9'",
    "solve CASE --json --set Years=none",
    "check CASE --set Years=3",
    "new plan.xlsm --from CASE",
    "sweep CASE --parameter Years --from 1 --to 3 --step 2 --json -o out.xlsx",
    "sweep CASE --to 1.6",
    "compare CASE --json",
    "air CASE --premium 5 --json",
    "calibrate CASE --from 2 --to 3 --step 0.5 --json",
    "alternatives CASE --margin 50% --most 2 --json",
    "regret CASE --parameter 'Market share factor' --from 2 --to 4 --step 2 --json",
    "estimate drivers CASE --columns 'Annual orders' --json",
    "estimate uplift CASE --share 25% --json",
    "estimate inventory CASE --capacity 600 --capacity 1000 --orders 1400 "
    "--fill-rate 80% --holding-rate 20% --json",
)
CALLS = {
    "sweep": ("Years", 1, 2, 1),
    "regret": ("Market share factor", 2, 4, 2),
    "compare": (),
    "calibrate": (2, 3, 1),
    "next_day_air": (5,),
    "alternatives": (0.5, 2),
}
# Objects under these keys are keyed by the user's own names.
_BY_NAME = ("opens",)


def keys(value, path=""):
    """Each key's path, with the kind of value that it holds."""
    if isinstance(value, dict):
        return {
            found
            for key, item in value.items()
            for found in keys(item, f"{path}.{'*' if path.endswith(_BY_NAME) else key}")
        }
    if isinstance(value, list):
        return {f"{path}[]"}.union(*(keys(item, f"{path}[]") for item in value))
    kinds = {bool: " boolean", int: " number", float: " number", str: " text", type(None): " null"}
    return {path + kinds[type(value)]}


def command_facts(line):
    words = [str(CASE) if word == "CASE" else word for word in shlex.split(line)]
    with (
        tempfile.TemporaryDirectory() as folder,
        chdir(folder),
        redirect_stdout(io.StringIO()) as printed,
        redirect_stderr(io.StringIO()),
    ):
        facts = {f"exits with {main(words)}", f"writes {sorted(path.name for path in Path().iterdir())}"}
    if not printed.getvalue():
        return facts | {"prints nothing"}
    document = json.loads(printed.getvalue())
    npvs = [round(run["npv"], 2) for run in document.get("runs", [document]) if run.get("npv") is not None]
    return facts | keys(document) | {f"finds {npvs}"}


def signature_facts(function):
    return {
        f"argument {'by keyword' if p.kind is p.KEYWORD_ONLY else n}: {p.name}"
        + ("" if p.default is p.empty else f"={p.default!r}")
        for n, p in enumerate(inspect.signature(function).parameters.values())
    }


def attribute_facts(value, label):
    return {f"{label}.{name}" for name in dir(value) if not name.startswith("_")}


def function_facts(name):
    function, case, heard = getattr(omniloc, name), omniloc.read(CASE, {"Years": 1}), []
    facts = signature_facts(function)
    if name == "read":
        try:
            omniloc.read(CASE, {"Years": "none"})
        except omniloc.InputError as error:
            facts |= attribute_facts(error.problems[0], "problem")
        parts = (case, case.parameters, case.markets[0], case.sites[0], case.sizes[0], case.stores[0])
        return facts.union(*(attribute_facts(part, type(part).__name__) for part in parts))
    if name == "solve":
        result = function(case, progress=heard.append)
        for table in ("warehouses", "assignments", "store_assignments"):
            facts |= {f"{table} column {column}" for column in getattr(result, table).columns}
        return facts | attribute_facts(result, "result") | keys(result.to_dict())
    if name in CALLS:
        with ThreadPoolExecutor(1) as executor:
            options = {} if name == "alternatives" else {"executor": executor}
            study = function(case, *CALLS[name], progress=heard.append, **options)
        facts |= attribute_facts(study, "study") | attribute_facts(study.runs[0], "run")
        facts |= {f"table column {column}" for column in study.table.columns}
        facts |= {f"detail {key}" for key in study.details} | attribute_facts(heard[0], "progress")
    return facts


if __name__ == "__main__":
    record = {
        "commands": {line: sorted(command_facts(line)) for line in COMMANDS},
        "functions": {name: sorted(function_facts(name)) for name in omniloc.__all__ if name[0] != "_"},
    }
    print(json.dumps(record, indent=0))
