"""A table as CSV that is safe to open in a spreadsheet."""

import csv
import io
import json
from typing import Any

from owopt.report.cells import rows_with_currency
from owopt.studies.findings import Table

_FORMULA_STARTS = ("=", "+", "-", "@")


def _cell(value: Any) -> Any:
    """A spreadsheet would run text that starts like a formula, so an apostrophe goes before it."""
    if isinstance(value, dict | list):
        return json.dumps(value, ensure_ascii=False)
    risky = isinstance(value, str) and (value.lstrip().startswith(_FORMULA_STARTS) or value.startswith(("\t", "\r")))
    return f"'{value}" if risky else value


def csv_bytes(table: Table, currency: str) -> bytes:
    stream = io.StringIO()
    rows = [[column.key for column in table.columns], *rows_with_currency(table, currency)]
    csv.writer(stream).writerows(map(_cell, row) for row in rows)
    text = stream.getvalue()
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")  # Excel needs the mark to read anything else
