"""Excel's number format for each style of value."""

from omniloc.messages.terms import Terms
from omniloc.report.layout import Style

MONEY: tuple[Style, ...] = ("money", "npv", "cents")
_FIXED: dict[Style, str] = {
    "count": "#,##0",
    "distance": "#,##0",
    "decimal": "#,##0.00",
    "share": "0.0%",
    "gap": "0.000%",
    "plain": "General",
    "small": "#,##0.0000",
}


def is_number(style: Style) -> bool:
    return style in _FIXED or style in MONEY


def cell_format(style: Style, terms: Terms) -> str | None:
    """None for text."""
    if style not in MONEY:
        return _FIXED.get(style)
    sign = _symbol(terms.currency)
    return f"{sign}#,##0.00" if style == "cents" else f"{sign}#,##0;-{sign}#,##0"


def chart_format(style: Style, terms: Terms) -> str | None:
    """Shorter, for an axis or a bar."""
    if style in ("money", "npv"):
        sign = _symbol(terms.currency)
        return f'[>=1000000]{sign}#,##0.0,,"M";[<=-1000000]-{sign}#,##0.0,,"M";{sign}#,##0'
    return "0%" if style == "share" else cell_format(style, terms)


def _symbol(currency: str) -> str:
    """Quoted, or Excel would take the letters of CHF for parts of a date."""
    text = currency.replace('"', "") + " " * currency[-1:].isalpha()
    return text if text in ("$", "") else f'"{text}"'
