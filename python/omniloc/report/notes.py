"""The sentences at the top of a page."""

import textwrap
from collections.abc import Iterable

from omniloc.report.layout import FIRST_ROW, Block, Column, Rows

_LINES, _CHARACTERS = 40, 140
# Where a page's chart or its table's header goes, and its table under a chart. Unused lines are hidden.
BELOW_NOTES = FIRST_ROW + _LINES + 1
BELOW_CHART = BELOW_NOTES + 17


def notes_block(sheet: str) -> Block:
    return Block(sheet, FIRST_ROW, (Column("Findings", "line"),), _LINES, has_header=False, hides_unused=True)


def lines(sentences: Iterable[str]) -> Rows:
    """Broken into lines here, because a merged cell would narrow when a column under it is hidden."""
    wrapped = [line for sentence in sentences for line in textwrap.wrap(sentence, _CHARACTERS)]
    if len(wrapped) > _LINES:
        left = len(wrapped) - _LINES + 1
        wrapped[_LINES - 1 :] = [f"There is no room for {left} more lines. The command prints them all."]
    return [[line] for line in wrapped]
