"""Bars that run across the page: rankings, tornadoes and waterfalls."""

from itertools import zip_longest

from owopt.report.charts.style import COLOURS, HEIGHT_PX, INK, TONES, Spec, draw_marks, escaped, plotted, whiskers
from owopt.studies.findings import Figure, Series
from owopt.studies.wording import number, rounded

_RANKED_ROW_PX = 21


def _turn_across(layout: Spec, rows: float) -> None:
    layout["xaxis"], layout["yaxis"] = (
        layout["yaxis"],
        {"type": "category", "autorange": "reversed", "automargin": True, "dtick": 1, "ticklabelstandoff": 4},
    )
    layout["xaxis"] |= {"nticks": 4, "tickangle": 0}
    layout["height"] = max(HEIGHT_PX - 80, 100 + _RANKED_ROW_PX * rows)


def _label(value: float, largest: float) -> str:
    return rounded(value, 0 if abs(value) >= 100 else 1 if largest >= 2 else 3)


def _bars_across(figure: Figure, layout: Spec) -> list[Spec]:
    names = {name for series in figure.series for name in series.x}
    _turn_across(layout, round(len(names) * max(1, 0.7 * len(figure.series))))
    reach = [
        value + margin
        for series in figure.series
        for value, margin in zip_longest(*(plotted(part, figure.y) for part in (series.y, series.margins)), fillvalue=0)
    ]
    layout["xaxis"]["range"] = [1.25 * min(0, *reach) if figure.kind == "ranking" else 0, 1.25 * max(0, *reach)]
    return [_bars(series, figure, max(map(abs, reach))) for series in figure.series]


def _bars(series: Series, figure: Figure, largest: float) -> Spec:
    values = plotted(series.y, figure.y)
    # A whisker would run through a label.
    ends: Spec = {"text": [_label(value, largest) for value in values], "textposition": "outside"}
    if series.margins:
        ends = {"error_x": whiskers(series, figure, INK)}
    return {
        "orientation": "h",
        "y": plotted(series.x, figure.x, 60),
        "x": values,
        **ends,
        "cliponaxis": False,
        "name": escaped(series.name),
        "hoverinfo": "x+y",
    }


def ranking(figure: Figure, layout: Spec) -> list[Spec]:
    layout["barmode"] = "group"
    return [
        {**bars, "type": "bar", "marker": {"color": COLOURS[index % len(COLOURS)]}}
        for index, bars in enumerate(_bars_across(figure, layout))
    ]


def tornado(figure: Figure, layout: Spec) -> list[Spec]:
    """The second series is the thinner, so that both show where they fall on one side."""
    _turn_across(layout, len(figure.series[0].x) + 2)
    draw_marks(figure, figure.y, layout)
    layout["barmode"], layout["xaxis"]["zeroline"] = "overlay", False
    centre = figure.marks[0].value or 0.0
    return [
        {
            "type": "bar",
            "orientation": "h",
            "name": escaped(series.name),
            "y": plotted(series.x, figure.x, 60),
            "base": plotted([centre], figure.y)[0],
            "x": plotted([None if value is None else value - centre for value in series.y], figure.y),
            "width": width,
            "hovertext": [number(value, figure.y.unit) for value in series.y],
            "hoverinfo": "y+text+name",
            "marker": {"color": colour},
        }
        for series, colour, width in zip(figure.series, COLOURS, (0.8, 0.55), strict=False)
    ]


def waterfall(figure: Figure, layout: Spec) -> list[Spec]:
    steps = ["absolute", *["relative"] * (len(figure.series[0].y) - 2), "total"]
    colours = {"totals": COLOURS[0], "decreasing": TONES["strong"], "increasing": COLOURS[2]}
    style = {part: {"marker": {"color": colour}} for part, colour in colours.items()}
    return [
        {
            **_bars_across(figure, layout)[0],
            **style,
            "type": "waterfall",
            "measure": steps,
            "connector": {"line": {"color": TONES["faint"], "width": 1}},
        }
    ]
