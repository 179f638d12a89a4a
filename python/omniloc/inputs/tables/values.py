"""One cell to one typed value. A cell that does not fit raises Refusal, with its cure."""

import math
import re
import unicodedata
from collections.abc import Iterable
from datetime import date, time, timedelta
from typing import Any

from omniloc.inputs.cells.grid import Cell, Unsaved
from omniloc.inputs.schema import Field
from omniloc.inputs.tables.labels import label_key
from omniloc.messages.phrases import listing, number

_ERROR = re.compile(
    r"#(N/A|DIV/0!|VALUE!|REF!|NAME\?|NUM!|NULL!|SPILL!|CALC!|GETTING_DATA|ERROR!|#{2,})|Err:5\d\d"
)
_YES = {"yes", "y", "true", "t", "1", "x", "on", "ja", "oui", "si", "sí", "wahr", "vrai", "✓", "✔"}
_NO = {"no", "n", "false", "f", "0", "off", "nein", "non", "falsch", "faux"}
_NO_LIMIT = {"nolimit", "none", "unlimited", "any", "inf", "infinity", "noend"}
_CURRENCY = re.compile(r"US\$|[$€£¥]|\b(USD|EUR|GBP|CAD)\b", re.IGNORECASE)
_PLAIN = re.compile(r"(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", re.IGNORECASE | re.ASCII)
_EITHER_WAY = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = {
    ".": re.compile(r"[1-9]\d{0,2}(,\d{2,3})*,\d{3}(\.\d*)?|[1-9]\d{0,2}([ '’]\d{3})+(\.\d*)?"),
    ",": re.compile(r"[1-9]\d{0,2}([. '’]\d{3})+(,\d*)?"),
}


class Refusal(Exception):
    """The text follows the field's name in a message."""


def shown(cell: Cell) -> str:
    if isinstance(cell, str):
        return '"' + (cell if len(cell) <= 80 else cell[:77] + "…").strip() + '"'
    return number(cell) if isinstance(cell, float) and math.isfinite(cell) else str(cell)


def refuse_broken(cell: Cell) -> None:
    if isinstance(cell, Unsaved):
        raise Refusal(
            f"is the formula {shown(cell.formula)} with no saved value. Open the file in Excel and save it."
        )
    if isinstance(cell, str) and _ERROR.fullmatch(cell.strip()):
        raise Refusal(f"is the error {cell.strip()}. Correct its formula, or type a value.")


def to_name(cell: Cell) -> str:
    refuse_broken(cell)
    if isinstance(cell, date | time | timedelta):
        raise Refusal(f"is the date or time {cell}. Format the cell as Text, and type the name again.")
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, float):
        return f"{cell:.15g}"
    text = " ".join(re.sub(r"[\u200b\ufeff\x00-\x08\x0e-\x1f]", "", str(cell)).split())
    if len(text) > 255:
        raise Refusal(f"{shown(text)} is over 255 characters long. Shorten it.")
    return text.removesuffix(".0") if re.fullmatch(r"[1-9]\d\d+\.0", text) else text


def _digits(text: str) -> tuple[str, float]:
    """The bare digits and separators of a number in text, and its sign and percent as a factor."""
    text = _CURRENCY.sub("", unicodedata.normalize("NFKC", text[:100])).strip(" \t\r\n'\u200b\ufeff°")
    text, sign = re.sub("[−–]", "-", text), 1.0
    if text.startswith("(") and text.endswith(")"):
        text, sign = text[1:-1].strip(), -1.0
    elif text.startswith("-") or text.endswith("-"):
        text, sign = (text[1:] if text.startswith("-") else text[:-1]).strip(), -1.0
    else:
        text = text.removeprefix("+")
    return (text[:-1].strip(), sign * 100) if text.endswith("%") else (text, sign)


def _as_float(digits: str, mark: str) -> float | None:
    if _GROUPED[mark].fullmatch(digits):
        digits = re.sub(rf"[^\d{mark}]", "", digits)
    elif mark == "," and "." in digits:
        return None
    digits = digits.replace(mark, ".")
    return float(digits) if _PLAIN.fullmatch(digits) else None


def decimal_marks(cells: Iterable[Cell]) -> set[str]:
    """The decimal marks that these cells prove to be in use."""
    marks = set()
    for text in {cell for cell in cells if isinstance(cell, str) and ("." in cell or "," in cell)}:
        if text.replace(".", "", 1).isdigit() and text[-4:-3] != ".":
            marks.add(".")
            continue
        digits = _digits(text)[0]
        fits = [mark for mark in ".," if _as_float(digits, mark) is not None]
        marks.update(fits if len(fits) == 1 else ())
    return marks


def to_number(cell: Cell, field: Field, marks: set[str], proved: bool = True) -> float:
    """`marks` are the decimal marks in use, `proved` by the cell's own sheet or not. They settle "1,250"."""
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return float(min(max(cell, -1e300), 1e300))
    refuse_broken(cell)
    if not isinstance(cell, str):
        raise Refusal(f"is {shown(cell)}, not a number. Format the cell as a number, and type it again.")
    if field.may_be_unlimited and label_key(cell) in _NO_LIMIT - {"none"}:
        return math.inf
    digits, divisor = _digits(cell)
    if field.unit == "degrees" and (side := re.fullmatch(r"(.*?)°? ?([NSEW])", digits)):
        digits, divisor = side[1], -divisor if side[2] in "SW" else divisor
    elif field.unit.isalpha():
        digits = re.sub(rf"(?<=\d) ?{field.unit}?$", "", digits, flags=re.IGNORECASE)
    readings = {mark: value for mark in ".," if (value := _as_float(digits, mark)) is not None}
    if not readings:
        blank = "" if field.required else ", or leave it blank"
        raise Refusal(f"is {shown(cell)}, which is not a number. Type a plain number{blank}.")
    if abs(divisor) == 100 and field.kind != "share" and field.unit != "index":
        raise Refusal(f"is {shown(cell)}, but it is not a percentage. Type a plain number.")
    if len(readings) == 2 and _EITHER_WAY.fullmatch(digits):
        # Without proof, only the reading that is usual for the field is safe.
        mark = next(iter(marks), ".")
        is_usual = (mark in digits) == (field.decimals > 0)
        if len(marks) > 1 or not ((marks and proved) or is_usual):
            low, high = sorted(readings.values())
            raise Refusal(
                f"is {shown(cell)}, which could be {low:g} or {high:g}. Write it as {high:g} or {low:.4f}."
            )
        return readings[mark] / divisor
    return next(iter(readings.values())) / divisor


def within_range(value: float, field: Field) -> float:
    if value == math.inf and field.may_be_unlimited:
        return value
    if field.kind == "whole" and abs(value) < 1e15:
        if abs(value - round(value)) > 1e-9:
            raise Refusal(f"is {number(value)}, but must be a whole number.")
        value = round(value)
    if field.minimum <= value <= field.maximum and not (field.positive and value <= 0):
        return value + 0  # not -0.0
    text = f"{value:,.10g}"
    if value > field.maximum >= value / 100 and (field.kind == "share" or field.unit == "index"):
        raise Refusal(
            f"is {text}, which means {value:,.0%}. Did you mean {text}%? Type {text}% or {value / 100:g}."
        )
    if value > field.maximum:
        swapped = " Are latitude and longitude swapped?" if field.name == "Latitude" else ""
        raise Refusal(f"is {text}, but must be at most {number(field.maximum)}.{swapped}")
    swapped = " Are latitude and longitude swapped?" if field.name == "Latitude" else ""
    least = "above 0" if field.positive else f"at least {number(field.minimum)}"
    raise Refusal(f"is {text}, but must be {least}.{swapped}")


def means_blank(cell: Cell, field: Field) -> bool:
    return cell is None or (
        field.default == "no limit" and isinstance(cell, str) and label_key(cell) in _NO_LIMIT
    )


def to_word(cell: Cell, field: Field) -> Any:
    """A name, a yes or no, or one of the field's choices."""
    text = to_name(cell)
    if field.kind == "flag":
        word = text.casefold().removesuffix(".0").rstrip(".")
        if word not in _YES | _NO:
            raise Refusal(f"is {shown(text)}. Type yes or no.")
        return word in _YES
    if field.kind == "choice":
        for choice, synonyms in field.choices.items():
            if label_key(text) in map(label_key, (choice, *synonyms)):
                return choice
        raise Refusal(f"is {shown(text)}. Type {listing(field.choices).replace(' and ', ' or ')}.")
    return text
