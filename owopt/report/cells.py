"""A table's headings and cells as text, the same in the terminal and on the page."""

import math
from typing import Any

from owopt.studies.findings import Column, Table
from owopt.studies.wording import decimals, number, unit_text

_GROUPED_FROM = 1e4  # figures this large are whole, with commas
_PLAIN_FROM = 1e-3  # smaller ones may need an exponent
_MOST_UNLIKE = 100  # the ratio within which figures of no known unit share their decimals


def heading(column: Column, currency: str) -> str:
    unit = "" if column.unit in ("share", "row") else unit_text(column.unit, currency)
    return f"{column.label}, {unit}" if unit else column.label


def text_rows(table: Table, currency: str, limit: int | None = None) -> tuple[list[Column], list[list[str]]]:
    """The first rows as text, without columns that say nothing in them.

    A column whose unit is "row" takes the unit in each row's own `unit` cell.
    """
    rows = table.rows[:limit]
    kept = [at for at, column in enumerate(table.columns) if not all(_silent(column, row[at]) for row in rows)]
    keys = [column.key for column in table.columns]
    by_row = [at for at in kept if table.columns[at].unit == "row"]
    by_column = {at: _shared_decimals([row[at] for row in rows], table.columns[at].unit) for at in kept}

    def cell(row: list[Any], at: int) -> str:
        unit, digits = table.columns[at].unit, by_column[at]
        if keys[at] == "unit":
            return "" if row[at] == "share" else unit_text(row[at], currency)
        if unit == "row":
            unit = row[keys.index("unit")]
            digits = _shared_decimals([row[other] for other in by_row], unit)
        if digits is None and type(row[at]) is float and abs(row[at]) >= _GROUPED_FROM:
            digits = decimals(row[at], unit) or 0
        return "" if row[at] is None else number(row[at], unit, digits)

    return [table.columns[at] for at in kept], [[cell(row, at) for at in kept] for row in rows]


def _shared_decimals(values: list[Any], unit: str) -> int | None:
    """As many as any of the values needs, so that they line up. None leaves each to itself."""
    figures = [value for value in values if type(value) in (int, float)]
    shown = [value for value in figures if number(value, unit).strip("0.%m")] or figures  # a zero needs none
    if not shown or decimals(shown[0], unit) is not None:
        return max((decimals(value, unit) or 0 for value in shown), default=None)
    smallest, largest = min(map(abs, shown)), max(map(abs, shown))
    if not _PLAIN_FROM <= smallest <= largest <= _MOST_UNLIKE * smallest:
        return None  # such as coefficients, each in a unit of its own
    needed = max(len(number(value).partition(".")[2]) for value in shown)
    return min(needed, max(5 - math.floor(math.log10(largest)), 0)) or None


def _silent(column: Column, value: Any) -> bool:
    no_money = column.unit == "¤" and value == 0 and column.key != "worth"  # a worth of nothing is an answer
    return value is None or no_money or (column.key == "feasible" and value is True)


def rows_with_currency(table: Table, currency: str) -> list[list[Any]]:
    """The rows as they are, save that a `unit` cell names the currency."""
    units = [column.key == "unit" for column in table.columns]
    return [
        [
            cell.replace("¤", currency or "money") if is_unit and isinstance(cell, str) else cell
            for is_unit, cell in zip(units, row, strict=True)
        ]
        for row in table.rows
    ]


def is_numeric(table: Table, column: Column) -> bool:
    at = table.columns.index(column)
    return all(row[at] is None or type(row[at]) in (int, float) for row in table.rows)
