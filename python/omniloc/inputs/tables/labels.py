"""Matches what people call a sheet, a column or a parameter to what the schema calls it."""

import difflib
import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from omniloc.inputs.schema import Field
from omniloc.inputs.tables.units import is_unit


class Match(NamedTuple):
    field: Field
    unit: str
    is_exact: bool


def label_key(text: str) -> str:
    """Letters and digits alone, in lower case."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", text[:300]).casefold())


def split_unit(text: str) -> tuple[str, str]:
    """Takes "Capacity (orders/yr)" apart."""
    brackets = r"[(\[{]([^()\[\]{}]*)[)\]}]"
    text = unicodedata.normalize("NFKC", text[:300])
    return re.sub(brackets, " ", text), " ".join(re.findall(brackets, text))


def match(text: str, fields: Sequence[Field]) -> Match | None:
    """The field that a label names. A unit may be in brackets, or simply follow the name."""
    label, unit = split_unit(text)
    cuts = [len(label), *reversed([gap.start() for gap in re.finditer(r"[\s_,/]+|(?=[$%€£])", label)][:12])]
    splits = [(label[:cut], label[cut:]) for cut in cuts if is_unit(label[cut:])]
    # "Opening cost $" and "Opening cost" have one key, so the shortest name goes first.
    for name, rest in sorted(splits, key=lambda split: (-len(label_key(split[0])), len(split[0]))):
        key = label_key(name)
        for field in fields if key else ():
            if key == label_key(field.name):
                return Match(field, f"{unit} {rest}".strip(), True)
    for name, rest in splits:
        key = label_key(name)
        for field in fields if key else ():
            if any(key == label_key(word) for word in field.synonyms):
                return Match(field, f"{unit} {rest}{'%' * ('%' in name)}".strip(), False)
    return None


def near_miss(text: str, names: Sequence[str], cutoff: float = 0.8) -> str | None:
    keys = {label_key(name): name for name in names}
    nearest = difflib.get_close_matches(label_key(split_unit(text)[0]), keys, n=1, cutoff=cutoff)
    return keys[nearest[0]] if nearest else None
