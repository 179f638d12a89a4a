"""Writes docs/inputs.md from the description of the input sheets."""

from collections.abc import Sequence

from omniloc.inputs import schema
from omniloc.install.resources import SAMPLE_FOLDER
from omniloc.messages.phrases import number

PAGE = SAMPLE_FOLDER.parent / "docs" / "inputs.md"

_OPENING = """# Input sheets

<!-- Written by python/scripts/write_reference.py from python/omniloc/inputs/schema.py. -->

A case is a workbook (`.xlsm`, `.xlsx`) with these sheets, or a folder of CSV files with the same names
(`MSAs.csv`). Other sheets and columns are yours, and are left alone. [Reading files](reading.md) has the
accepted spellings and the limits, and [the model](model.md) has the formulas.
"""


def table(heading: str, fields: Sequence[schema.Field]) -> list[str]:
    lines = [f"| {heading} | Unit | Values | If blank | Meaning | Also read from |", "| --- " * 6 + "|"]
    for field in fields:
        blank = "required" if field.required else field.default
        meaning = field.note.replace("*", "`*`")
        cells = field.name, field.unit, allowed(field), blank, meaning, ", ".join(field.synonyms)
        lines.append(f"| {' | '.join(cells)} |")
    return lines


def allowed(field: schema.Field) -> str:
    if not field.is_numeric:
        return ", ".join(field.choices) or ("yes, no" if field.kind == "flag" else "")
    low, high = (f"{n:.0%}" if field.kind == "share" else number(n) for n in (field.minimum, field.maximum))
    if field.maximum == schema.LARGEST_NUMBER:
        return "any" if field.minimum < 0 else "above 0" if field.positive else f"{low} or more"
    return f"{'whole, ' * (field.kind == 'whole')}{'above ' * field.positive}{low} to {high}"


def reference() -> str:
    lines = [_OPENING]
    rows = {schema.PARAMETERS: schema.PARAMETER_FIELDS, schema.BUTTON_SETTINGS: schema.BUTTON_FIELDS}
    for sheet in (*schema.CASE_SHEETS, schema.BUTTON_SETTINGS, *schema.HISTORY_SHEETS):
        columns = " Its columns are Parameter and Value." * (sheet in rows)
        names = f" The sheet may also be named {', '.join(sheet.synonyms)}." * bool(sheet.synonyms)
        lines += [f"## {sheet.name}", "", sheet.note + columns + names, ""]
        lines += [*table("Parameter" if sheet in rows else "Column", rows.get(sheet, sheet.fields)), ""]
    return "\n".join(lines)


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8")
