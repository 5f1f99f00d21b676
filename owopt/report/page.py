"""A result as one HTML page that needs nothing else, and as a compact display in a notebook."""

from collections.abc import Mapping
from functools import cache
from importlib import resources
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from owopt.report.cells import heading, is_numeric, text_rows
from owopt.report.charts import chart
from owopt.studies.findings import Findings, Table
from owopt.studies.wording import number, quantity

_LONGEST_VALUE = 90  # characters of an assumption's value; the stored inputs hold the rest
_MOST_ROOMY_COLUMNS = 13
_ORIGINS = {"stated": "Stated", "file": "Stated, in a file", "derived": "Derived", "default": "Defaulted"}


def _grid(table: Table, currency: str, limit: int | None = None) -> dict[str, Any]:
    columns, rows = text_rows(table, currency, limit)
    headings = [heading(column, currency) for column in columns]
    dense = len(columns) > _MOST_ROOMY_COLUMNS
    for at, column in enumerate(columns):
        if dense and column.unit == "¤":  # the unit is said once, under the table
            headings[at] = column.label
            for row in rows:
                row[at] = "-" if row[at] in ("0.0m", "0.00m") else row[at].removesuffix("m")
    numeric = [is_numeric(table, column) for column in columns]
    return {"headings": headings, "numeric": numeric, "rows": rows, "dense": dense}


def _assumptions(table: Table) -> list[dict[str, Any]]:
    """The user's own first."""
    records = table.records
    for record in records:
        value = record["value"]
        text = "null" if value is None else number(value)
        count = f" ({len(value):,} values)" if isinstance(value, list) and len(value) > 1 else ""
        record["value"] = text if len(text) <= _LONGEST_VALUE else f"{text[:_LONGEST_VALUE]}…{count}"
    return [
        {**record, "status": label}
        for origin, label in _ORIGINS.items()
        for record in records
        if record["origin"] == origin
    ]


@cache
def _templates() -> Environment:
    templates = Environment(
        loader=PackageLoader("owopt.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.globals |= {"grid": _grid, "chart": chart, "quantity": quantity}
    return templates


def page(findings: Findings, about: Mapping[str, str]) -> str:
    """`about` says how the run was made."""
    library = (resources.files("plotly") / "package_data" / "plotly.min.js").read_text(encoding="utf-8")
    table = next((table for table in findings.all_tables if table.name == "assumptions"), None)
    context = {
        "findings": findings,
        "assumptions": _assumptions(table) if table else [],
        "about": about,
        "plotly": library,
    }
    return _templates().get_template("report.html").render(context)


def compact(findings: Findings) -> str:
    return _templates().get_template("compact.html").render(findings=findings)
