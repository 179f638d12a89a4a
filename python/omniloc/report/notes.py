"""The sentences at the top of a page."""

import textwrap
from collections.abc import Iterable

from omniloc.report.layout import FIRST_ROW, Block, Column, Rows

_LINES, _CHARACTERS = 6, 150
# Where a page's chart or its table's header goes, and its table under a chart.
BELOW_NOTES = FIRST_ROW + _LINES + 1
BELOW_CHART = BELOW_NOTES + 17


def notes_block(sheet: str) -> Block:
    return Block(sheet, FIRST_ROW, (Column("Findings", "line"),), _LINES, has_header=False)


def lines(sentences: Iterable[str]) -> Rows:
    """Broken into lines here, because a cell that wraps by itself would have to be merged."""
    sentences = list(sentences)
    wrapped = [line for sentence in sentences for line in textwrap.wrap(sentence, _CHARACTERS)]
    if len(wrapped) > _LINES:
        wrapped = textwrap.wrap(" ".join(sentences), _CHARACTERS, max_lines=_LINES, placeholder=" …")
    return [[line] for line in wrapped]
