"""Puts a report's values into the sheets that the template drew. Nothing else is touched."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

from omniloc.excel import cells
from omniloc.excel.live_book import LiveBook
from omniloc.inputs.cells.grid import Cell
from omniloc.report.layout import CHART_SHEET, MOST_SPARE_COLUMNS, Block, Contents, Page

_FRESH_COPY = (
    'or drop the saved workbook on "Solve without macros", or make a fresh one with omniloc new --from'
)


class SheetError(Exception):
    """A result sheet cannot take results. The text says what to do."""


def require_usable(live: LiveBook, pages: Iterable[Page], blocks: Sequence[Block]) -> None:
    """Before the solve, so that no time is lost, and so that nothing of the user's is written over."""
    titles = {page.name: page.title for page in pages}
    for name in dict.fromkeys([*titles, *(block.sheet for block in blocks)]):
        if name not in live.sheets:
            raise SheetError(f'The sheet "{name}" was deleted or renamed. Put it back, {_FRESH_COPY}.')
        sheet = live.sheets[name]
        tables = [block for block in blocks if block.sheet == name and block.has_header]
        is_ours = name == CHART_SHEET or sheet.range("A1").value == titles[name]
        if not is_ours or not all(_has_header(sheet, block) for block in tables):
            raise SheetError(
                f'The title, rows or columns of the sheet "{name}" were changed. Undo that, {_FRESH_COPY}.'
            )
        if not _takes_values(sheet):
            raise SheetError(
                f'The sheet "{name}" is protected. Choose Review, Unprotect Sheet, and click again.'
            )


def _has_header(sheet: Any, block: Block) -> bool:
    row, first = block.header_row, int(block.spare is not None)  # such a table names its first column itself
    found = cells.read(sheet, row, block.column, row, block.column + len(block.columns) - 1)[0]
    return [cell or "" for cell in found[first:]] == block.header[first:]


def _takes_values(sheet: Any) -> bool:
    """xlwings cannot ask about protection. Windows raises on a write, and macOS may just ignore it."""
    corner = sheet.range("A1")
    title = corner.value
    try:
        corner.value = "…"
        is_written = bool(corner.value == "…")
    except Exception:
        return False
    if is_written:
        corner.value = title
    return is_written


def show(live: LiveBook, blocks: Iterable[Block], contents: Contents) -> None:
    """Replace every block's values, or on a failure put the old ones back."""
    written: list[tuple[Block, Sequence[Sequence[Cell]]]] = []
    try:
        for block in blocks:
            sheet = live.sheets[block.sheet]
            written.append((block, _values(sheet, block)))
            _replace(sheet, block, contents.get(block, ()))
    except BaseException:
        for block, rows in written:
            with suppress(Exception):
                _replace(live.sheets[block.sheet], block, rows)
        raise


def _values(sheet: Any, block: Block) -> list[list[Cell]]:
    """The block as it stands, without the empty rows at its foot."""
    bottom, right = cells.extent(sheet)
    bottom = min(bottom, block.row + block.height - 1) if block.height else bottom
    width = len(block.columns)
    if block.spare:
        names = cells.read(sheet, block.row, 0, block.row, min(right + 1, width + MOST_SPARE_COLUMNS))[0]
        width = max(width, [*names, None].index(None))
    rows = cells.read(sheet, block.row, block.column, bottom, block.column + width - 1)
    while rows and not any(cell is not None for cell in rows[-1]):
        rows.pop()
    return rows


def _replace(sheet: Any, block: Block, rows: Sequence[Sequence[Cell]]) -> None:
    """Cleared in place, so that formats stay, and so do formulas that point here."""
    if old := _values(sheet, block):
        cells.area(
            sheet, block.row, block.column, block.row + len(old) - 1, block.column + len(old[0]) - 1
        ).clear_contents()
    cells.write(sheet, block.row, block.column, rows or [block.header] * bool(block.spare))
    if block.hides_unused and block.height:
        # A row of no height is hidden, and a chart leaves it out.
        end, last = block.row + max(len(rows), 1), block.row + block.height - 1
        cells.area(sheet, block.row, 0, end - 1, 0).row_height = 15
        if end <= last:
            cells.area(sheet, end, 0, last, 0).row_height = 0
