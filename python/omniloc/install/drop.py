"""Solves a workbook that was dropped on a script, and opens the results. It needs no macros."""

import os
import subprocess
import sys
from collections.abc import Callable, Sequence
from itertools import count
from pathlib import Path

from omniloc import cli


def open_file(path: Path) -> None:
    if sys.platform == "win32":
        os.startfile(path)
    else:
        subprocess.call(["open" if sys.platform == "darwin" else "xdg-open", path])


def main(arguments: Sequence[str], show: Callable[[Path], None] = open_file) -> int:
    if len(arguments) != 1 or not arguments[0]:
        print("Drop one saved omniloc workbook on this script.", file=sys.stderr)
        return 2
    source = Path(arguments[0]).absolute()
    # Earlier results may be open, or edited, so each run gets a new file.
    names = (f"{source.stem} results{f' {n}' if n > 1 else ''}.xlsx" for n in count(1))
    output = next(path for path in map(source.with_name, names) if not path.exists())
    code = cli.main(["solve", str(source), "-o", str(output)])
    if code == 0:
        show(output)
    return code


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
