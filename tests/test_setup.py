import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from hatchling.build import build_wheel
from sheets import save_xlsx, tiny_sheets

from omniloc import drop, environment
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
    assert "self_test()" in steps[-1]


def test_a_failed_step_says_what_to_do(steps, monkeypatch, capsys):
    monkeypatch.setattr(subprocess, "call", lambda *_, **__: 1)
    assert environment.main(["setup"]) == 1
    assert "Check the internet connection" in capsys.readouterr().err


def test_set_up_needs_only_the_standard_library():
    code = "import omniloc.environment"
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
