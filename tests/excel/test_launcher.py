"""The launcher macro, run by pyOpenVBA's interpreter against a stand-in for xlwings."""

import pytest
from pyopenvba.apps.excel import ExcelApplication

from omniloc.workbook import macros

STAND_IN = """
Public Function RunPython(command As String)
    Worksheets("Start").Range("Z1").Value = command
    {python}
End Function
Public Function GetConfig(key As String)
    GetConfig = "python.exe"
End Function
Public Function FileExists(path As String) As Boolean
    FileExists = {installed}
End Function
Public Sub Prepare()
    Worksheets(1).Name = "Start"
    Worksheets.Add.Name = "omniloc"
    Worksheets.Add.Name = "xlwings.conf"
    {prepare}
End Sub
"""
STATE = 'Worksheets("omniloc").Range("B4").Value'


def click(
    python=f'{STATE} = "done"', installed=True, prepare="", system="Windows (64-bit) NT 10.00", answer=None
):
    app = ExcelApplication()
    app.add_workbook()
    app.add_module(STAND_IN.format(python=python, installed=installed, prepare=prepare), name="xlwings")
    app.add_module(
        macros.modules()["Launcher"].replace("Application.OperatingSystem", f'"{system}"'), name="Launcher"
    )
    app.run("Prepare")
    if answer:
        app.answer_dialogs(answer)
    app.run("Solve")
    command = app.evaluate('Worksheets("Start").Range("Z1").Value & ""')
    return command, app.evaluate(f'{STATE} & ""'), " ".join(dialog[1] for dialog in app.dialogs)


def test_a_click_calls_the_stable_entry_point():
    assert click() == ("import omniloc.excel;omniloc.excel.run('solve')", "done", "")


def test_on_a_mac_python_is_left_running():
    assert click(python="", installed=False, system="Macintosh (Intel) Version 15")[1:] == ("asked", "")


@pytest.mark.parametrize(
    ("options", "started", "words"),
    [
        ({"installed": False}, False, "Python is not set up"),
        ({"python": ""}, True, "Python did not start"),
        ({"python": 'Err.Raise 70, , "Permission denied"'}, True, "could not run (Permission denied)"),
        ({"prepare": 'Worksheets("Start").Protect'}, False, '"Start" is protected'),
        (
            {"prepare": 'Worksheets("xlwings.conf").Name = "x"'},
            False,
            '"xlwings.conf" was deleted or renamed',
        ),
    ],
)
def test_a_failure_gives_a_sentence_and_frees_the_buttons(options, started, words):
    command, state, said = click(**options)
    assert (bool(command), state in ("", "done")) == (started, True)
    assert words in said


@pytest.mark.parametrize(("answer", "started"), [(7, False), (6, True)])
def test_a_second_click_asks_first(answer, started):
    command, _, said = click(prepare=f'{STATE} = "running"', answer=answer)
    assert "has not finished" in said
    assert bool(command) == started
