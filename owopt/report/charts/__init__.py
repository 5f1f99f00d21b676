"""A described figure as plotly's own description, which both the page and a notebook draw."""

from owopt.report.charts.bars import ranking, tornado, waterfall
from owopt.report.charts.curves import lines
from owopt.report.charts.shaded import grid, rose
from owopt.report.charts.style import HEIGHT_PX, INK, Spec, axis, escaped
from owopt.studies.findings import Figure

_KINDS = {
    "chart": lines,
    "map": lines,
    "ranking": ranking,
    "waterfall": waterfall,
    "rose": rose,
    "tornado": tornado,
    "grid": grid,
}


def chart(figure: Figure, currency: str, *, titled: bool = False) -> Spec:
    layout: Spec = {
        "xaxis": axis(figure.x, currency),
        "yaxis": axis(figure.y, currency),
        "height": HEIGHT_PX,
        "margin": {"l": 10, "r": 16, "t": 56 if titled else 24, "b": 10},
        "font": {"family": "system-ui, sans-serif", "size": 12, "color": INK},
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
        "showlegend": len(figure.series) > 1 or figure.kind == "rose",
        "legend": {
            "orientation": "h",
            "yref": "container",
            "y": 0,
            "yanchor": "bottom",
            "x": 0,
            "traceorder": "normal",
        },
        "barmode": "relative",
        "bargap": 0.15,
        "hovermode": "closest",
        "dragmode": False,  # or a finger on a chart could not scroll the page
        "meta": currency,
        "shapes": [],
        "annotations": [],
        **({"title": {"text": escaped(figure.title)}, "template": "none"} if titled else {}),
    }
    return {"data": _KINDS[figure.kind](figure, layout), "layout": layout}
