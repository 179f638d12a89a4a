"""Moved to cli/studies.py."""


def add_commands(commands: object) -> None:
    pass
