"""The description of a result sheet. Rows and columns count from 0.

Formats and charts are drawn once from this, and a run supplies only each block's values.
Positions are part of the workbook format: the buttons of a saved workbook write to them.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

Value = str | float | None
Rows = Sequence[Sequence[Value]]
Style = Literal[
    "text", "wrap", "line", "count", "money", "cents", "decimal", "share", "gap", "plain", "small"
]

# Under every page's title and subtitle come a warning if the results are stale, and then its blocks.
STALE_ROW, FIRST_ROW = 2, 3
CHART_SHEET = "Chart data"
MOST_SPARE_COLUMNS = 1000


@dataclass(frozen=True)
class Column:
    name: str
    style: Style
    width: float = 14


@dataclass(frozen=True, eq=False)
class Block:
    """A rectangle of values that starts at `row`. A table's header is the row above.

    With no `height` it runs to the foot of the sheet. With `spare`, further columns of that kind follow,
    and the first row of values is the header, names and all.
    """

    sheet: str
    row: int
    columns: tuple[Column, ...]
    height: int | None = None
    column: int = 0
    has_header: bool = True
    spare: Column | None = None
    labels: tuple[tuple[str, Style], ...] = ()  # a fixed label to the left of each row, and the row's style
    hides_unused: bool = False  # so that a chart shows no empty slots

    @property
    def header_row(self) -> int:
        return self.row if self.spare else self.row - 1

    @property
    def header(self) -> list[Value]:
        return [column.name for column in self.columns]


Contents = Mapping[Block, Rows]


@dataclass(frozen=True)
class Series:
    """Columns of a block on the chart sheet. `rows` narrows it, and `label` is a column that names it."""

    name: str
    x: int
    y: int
    color: str | None  # None is invisible
    look: Literal["bar", "line", "dots", "dashes", "mark", "both"] = "bar"
    size: int = 5
    rows: range | None = None
    label: int | None = None
    block: Block | None = None  # if not the chart's own


@dataclass(frozen=True, eq=False)
class Chart:
    """Placed at a cell, with its size in pixels."""

    kind: Literal["column", "stacked", "bar", "scatter", "map"]
    title: str
    block: Block
    series: tuple[Series, ...]
    at: tuple[int, int]
    size: tuple[int, int] = (620, 300)
    x_title: str = ""
    y_title: str = ""
    y_style: Style = "money"
    has_legend: bool = False
    has_values: bool = False
    offset: int = 0  # pixels to the right


@dataclass(frozen=True, eq=False)
class Page:
    name: str
    title: str
    subtitle: str
    blocks: tuple[Block, ...]
    charts: tuple[Chart, ...] = ()


@dataclass(frozen=True, eq=False)
class Report:
    """The pages that one button or command fills."""

    action: str
    button: str
    pages: tuple[Page, ...]

    @property
    def blocks(self) -> list[Block]:
        charted = (
            series.block or chart.block
            for page in self.pages
            for chart in page.charts
            for series in chart.series
        )
        return list(dict.fromkeys([*(block for page in self.pages for block in page.blocks), *charted]))


def chart_block(row: int, height: int, *names: str, column: int = 0, hides_unused: bool = False) -> Block:
    columns = tuple(Column(name, "plain") for name in names)
    return Block(CHART_SHEET, row, columns, height, column, hides_unused=hides_unused)
