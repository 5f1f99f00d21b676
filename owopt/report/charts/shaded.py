"""Figures that show a third quantity by shade: grids and wind roses."""

from owopt.report.charts.style import BLUES, COLOURS, GRID, Spec, axis, escaped, plotted
from owopt.studies.findings import Figure

_MOST_LABELLED_CELLS = 9


def grid(figure: Figure, layout: Spec) -> list[Spec]:
    """Values of both signs are coloured apart, so that the line where the sign changes shows."""
    assert figure.z
    series = figure.series[0]
    values = plotted(series.z, figure.z)
    known = [value for value in values if value is not None] or [0]
    colours: Spec = {"colorscale": [[0, "#F3F8FC"], [1, BLUES[2]]]}
    if min(known) < 0 < max(known):
        colours = {"colorscale": [[0, COLOURS[1]], [0.5, "#F7F7F7"], [1, BLUES[2]]], "zmid": 0}
    digits = 0 if max(map(abs, known)) >= 1000 else 1 if max(map(abs, known)) >= 2 else 3
    for side, column, ticks in (("xaxis", figure.x, series.x), ("yaxis", figure.y, series.y)):
        layout[side] |= {"showgrid": False, "zeroline": False}
        if len(set(ticks)) <= _MOST_LABELLED_CELLS:
            layout[side]["tickvals"] = plotted(sorted(set(ticks)), column)
    labelled = len(set(series.x)) <= _MOST_LABELLED_CELLS and len(set(series.y)) <= 2 * _MOST_LABELLED_CELLS
    return [
        {
            "type": "heatmap",
            "x": plotted(series.x, figure.x),
            "y": plotted(series.y, figure.y),
            "z": values,
            **colours,
            "texttemplate": f"%{{z:,.{digits}f}}" if labelled else "",
            "colorbar": {
                "title": {"text": axis(figure.z, layout["meta"])["title"]["text"], "side": "right"},
                "thickness": 10,
            },
            "hoverinfo": "x+y+z",
            "hoverongaps": False,
        }
    ]


def rose(figure: Figure, layout: Spec) -> list[Spec]:
    compass = {
        "direction": "clockwise",
        "rotation": 90,
        "tickvals": list(range(0, 360, 45)),
        "ticktext": ["N", "NE", "E", "SE", "S", "SW", "W", "NW"],
        "gridcolor": GRID,
    }
    layout["polar"] = {
        "angularaxis": compass,
        "radialaxis": {
            "ticksuffix": "%",
            "angle": 45,
            "tickangle": 45,
            "nticks": 5,
            "gridcolor": GRID,
            "tickfont": {"size": 10},
            "showline": False,
        },
        "bargap": 0.05,
    }
    layout["margin"] |= {"l": 30, "r": 30}
    del layout["xaxis"], layout["yaxis"]
    return [
        {
            "type": "barpolar",
            "name": escaped(series.name),
            "theta": series.x,
            "r": plotted(series.y, figure.y),
            "marker": {"color": BLUES[index % len(BLUES)]},
        }
        for index, series in enumerate(figure.series)
    ]
