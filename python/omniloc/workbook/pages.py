"""Draws result sheets from their description, with whatever values there are."""

from typing import Any

from omniloc.messages.terms import Terms
from omniloc.report.formats import is_number
from omniloc.report.layout import CHART_SHEET, MOST_SPARE_COLUMNS, Column, Contents, Page
from omniloc.report.palette import NAVY, PALE, RULE
from omniloc.report.showing import LINE, Table, column_at, show
from omniloc.workbook.charts import draw_chart
from omniloc.workbook.styles import HEADER, Canvas, look, put

_LAST_ROW = 1_048_575
_TOTALS = ("Total", "Times open", "All markets")
_HEADLINES = ("Recommendation", "NPV")
# A table that starts lower than this has a chart above it, and freezing that would fill the screen.
_LOWEST_FROZEN_ROW = 5
_HIDDEN = {"hidden": True}
_DEFAULT_TERMS = Terms()


def draw_page(
    canvas: Canvas,
    page: Page,
    contents: Contents,
    tab_color: str,
    terms: Terms = _DEFAULT_TERMS,
    is_final: bool = False,
) -> Any:
    """A sheet that `is_final` will not be refilled by a button, so what is unused is not drawn at all."""
    shown = show(page, contents, terms)
    sheet = canvas.sheet(page.name, tab_color, shown.title, shown.subtitle)
    for block in page.blocks:
        table = shown.tables[block]
        if block.has_header:
            _format_table(canvas, sheet, table)
        _size_rows(sheet, block.row, table)
        (_fill_labelled if block.labels else _fill)(canvas, sheet, table)
    for chart in page.charts:
        if not is_final or any(contents.get(block) for block in chart.blocks):
            canvas.chart_tables |= {block.key: shown.tables[block] for block in chart.blocks}
            draw_chart(canvas, sheet, chart, shown)
    if page.charts and not any(block.has_header for block in page.blocks):
        sheet.fit_to_pages(1, 1)
    return sheet


def draw_chart_sheet(canvas: Canvas, *_: Any) -> None:
    """The values behind the charts of every page drawn so far."""
    sheet = canvas.book.add_worksheet(CHART_SHEET)
    sheet.hide()
    for table in canvas.chart_tables.values():
        top, left = canvas.origin(table.block)
        for n, (heading, style) in enumerate(zip(table.headings, table.styles, strict=True)):
            put(sheet, top - 1, left + n, heading)
            # A chart takes its number format from these cells, filled or not.
            form = None if style == "plain" else canvas.format(num_format=table.formats[n])
            for r in range((table.block.height or 0) if form else len(table.rows)):
                row = table.rows[r] if r < len(table.rows) else ()
                put(sheet, top + r, left + n, row[n] if n < len(row) else None, form)
        _size_rows(sheet, top, table)


def _size_rows(sheet: Any, top: int, table: Table) -> None:
    for r, height in enumerate(table.heights):
        if height != LINE and not (table.block.spare and r == 0):
            sheet.set_row(top + r, height or None, None, None if height else _HIDDEN)


def _header_look(column: Column, is_first: bool) -> dict[str, Any]:
    is_right = is_number(column.style) and not is_first
    return HEADER | {"align": "right" if is_right else "left", "indent": int(not is_right and not is_first)}


def _look(table: Table, n: int) -> dict[str, Any]:
    return look(column_at(table.block, n).style, table.formats[min(n, len(table.formats) - 1)], n == 0)


def _format_table(canvas: Canvas, sheet: Any, table: Table) -> None:
    """Column formats and conditional rules dress any number of rows, so a button writes only values."""
    block = table.block
    header, last = block.header_row, len(block.columns) - 1
    for n, (column, heading) in enumerate(zip(block.columns, table.headings, strict=True)):
        options = _HIDDEN if column.key in table.hidden else {}
        sheet.set_column(n, n, column.width + 1, canvas.format(_look(table, n)), options)
        put(sheet, header, n, heading, canvas.format(_header_look(column, n == 0), bg_color=NAVY))
    spare = block.spare and canvas.format(_header_look(block.spare, False))
    sheet.set_row(header, table.header_height or None, spare, None if table.header_height else _HIDDEN)

    def rule(top: int, bottom: int, formula: str, /, **style: Any) -> None:
        options = {"type": "formula", "criteria": formula, "format": canvas.format(style)}
        sheet.conditional_format(top, 0, bottom, last, options)

    if block.spare:
        form = canvas.format(_look(table, last + 1))
        sheet.set_column(last + 1, last + MOST_SPARE_COLUMNS, block.spare.width, form)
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


def _fill_labelled(canvas: Canvas, sheet: Any, table: Table) -> None:
    block = table.block
    ruled = {"bottom": 1, "bottom_color": RULE, "valign": "vcenter", "align": "left"}
    for n, (label, text) in enumerate(zip(block.labels, table.labels, strict=True)):
        put(sheet, block.row + n, 0, text, canvas.format(ruled, bold=True, font_color=NAVY))
        form = look(label.style, table.formats[n])
        value = canvas.format(form, ruled, indent=1, shrink=False, bold=label.key in _HEADLINES)
        put(sheet, block.row + n, 1, table.rows[n][0] if table.rows else None, value)


def _fill(canvas: Canvas, sheet: Any, table: Table) -> None:
    block, rows = table.block, table.rows
    width = max([len(block.columns), *map(len, rows)])
    styles = [canvas.format(_look(table, n)) for n in range(width)]
    for r in range(max(len(rows), block.height or 0)):
        for n, value in enumerate(rows[r] if r < len(rows) else [None] * width):
            if block.spare and r == 0:
                header = canvas.format(_header_look(column_at(block, n), n == 0), bg_color=NAVY)
                put(sheet, block.row, n, value, header if n < len(block.columns) else None)
            elif value is not None or block.height:
                put(sheet, block.row + r, n, value, styles[n])
