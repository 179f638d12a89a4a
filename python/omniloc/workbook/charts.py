"""Native Excel charts, which follow the cells of the chart sheet."""

from typing import Any

from omniloc.report.geography import HEIGHT, WIDTH
from omniloc.report.layout import CHART_SHEET, Chart, Contents, Series, Style
from omniloc.report.palette import GREY, NAVY, RULE
from omniloc.workbook.styles import NUMBER_FORMATS, Canvas

_TYPES = {
    "column": {"type": "column"},
    "stacked": {"type": "column", "subtype": "stacked"},
    "bar": {"type": "bar"},
    "scatter": {"type": "scatter", "subtype": "straight_with_markers"},
    "map": {"type": "scatter", "subtype": "straight_with_markers"},
}
_MILLIONS = '[>=1000000]$#,##0.0,,"M";[<=-1000000]-$#,##0.0,,"M";$#,##0'
_FORMATS: dict[Style, str] = {**NUMBER_FORMATS, "money": _MILLIONS, "share": "0%"}
_SMALL = {"size": 9, "color": GREY, "bold": False}


def draw_chart(canvas: Canvas, sheet: Any, chart: Chart, contents: Contents) -> None:
    drawn = canvas.book.add_chart(_TYPES[chart.kind])
    for series in chart.series:
        drawn.add_series(_data(chart, series, contents) | _look(chart, series))
    drawn.set_size({"width": chart.size[0], "height": chart.size[1]})
    drawn.set_legend({"position": "bottom", "font": _SMALL} if chart.has_legend else {"none": True})
    drawn.set_title(
        {"name": chart.title, "name_font": {"size": 12, "color": NAVY}} if chart.title else {"none": True}
    )
    drawn.show_blanks_as("gap")
    if chart.kind == "map":
        for set_axis, extent in ((drawn.set_x_axis, WIDTH), (drawn.set_y_axis, HEIGHT)):
            set_axis({"min": 0, "max": extent, "visible": False, "major_gridlines": {"visible": False}})
        drawn.set_plotarea(
            {"layout": {"x": 0.01, "y": 0.01, "width": 0.98, "height": 0.98}, "fill": {"none": True}}
        )
        drawn.set_chartarea({"border": {"none": True}, "fill": {"none": True}})
    else:
        _axes(drawn, chart)
        drawn.set_chartarea({"border": {"color": RULE}})
    description = chart.title or "Map of warehouses and the markets that they serve"
    sheet.insert_chart(
        *chart.at, drawn, {"x_offset": chart.offset, "object_position": 3, "description": description}
    )


def _axes(drawn: Any, chart: Chart) -> None:
    common = {"num_font": _SMALL, "name_font": _SMALL, "label_position": "low"}
    names = common | {"name": chart.x_title, "line": {"color": GREY}, "major_tick_mark": "none"}
    values = common | {
        "name": chart.y_title,
        "num_format": _FORMATS[chart.y_style],
        "line": {"none": True},
        "major_tick_mark": "none",
        "major_gridlines": {"visible": not chart.has_values, "line": {"color": RULE, "width": 0.5}},
        "visible": not chart.has_values,
    }
    if chart.kind == "scatter":
        names["num_format"] = "[>=1000]#,##0;General"
    if chart.y_style == "share" and chart.kind != "scatter":
        values["min"] = 0
    # XlsxWriter's x axis is the horizontal one, which in a bar chart holds the values.
    if chart.kind == "bar":
        drawn.set_x_axis(values)
        drawn.set_y_axis(names | {"reverse": True})
    else:
        drawn.set_x_axis(names)
        drawn.set_y_axis(values)


def _data(chart: Chart, series: Series, contents: Contents) -> dict[str, Any]:
    block = series.block or chart.block
    rows = series.rows or range(block.height or 0)
    filled = contents.get(block, ())[rows.start : rows.stop]

    def cells(column: int) -> list[Any]:
        return [
            CHART_SHEET,
            block.row + rows[0],
            block.column + column,
            block.row + rows[-1],
            block.column + column,
        ]

    def cached(column: int) -> list[Any]:
        """Only the filled rows are copied into the chart, which keeps the file small."""
        values = [row[column] for row in filled]
        while values and values[-1] is None:
            values.pop()
        return values

    data = {
        "categories": cells(series.x),
        "categories_data": cached(series.x),
        "values": cells(series.y),
        "values_data": cached(series.y),
    }
    if series.label is None:
        return data | {"name": series.name}
    return data | {"name": cells(series.label)[:3], "name_data": cached(series.label)}


def _look(chart: Chart, series: Series) -> dict[str, Any]:
    none, color = {"none": True}, {"color": series.color}
    if series.look == "bar":
        look: dict[str, Any] = {"fill": color if series.color else none, "border": none, "gap": 50}
        if chart.kind == "bar":
            look["overlap"] = 100
        if chart.has_values and series.color:
            look["data_labels"] = {"value": True, "num_format": _FORMATS[chart.y_style], "font": _SMALL}
        return look
    if series.look == "line":
        return {"line": color | {"width": 0.75 if chart.kind == "map" else 2}, "marker": {"type": "none"}}
    marker = {
        "type": "long_dash" if series.look == "dashes" else "circle",
        "size": series.size,
        "fill": color,
        "border": color,
    }
    if series.look != "mark":
        return {"line": color | {"width": 2} if series.look == "both" else none, "marker": marker}
    return {
        "line": none,
        "marker": marker | {"type": "diamond", "border": {"color": "#000000"}},
        "data_labels": {"series_name": True, "position": "above", "font": {"bold": True, "size": 11}},
    }
