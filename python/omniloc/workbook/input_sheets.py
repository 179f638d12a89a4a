"""Draws the input sheets from the schema: units, notes, validation, formats and room to add rows."""

import textwrap
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from omniloc.inputs import schema
from omniloc.inputs.cells.grid import Cell
from omniloc.inputs.schema import Field, Sheet
from omniloc.messages.phrases import number
from omniloc.report.palette import GREY, INPUT, NAVY, ORANGE, RULE
from omniloc.workbook.styles import HEADER, Canvas, put

UNITS_ROW, HEADER_ROW, FIRST_ROW = 2, 3, 4
_SPARE_ROWS, _LAST_ROW = 15, 1_048_575
_BOX = {"bg_color": INPUT, "border": 1, "border_color": RULE, "font_color": "#1A3FBF"}
_WIDTHS = {"MSA": 46, "Scenario": 38, "Setting": 26, "Warehouse": 20, "SKU": 16}

Rows = Sequence[Sequence[Cell]]


@dataclass(frozen=True)
class Kept:
    """A sheet of an older workbook. It takes the place of the input sheets that it `stands_for`, if any."""

    name: str
    stands_for: tuple[str, ...]
    draw: Callable[[Canvas], None]
    has_data: bool = True


def draw_case(
    canvas: Canvas, rows: dict[str, list[list[Cell]]], keep_empty: bool, is_sample: bool = False
) -> None:
    """`rows` is what `to_rows` gives."""
    draw_settings(
        canvas, schema.PARAMETERS, schema.PARAMETER_FIELDS, [value for _, value in rows["Parameters"]]
    )
    for sheet in schema.CASE_SHEETS[1:]:
        if rows[sheet.name] or keep_empty:
            caveat = " The sample's Actual orders are SIMULATED." * (is_sample and sheet is schema.MSAS)
            draw_table(canvas, sheet, sheet.fields, rows[sheet.name], sheet.note + caveat)
    for sheet in schema.MATRIX_SHEETS:
        if sheet.name in rows:
            names, *figures = rows[sheet.name]
            columns = [replace(sheet.fields[0], name=str(name)) for name in names[1:]]
            draw_table(canvas, sheet, [schema.LANES["msa"], *columns], figures)


def draw_settings(canvas: Canvas, sheet: Sheet, fields: Sequence[Field], values: Sequence[Cell]) -> None:
    page = canvas.sheet(sheet.name, ORANGE, sheet.name, sheet.note)
    for n, (name, width) in enumerate({"Parameter": 27, "Value": 20, "Note": 105}.items()):
        page.set_column(n, n, width)
        put(
            page,
            HEADER_ROW,
            n,
            name,
            canvas.format(HEADER, bg_color=NAVY, align="right" if n == 1 else "left", indent=int(n == 2)),
        )
    page.set_row(HEADER_ROW, 21)
    page.freeze_panes(FIRST_ROW, 0)
    ruled = {"bottom": 1, "bottom_color": RULE, "valign": "vcenter"}
    for row, (field, value) in enumerate(zip(fields, values, strict=True), FIRST_ROW):
        unit = (
            f"In {field.unit}. " if field.unit not in ("", "share", "years", "warehouses", "networks") else ""
        )
        put(page, row, 0, field.name, canvas.format(ruled, bold=True))
        put(page, row, 1, value, canvas.format(_cell_look(field), align="right", valign="vcenter"))
        put(
            page,
            row,
            2,
            unit + _note(field),
            canvas.format(ruled, font_color=GREY, text_wrap=True, align="left", indent=1),
        )
        page.set_row(row, 19 if len(unit + _note(field)) < 112 else 33)
        page.data_validation(row, 1, row, 1, _validation(field))


def draw_table(canvas: Canvas, sheet: Sheet, fields: Sequence[Field], rows: Rows, note: str = "") -> None:
    page = canvas.sheet(sheet.name, ORANGE, sheet.name, note or sheet.note)
    for n, field in enumerate(fields):
        is_text = not field.is_numeric and field.kind != "any"
        place = {"align": "left", "indent": 1} if is_text else {"align": "right"}
        page.set_column(
            n,
            n,
            _WIDTHS.get(field.name, 9 if field.unit == "units" else 14),
            canvas.format(place, num_format=_number_format(field)),
        )
        put(
            page,
            UNITS_ROW,
            n,
            "" if field.unit == "share" else field.unit,
            canvas.format(place, font_color=GREY, italic=True, font_size=9),
        )
        put(page, HEADER_ROW, n, field.name, canvas.format(HEADER, place, bg_color=NAVY))
        hint = {"input_title": field.name[:32], "input_message": textwrap.shorten(_note(field), 250)}
        page.data_validation(HEADER_ROW, n, HEADER_ROW, n, {"validate": "any"} | hint)
        page.data_validation(FIRST_ROW, n, _LAST_ROW, n, _validation(field) | hint)
        style = canvas.format(_cell_look(field), place)
        for r in range(len(rows) + _SPARE_ROWS):
            put(page, FIRST_ROW + r, n, rows[r][n] if r < len(rows) else None, style)
    page.set_row(HEADER_ROW, 34)
    page.freeze_panes(FIRST_ROW, 1)
    page.repeat_rows(HEADER_ROW)


def _note(field: Field) -> str:
    return field.note + (
        " Required." if field.required else f" If blank: {field.default}." if field.default else ""
    )


def _number_format(field: Field) -> str:
    decimals = "." + "0" * field.decimals if field.decimals else ""
    if field.kind in ("name", "month"):
        return "@"  # or Excel turns 007 into 7, and 3-4 into a date
    if field.kind == "share":
        return f"0{decimals}%"
    if field.kind == "any":
        return "[>=1000]#,##0;General"
    if not field.is_numeric or field.unit in ("days", "months", "seconds"):
        return "General"
    return "$" * field.unit.startswith("$") + f"#,##0{decimals}"


def _cell_look(field: Field) -> dict[str, Any]:
    return _BOX | {"num_format": _number_format(field), "shrink": True}


def _validation(field: Field) -> dict[str, Any]:
    if field.kind in ("flag", "choice"):
        choices = list(field.choices) or ["yes", "no"]
        return {
            "validate": "list",
            "source": choices,
            "error_message": f"Choose one of: {', '.join(choices)}.",
        }
    if field.is_numeric:
        low = 1e-9 if field.positive else field.minimum
        least, most = (
            f"{limit:.0%}" if field.kind == "share" else number(limit)
            for limit in (field.minimum, field.maximum)
        )
        rule = f"{'above' if field.positive else 'of at least'} {least}" + f", and at most {most}" * (
            field.maximum < schema.LARGEST_NUMBER
        )
        return {
            "validate": "integer" if field.kind == "whole" else "decimal",
            "criteria": "between",
            "minimum": low,
            "maximum": field.maximum,
            "error_message": (
                f"Type a {'whole ' * (field.kind == 'whole')}number{'' if low < -1e9 else ' ' + rule}."
            ),
        }
    # These lists only help: a short name or * is valid too, and the parser has the last word.
    lists = {"setting": "Parameters", "sweep_parameter": "Parameters"}
    if sheet := field.refers_to or lists.get(field.attribute):
        source = f"=OFFSET({sheet}!$A${HEADER_ROW + 1},1,0,MAX(1,COUNTA({sheet}!$A:$A)-3),1)"
        return {"validate": "list", "source": source, "show_error": False}
    return {"validate": "any"}
