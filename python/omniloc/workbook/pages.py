"""Draws result sheets from their description, with whatever values there are."""

import textwrap
from collections.abc import Iterable
from typing import Any

from omniloc.report.layout import CHART_SHEET, MOST_SPARE_COLUMNS, Block, Column, Contents, Page, Rows
from omniloc.report.palette import NAVY, PALE, RULE
from omniloc.workbook.charts import draw_chart
from omniloc.workbook.styles import HEADER, NUMBER_FORMATS, Canvas, look, put

_LAST_ROW = 1_048_575
_TOTALS = ("Total", "Times open", "All markets")
_HEADLINES = ("Recommendation", "NPV")
# A table that starts lower than this has a chart above it, and freezing that would fill the screen.
_LOWEST_FROZEN_ROW = 5


def draw_page(canvas: Canvas, page: Page, contents: Contents, tab_color: str) -> Any:
    sheet = canvas.sheet(page.name, tab_color, page.title, page.subtitle)
    for block in page.blocks:
        if block.has_header:
            _format_table(canvas, sheet, block)
        (_fill_labelled if block.labels else _fill)(canvas, sheet, block, contents.get(block, ()))
    for chart in page.charts:
        draw_chart(canvas, sheet, chart, contents)
    if page.charts and not any(block.has_header for block in page.blocks):
        sheet.fit_to_pages(1, 1)
    return sheet


def draw_chart_sheet(canvas: Canvas, blocks: Iterable[Block], contents: Contents) -> None:
    sheet = canvas.book.add_worksheet(CHART_SHEET)
    sheet.hide()
    for block in (block for block in blocks if block.sheet == CHART_SHEET):
        rows = contents.get(block, ())
        for r, row in enumerate([block.header, *rows], block.row - 1):
            for c, value in enumerate(row, block.column):
                put(sheet, r, c, value)
        for r in range(max(len(rows), 1), block.height or 0) if block.hides_unused else ():
            sheet.set_row(block.row + r, None, None, {"hidden": True})


def _column(block: Block, n: int) -> Column:
    return block.columns[n] if n < len(block.columns) or block.spare is None else block.spare


def _header_look(column: Column, is_first: bool) -> dict[str, Any]:
    is_number = column.style in NUMBER_FORMATS and not is_first
    return HEADER | {"align": "right" if is_number else "left", "indent": int(not is_number and not is_first)}


def _format_table(canvas: Canvas, sheet: Any, block: Block) -> None:
    """Column formats and conditional rules dress any number of rows, so a button writes only values."""
    header, last = block.header_row, len(block.columns) - 1
    for n, column in enumerate(block.columns):
        sheet.set_column(n, n, column.width + 1, canvas.format(look(column.style, n == 0)))
        put(sheet, header, n, column.name, canvas.format(_header_look(column, n == 0), bg_color=NAVY))
    lines = max(len(textwrap.wrap(column.name, int(column.width))) for column in block.columns)
    sheet.set_row(
        header,
        15 * max(lines, 2 if block.spare else 1) + 6,
        block.spare and canvas.format(_header_look(block.spare, False)),
    )

    def rule(top: int, bottom: int, formula: str, /, **style: Any) -> None:
        options = {"type": "formula", "criteria": formula, "format": canvas.format(style)}
        sheet.conditional_format(top, 0, bottom, last, options)

    if block.spare:
        sheet.set_column(
            last + 1, last + MOST_SPARE_COLUMNS, block.spare.width, canvas.format(look(block.spare.style))
        )
        last += MOST_SPARE_COLUMNS
        rule(header, header, f'=A{header + 1}<>""', bg_color=NAVY)
    top, bottom = header + 1, block.row + block.height - 1 if block.height else _LAST_ROW
    first, named = f"$A{top + 1}", f',A${header + 1}<>""' if block.spare else ""
    is_total = ",".join(f'{first}="{word}"' for word in _TOTALS)
    rule(top, bottom, f"=AND(OR({is_total}){named})", bold=True, bg_color=PALE)
    rule(top, bottom, f'={first}="By warehouse"', bold=True, bg_color=NAVY, font_color="#FFFFFF")
    rule(top, bottom, f'=AND({first}<>""{named})', bottom=1, bottom_color=RULE)
    if header <= _LOWEST_FROZEN_ROW:
        sheet.freeze_panes(header + 1, 0)
        sheet.repeat_rows(header)


def _fill_labelled(canvas: Canvas, sheet: Any, block: Block, rows: Rows) -> None:
    ruled = {"bottom": 1, "bottom_color": RULE, "valign": "vcenter", "align": "left", "font_size": 12}
    for n, (label, style) in enumerate(block.labels):
        sheet.set_row(block.row + n, 52 if label == "Recommendation" else 36 if style == "wrap" else 21)
        put(sheet, block.row + n, 0, label, canvas.format(ruled, bold=True, font_color=NAVY))
        value = canvas.format(look(style), ruled, indent=1, shrink=False, bold=label in _HEADLINES)
        put(sheet, block.row + n, 1, rows[n][0] if rows else None, value)


def _fill(canvas: Canvas, sheet: Any, block: Block, rows: Rows) -> None:
    width = max([len(block.columns), *map(len, rows)])
    styles = [canvas.format(look(_column(block, n).style, n == 0)) for n in range(width)]
    for r in range(max(len(rows), block.height or 0)):
        for n, value in enumerate(rows[r] if r < len(rows) else [None] * width):
            if block.spare and r == 0:
                header = canvas.format(_header_look(_column(block, n), n == 0), bg_color=NAVY)
                put(sheet, block.row, n, value, header if n < len(block.columns) else None)
            elif value is not None or block.height:
                put(sheet, block.row + r, n, value, styles[n])


def fit_wrapped_rows(sheet: Any, page: Page, contents: Contents) -> None:
    """For a workbook that no button will rewrite. Not every viewer sizes wrapped rows by itself."""
    for block in (block for block in page.blocks if block.has_header):
        wrapped = [(n, int(column.width)) for n, column in enumerate(block.columns) if column.style == "wrap"]
        for r, row in enumerate(contents.get(block, ()) if wrapped else ()):
            lines = max(len(textwrap.wrap(str(row[n] or ""), width)) for n, width in wrapped)
            if lines > 1:
                sheet.set_row(block.row + r, 15 * lines + 1)
