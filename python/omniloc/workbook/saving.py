"""Where a workbook may be written, and writing it whole or not at all."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from omniloc.messages.problems import InputError


def check_output(path: Path, suffix: str, source: Path | None) -> None:
    """Raise InputError now, before any time is spent on a solve."""
    try:
        if source and path.exists() and source.exists() and path.samefile(source):
            raise InputError(f'"{path}" is the input, which is never written over. Choose another name.')
        if path.is_dir():
            raise InputError(f'"{path}" is a folder. Give a file name that ends in {suffix}.')
        if path.suffix.lower() != suffix:
            raise InputError(f'"{path}" must end in {suffix}.')
        if not path.parent.is_dir():
            raise InputError(f'The folder "{path.parent}" does not exist. Make it, or choose another.')
        if path.exists():
            # Windows refuses to open a file that Excel has. Elsewhere, the only sign is a lock file.
            locks = (f"~${path.name}", f".~lock.{path.name}#")
            if os.name != "nt" and any(path.with_name(lock).exists() for lock in locks):
                raise InputError(
                    f'"{path}" is open in Excel or another program. Close it, or choose another name.'
                )
            path.open("r+b").close()
        tempfile.TemporaryFile(dir=path.parent).close()
    except OSError as error:
        raise _unwritable(path, error) from error


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A draft beside `path`, which takes its place only once it is complete."""
    draft = path.with_name(f".omniloc-{os.getpid()}.tmp")
    try:
        yield draft
        draft.replace(path)
    except OSError as error:
        raise _unwritable(path, error) from error
    finally:
        draft.unlink(missing_ok=True)


def _unwritable(path: Path, error: OSError) -> InputError:
    return InputError(
        f'"{path}" cannot be written: {error.strerror}. '
        "If it is open in Excel, close it, or choose another name."
    )
