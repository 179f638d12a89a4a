"""Moved to cli/studies.py."""

from omniloc.cli.studies import add_commands as add_commands
