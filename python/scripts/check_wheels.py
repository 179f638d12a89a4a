"""Asks pip, by dry runs, whether set-up would find every wheel on each system. It needs the network,
and a current pip: an old one tests each wheel against the Python that it runs on.

python python/scripts/check_wheels.py [SYSTEM ...] [--python 3.11 3.15]
"""

import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

REQUIREMENTS = Path(__file__).resolve().parents[2] / "requirements.txt"
PYTHONS = ("3.11", "3.12", "3.13", "3.14", "3.15")
# pip's name for the platform, sys.platform, platform.machine() and, on a Mac, Darwin's version.
SYSTEMS = {
    "windows": ("win_amd64", "win32", "AMD64", 0),
    "windows-arm": ("win_arm64", "win32", "ARM64", 0),
    "apple-silicon": ("macosx_15_0_arm64", "darwin", "arm64", 24),
    "apple-silicon-12": ("macosx_12_0_arm64", "darwin", "arm64", 21),
    "intel-mac": ("macosx_12_0_x86_64", "darwin", "x86_64", 21),
}


def marker_values(system: str, python: str) -> dict[str, str]:
    _, platform, machine, darwin = SYSTEMS[system]
    return {
        "sys_platform": platform,
        "os_name": "posix" if darwin else "nt",
        "platform_system": "Darwin" if darwin else "Windows",
        "platform_machine": machine,
        "platform_release": f"{darwin}.6.0" if darwin else "11",
        "platform_version": f"Darwin Kernel Version {darwin}.6.0: root:xnu" if darwin else "10.0.26100",
        "python_version": python,
        "python_full_version": f"{python}.0",
        "extra": "",
    }


def applying(lines: list[str], values: dict[str, str]) -> dict[str, Requirement]:
    """pip would evaluate the markers for this machine, whatever platform it is asked about."""
    parsed = [Requirement(text) for line in lines if (text := line.partition("#")[0].strip())]
    return {canonicalize_name(r.name): r for r in parsed if not r.marker or r.marker.evaluate(values)}


def faults(system: str, python: str) -> list[str]:
    values = marker_values(system, python)
    pins = applying(REQUIREMENTS.read_text().splitlines(), values)
    with tempfile.TemporaryDirectory() as target:
        options = "install --quiet --dry-run --no-deps --only-binary=:all: --report -"
        options += f" --platform {SYSTEMS[system][0]} --python-version {python}"
        wanted = [f"{pin.name}{pin.specifier}" for pin in pins.values()]
        command = [sys.executable, "-m", "pip", *options.split(), "--target", target, *wanted]
        done = subprocess.run(command, capture_output=True, encoding="utf-8")
    if done.returncode:
        return done.stderr.strip().splitlines()[-1:]
    found = {
        canonicalize_name(w["metadata"]["name"]): w["metadata"] for w in json.loads(done.stdout)["install"]
    }
    return [
        f"{owner} needs {need}, which is not pinned so"
        for owner, metadata in found.items()
        for name, need in applying(metadata.get("requires_dist", []), values).items()
        if name not in found or found[canonicalize_name(name)]["version"] not in need.specifier
    ]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("systems", nargs="*", default=list(SYSTEMS), help=", ".join(SYSTEMS))
    parser.add_argument("--python", nargs="+", default=PYTHONS)
    arguments = parser.parse_args()
    failed = False
    for system in arguments.systems:
        for python in arguments.python:
            found = faults(system, python)
            print(f"{system}, Python {python}: {'; '.join(found) or 'every wheel found'}", flush=True)
            failed |= bool(found)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
