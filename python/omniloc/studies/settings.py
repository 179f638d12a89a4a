"""A study's options as cells: the rows of Button settings, and flags held to the same rules."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from omniloc.inputs import schema
from omniloc.inputs.cells.grid import Source
from omniloc.inputs.description import LARGEST_NUMBER, Field
from omniloc.inputs.sheets.parse import parse
from omniloc.inputs.sheets.settings import read_button_settings, read_option
from omniloc.studies.description import CASE, Chosen, Description, Inputs, Option
from omniloc.studies.registry import descriptions


def field_of(option: Option, default: object = None) -> Field:
    return Field(
        option.name,
        option.kind,
        option.note,
        option.unit,
        default=option.shown(default),
        minimum=max(option.minimum, -LARGEST_NUMBER),
        maximum=min(option.maximum, LARGEST_NUMBER),
        positive=option.positive,
        decimals=option.decimals,
    )


def button_fields() -> tuple[Field, ...]:
    """The rows of Button settings."""
    rows = {option: default for study in descriptions() for option, default in study.settings.values()}
    return tuple(field_of(option, default) for option, default in rows.items() if option.has_row)


def button_settings(source: Source) -> dict[str, Any]:
    """The values on Button settings, by each row's attribute. A blank one is absent."""
    return read_button_settings(source, button_fields())


def options_from_sheet(study: Description[Chosen], source: Source) -> Chosen:
    """A study with no rows leaves the sheet unread, so that a mistake there does not stop it."""
    rows = {
        name: field_of(option).attribute for name, (option, _) in study.settings.items() if option.has_row
    }
    given = button_settings(source) if rows else {}
    return study.options(**{name: given[row] for name, row in rows.items() if row in given})


def options_from_flags(study: Description[Chosen], typed: Mapping[str, Any]) -> Chosen:
    """`typed` has the text of each flag that was given, by the name of its field."""
    values = {}
    for name, (option, _) in study.settings.items():
        if (text := typed.get(name)) is not None:
            if option.repeats:
                values[name] = tuple(argument(one, option, option.flag) for one in text)
            else:
                values[name] = argument(text, option, option.flag)
    return study.options(**values)


def argument(value: Any, option: Option, place: str) -> Any:
    """A value given to a command or a function. A problem with it names `place`."""
    return read_option(value, replace(field_of(option), required=True), place)


def inputs_of(source: Source) -> Inputs:
    return Inputs(lambda: source, lambda: parse(source))


def sheets_read(study: Description[Any]) -> tuple[str, ...]:
    """The names of the sheets whose change makes the study's results stale."""
    case = [s.name for s in (*schema.CASE_SHEETS, *schema.MATRIX_SHEETS) if s is not schema.SCENARIOS]
    names = [name for sheet in study.reads for name in (case if sheet == CASE else [sheet])]
    if any(option.has_row for option, _ in study.settings.values()):
        names.append(schema.BUTTON_SETTINGS.name)
    return tuple(dict.fromkeys(names))
