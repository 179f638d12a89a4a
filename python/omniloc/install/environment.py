"""Makes the private environments that omniloc runs in. It uses the standard library alone."""

import hashlib
import subprocess
import sys
import venv
from collections.abc import Sequence
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[3]


class SetupError(Exception):
    """The text says what to do."""


def user_environment() -> Path:
    """Not under AppData, where the Microsoft Store's Python keeps files that Excel cannot see."""
    return Path.home() / ".omniloc" / "env"


def interpreter(environment: Path, platform: str = sys.platform) -> Path:
    return environment / "Scripts" / "python.exe" if platform == "win32" else environment / "bin" / "python"


def main(arguments: Sequence[str]) -> int:
    try:
        if list(arguments) == ["setup"]:
            set_up(user_environment())
            return 0
        if arguments[:1] and arguments[0] == "test":
            python = prepare(CHECKOUT / ".venv", "requirements-dev.txt")
            return subprocess.call([python, "-m", "pytest", "-n", "auto", *arguments[1:]], cwd=CHECKOUT)
        return subprocess.call([prepare(CHECKOUT / ".venv", "requirements.txt"), "-m", "omniloc", *arguments])
    except SetupError as error:
        print(error, file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 1


def prepare(environment: Path, requirements: str) -> Path:
    """An environment that runs the checkout's own code. It is reused until the pins change."""
    pins = b"".join(path.read_bytes() for path in sorted(CHECKOUT.glob("requirements*.txt")))
    marker = environment / f"{requirements}-{hashlib.sha256(pins + bytes(CHECKOUT)).hexdigest()[:16]}"
    if not marker.exists() or not interpreter(environment).exists():
        _install(environment, requirements, "--editable", str(CHECKOUT))
        marker.touch()
    return interpreter(environment)


def set_up(environment: Path, platform: str = sys.platform) -> None:
    """Install a copy of omniloc that does not depend on the checkout staying where it is."""
    _install(environment, "requirements.txt", "--force-reinstall", str(CHECKOUT))
    python = interpreter(environment)
    if platform == "darwin":
        _step(
            "Connecting Excel to Python",
            [python.with_name("xlwings"), "runpython", "install"],
            "Run the set-up again.",
        )
    _step(
        "Solving a test case",
        # -P, or a script started in the checkout would prove that code and not the installed copy.
        [python, "-P", "-m", "omniloc.install.selftest"],
        f"If no cure is given above, ask IT whether programs may run from {environment}.",
    )
    print("Now open workbook/omniloc.xlsm, and click Check setup.", file=sys.stderr)


def _install(environment: Path, requirements: str, *package: str) -> None:
    python = interpreter(environment)
    if not _works(python):
        print(f"Making a private Python environment in {environment} ...", file=sys.stderr)
        try:
            venv.create(environment, with_pip=True, clear=True, symlinks=sys.platform != "win32")
        except (OSError, subprocess.CalledProcessError, SystemExit) as error:
            raise SetupError(
                f"The environment could not be made ({error}). "
                "Close Excel, and try again. On Debian or Ubuntu, install python3-venv."
            ) from error
    pip: list[str | Path] = [python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    cure = (
        "Check the internet connection, close Excel, and try again. "
        "Behind a company proxy, ask IT for pip's settings."
    )
    _step(
        "Installing the pinned libraries, which can take a few minutes",
        [*pip, "-r", CHECKOUT / requirements],
        cure,
    )
    _step("Installing omniloc", [*pip, "--no-deps", *package], cure)


def _works(python: Path) -> bool:
    """False too when the Python that the environment was made from has been removed."""
    try:
        return subprocess.run([python, "-m", "pip", "--version"], capture_output=True).returncode == 0
    except OSError:
        return False


def _step(doing: str, command: Sequence[str | Path], cure: str) -> None:
    print(f"{doing} ...", file=sys.stderr)
    # Standard output is kept clear for a command's JSON.
    if subprocess.call(command, stdout=2):
        raise SetupError(f"That step failed. {cure}")
