"""A program written against release 0.1.0 keeps working: all that was true of it is still true."""

import json
from pathlib import Path

import pytest
from public_interface import command_facts, function_facts

RECORD = json.loads(Path(__file__).with_name("release-0.1.0.json").read_text())


@pytest.mark.parametrize("line", RECORD["commands"])
def test_a_released_command_keeps_its_flags_files_exit_code_and_json(line):
    assert set(RECORD["commands"][line]) - command_facts(line) == set()


@pytest.mark.parametrize("name", RECORD["functions"])
def test_a_released_function_keeps_its_arguments_and_what_it_returns(name):
    assert set(RECORD["functions"][name]) - function_facts(name) == set()
