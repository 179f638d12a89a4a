"""Units in headers. One that changes the scale is applied, and one that is unknown is refused."""

import re

from omniloc.inputs.schema import Field


def _words(factor: float, words: str) -> dict[str, float]:
    return dict.fromkeys(words.split(), factor)


_SCALES = (
    _words(1e2, "hundreds")
    | _words(1e3, "000 000s 1000 1000s k thousand thousands thous kusd keur")
    | _words(1e6, "000000 mm mn mio million millions musd meur")
    | _words(1e9, "bn billion billions")
)
_DAYS_IN = (
    _words(1 / 86400, "s sec secs second seconds")
    | _words(1 / 1440, "min mins minute minutes")
    | _words(1 / 24, "h hr hrs hour hours")
    | _words(1, "d day days daily")
    | _words(7, "wk wks week weeks weekly")
    | _words(365 / 12, "mo month months monthly")
    | _words(365 / 4, "qtr quarter quarters quarterly")
    | _words(365, "y yr yrs year years yearly annual annually annum pa")
)
_MILES_IN = _words(1, "mi mile miles") | _words(
    1 / 1.609344, "km kms kilometer kilometers kilometre kilometres"
)
_PERCENT = _words(1, "% pct percent percentage points pts pp")
_CENTS = _words(1, "¢ cent cents")
_HARMLESS = _words(
    1,
    "$ € £ # ° usd us eur gbp cad aud chf dollar dollars "
    "euro euros in per a an of x each optional required est "
    "estimate estimated order orders unit units pallet pallets store stores people persons players chains "
    "warehouses count number no degrees degree deg decimal "
    "n e index factor share fraction ratio business working "
    "calendar one once time off household α β p v f alpha beta",
)
_KNOWN = {*_SCALES, *_DAYS_IN, *_MILES_IN, *_PERCENT, *_CENTS, *_HARMLESS, "m"}
_SCALE_IN_PROSE = re.compile(
    r"[$€£] ?['’]?000s?\b|(?<![\d,.])['’]?000['’]?s\b|\(['’]?000\)|[$€£](k|m|mm)\b"
    r"|(\bin|[$€£]) ?(thousands|millions)\b|\((thousands|millions)\)",
    re.IGNORECASE,
)


def _tokens(unit: str) -> list[str]:
    text = re.sub(r"['’.]|(?<=\d),(?=\d)", "", unit.casefold())
    found = re.findall(r"\d+s?|[^\W\d_]+|[$€£%¢#°]", text)
    return [token for token in found if not re.fullmatch(r"(19|20)\d\d", token)]


def is_unit(text: str) -> bool:
    """Whether what follows a name, with no brackets, is only a unit. A bare year marks another column."""
    return not re.search(r"(19|20)\d\d", text) and all(token in _KNOWN for token in _tokens(text))


def names_a_scale(text: str) -> bool:
    return bool(_SCALE_IN_PROSE.search(text))


def is_percent(unit: str) -> bool:
    return any(token in _PERCENT for token in _tokens(unit))


def factor(unit: str, field: Field) -> float | None:
    """What to multiply a value by to get the field's own unit, or None if the unit does not fit."""
    result, is_money = 1.0, field.unit.startswith("$")
    is_fraction = field.kind == "share" or field.unit == "index"
    for token in _tokens(unit):
        if token in _SCALES or (token == "m" and is_money):
            result *= _SCALES.get(token, 1e6)
        elif token in _CENTS and is_money:
            result /= 100
        elif token in _MILES_IN and field.unit == "miles":
            result *= _MILES_IN[token]
        elif token in _MILES_IN and field.unit.endswith("/mile"):
            result /= _MILES_IN[token]
        elif token in _DAYS_IN and field.unit in _DAYS_IN:
            result *= _DAYS_IN[token] / _DAYS_IN[field.unit]
        elif token in _DAYS_IN and field.unit.endswith("/yr") and _DAYS_IN[token] >= 7:
            # A day is left out: a year may have 365 of them, or 250 working ones.
            result *= round(365 / _DAYS_IN[token])
        elif token in _DAYS_IN and _DAYS_IN[token] == 365 and field.attribute != "opening_cost":
            continue  # "a year" is what most figures are anyway
        elif token not in _HARMLESS and not (token in _PERCENT and is_fraction):
            return None
    # "per store" or "per order" on a total would need multiplying by something.
    per = re.search(r"(?:/|\bper )\s*(order|store|pallet|unit)", unit.casefold())
    is_per_that = per and any(
        form in f"{field.unit} {field.name}" for form in (f"/{per[1]}", f"per {per[1]}")
    )
    return None if per and not is_per_that and not is_fraction else result
