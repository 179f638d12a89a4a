import os
import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path
from types import SimpleNamespace

import pytest
from hatchling.build import build_wheel
from packaging.requirements import Requirement
from sheets import save_xlsx, tiny_sheets

from omniloc.install import drop, environment, selftest
from omniloc.solver.programs import process
from omniloc.workbook.macros import INSTALLED


@pytest.fixture
def steps(monkeypatch):
    """Records the commands, and runs none, so that the tests need no network."""
    commands = []
    monkeypatch.setattr(environment, "_works", lambda _: True)
    monkeypatch.setattr(
        subprocess, "call", lambda command, **_: commands.append(" ".join(map(str, command))) or 0
    )
    return commands


def test_the_shipped_workbook_looks_where_set_up_installs():
    for platform, key, home in (
        ("win32", "INTERPRETER_WIN", "%USERPROFILE%"),
        ("darwin", "INTERPRETER_MAC", "$HOME"),
    ):
        python = environment.interpreter(environment.user_environment(), platform)
        assert Path(INSTALLED[key].replace("\\", "/").replace(home, str(Path.home()))) == python


@pytest.mark.parametrize("platform", ["win32", "darwin"])
def test_set_up_installs_pins_then_proves_itself(steps, tmp_path, platform):
    environment.set_up(tmp_path, platform)
    assert steps[0].endswith("requirements.txt")
    assert "--no-deps" in steps[1]
    assert any("runpython install" in step for step in steps) == (platform == "darwin")
    assert steps[-1].endswith("-P -m omniloc.install.selftest")


def test_the_proof_runs_as_set_up_starts_it():
    done = subprocess.run(
        [sys.executable, "-P", "-m", "omniloc.install.selftest"], capture_output=True, text=True
    )
    assert (done.returncode, done.stdout[:14]) == (0, "Set-up is fine")


@pytest.mark.parametrize(("number", "cure"), [(86, "--install-rosetta"), (13, "Ask IT to allow")])
def test_a_cbc_that_cannot_start_gets_a_cure(monkeypatch, capsys, number, cure):
    def refuse(*_, **__):
        raise OSError(number, "refused")

    monkeypatch.setattr(subprocess, "Popen", refuse)
    monkeypatch.setattr(process, "sys", SimpleNamespace(platform="darwin"))
    assert selftest.main() == 1
    assert cure in capsys.readouterr().err


@pytest.mark.parametrize(
    ("machine", "darwin", "wanted"),
    [("arm64", release, release >= 24) for release in range(21, 27)] + [("x86_64", 24, False)],
)
def test_a_native_cbc_is_asked_for_only_where_it_has_a_wheel(machine, darwin, wanted):
    mac = {
        "sys_platform": "darwin",
        "platform_machine": machine,
        "platform_version": f"Darwin Kernel Version {darwin}.6.0: root:xnu",
    }
    project = tomllib.loads((environment.CHECKOUT / "pyproject.toml").read_text())["project"]
    lines = project["dependencies"] + (environment.CHECKOUT / "requirements.txt").read_text().splitlines()
    markers = [Requirement(line).marker for line in lines if line.startswith("cbcbox")]
    assert [marker.evaluate(mac) for marker in markers] == [wanted, wanted]


def test_a_failed_step_says_what_to_do(steps, monkeypatch, capsys):
    monkeypatch.setattr(subprocess, "call", lambda *_, **__: 1)
    assert environment.main(["setup"]) == 1
    assert "Check the internet connection" in capsys.readouterr().err


def test_set_up_needs_only_the_standard_library():
    code = "import omniloc.install.environment"
    assert subprocess.call([sys.executable, "-S", "-c", code], cwd=environment.CHECKOUT / "python") == 0


def test_a_dropped_workbook_is_solved_beside_itself(tmp_path):
    (folder := tmp_path / "Zoë's plans").mkdir()
    path, opened = save_xlsx(folder / "plan 1.xlsx", tiny_sheets()), []
    assert [drop.main([str(path)], opened.append) for _ in range(2)] == [0, 0]
    assert opened == [folder / "plan 1 results.xlsx", folder / "plan 1 results 2.xlsx"]
    assert (
        drop.main([""], opened.append),
        drop.main([str(folder / "gone.xlsx")], opened.append),
        len(opened),
    ) == (2, 2, 2)


def test_a_wheel_works_away_from_the_checkout(tmp_path, monkeypatch):
    monkeypatch.chdir(environment.CHECKOUT)
    with zipfile.ZipFile(tmp_path / build_wheel(str(tmp_path))) as wheel:
        wheel.extractall(tmp_path / "site")
    code = (
        "import omniloc.cli as c; assert 'site' in c.__file__; "
        "exit(c.main(['new', 'plan.xlsm']) or c.main(['solve', 'plan.xlsm']))"
    )
    subprocess.run(
        [sys.executable, "-c", code], cwd=tmp_path, env=os.environ | {"PYTHONPATH": "site"}, check=True
    )
    assert (tmp_path / "plan results.xlsx").exists()
