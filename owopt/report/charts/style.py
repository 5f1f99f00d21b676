"""The colours, labels, scales and marks that every kind of figure shares."""

import html
import textwrap
from typing import Any

from owopt.studies.findings import Column, Figure, Series
from owopt.studies.wording import unit_text

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#555555")
TONES = {"faint": "#A5AEB6", "strong": "#D55E00"}
BLUES = ("#C6DBEF", "#86BCDC", "#3F8FC5", "#145DA0", "#08306B")
INK, GRID = "#1F2A33", "#E4E8EC"
HEIGHT_PX = 380

Spec = dict[str, Any]


def escaped(text: str, width: int = 200) -> str:
    """Plotly reads tags in labels, so a user's words are escaped."""
    return "<br>".join(html.escape(line, quote=False) for line in textwrap.wrap(text, width, break_long_words=False))


def _scale(column: Column) -> float:
    return {"share": 100, "¤": 1e-6}.get(column.unit, 1)


def plotted(values: list[Any], column: Column, width: int = 14) -> list[Any]:
    return [
        escaped(value, width) if isinstance(value, str) else value and float(f"{value * _scale(column):.7g}")
        for value in values
    ]


def axis(column: Column, currency: str) -> Spec:
    unit = f"million {currency}" if column.unit == "¤" else unit_text(column.unit, currency)
    title = ", ".join(filter(None, [column.label, unit]))
    return {
        "title": {"text": escaped(title, 36), "standoff": 8},
        "gridcolor": GRID,
        "zerolinecolor": TONES["faint"],
        "automargin": True,
        "exponentformat": "none",
        "separatethousands": column.key != "year",
    }


def whiskers(series: Series, figure: Figure, colour: str) -> Spec:
    return {"array": plotted(series.margins, figure.y), "color": colour, "thickness": 1, "width": 3}


def draw_marks(figure: Figure, across: Column, layout: Spec) -> None:
    marks = sorted((mark for mark in figure.marks if mark.value is not None), key=lambda mark: mark.value or 0)
    for index, mark in enumerate(marks):
        x = plotted([mark.value], across)[0]
        line = {"color": INK, "width": 1, "dash": "dot"}
        layout["shapes"].append({"type": "line", "x0": x, "x1": x, "y0": 0, "y1": 1, "yref": "paper", "line": line})
        side = "right" if index == 0 and len(marks) > 1 else "left"  # so that two close labels turn apart
        layout["annotations"].append(
            {
                "x": x,
                "y": 1,
                "yref": "paper",
                "yanchor": "bottom",
                "xanchor": side,
                "text": escaped(mark.label),
                "showarrow": False,
            }
        )
