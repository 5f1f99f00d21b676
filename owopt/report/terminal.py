"""A result as a short summary in the terminal."""

import re

from rich import box
from rich.console import Console
from rich.table import Table as Grid
from rich.text import Text

from owopt.report.cells import heading, is_numeric, text_rows
from owopt.studies.findings import Findings, Table
from owopt.studies.wording import quantity

_WIDEST_CELL = 44
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def plain(text: str, style: str = "") -> Text:
    """Users' words as they are: neither markup nor terminal codes in them take effect."""
    return Text(_CONTROL.sub("\ufffd", text), style=style)


def show(findings: Findings, console: Console) -> None:
    console.print(plain(findings.title + (f" ({findings.money})" if findings.money else ""), "bold underline"))
    console.print()
    console.print(plain(findings.headline, "bold"), soft_wrap=True)
    for remark in [*findings.remarks, *(findings.chosen.remarks[:1] if findings.chosen else [])]:
        console.print(plain(remark), soft_wrap=True)
    if findings.kind == "evaluate":
        facts = Grid(box=None, show_header=False, pad_edge=False)
        for fact in findings.facts:
            if fact.value is not None:
                facts.add_row(plain(fact.label), plain(quantity(fact.value, fact.unit, findings.currency)))
        console.print()
        console.print(facts)
    for table in findings.tables:
        if table.brief and table.rows:
            console.print()
            console.print(
                plain(
                    table.title + (f" ({table.brief} of {len(table.rows):,})" if table.brief < len(table.rows) else ""),
                    "bold",
                )
            )
            _print_table(table, findings.currency, console)
    for warning in findings.warnings:
        console.print(plain(f"Warning: {warning}", "yellow"), soft_wrap=True)


def _blocks(widths: list[int], room: int) -> list[list[int]]:
    blocks = [[0]]
    for at in range(1, len(widths)):
        if len(blocks[-1]) > 1 and sum(widths[index] + 2 for index in (*blocks[-1], at)) - 2 > room:
            blocks.append([0])
        blocks[-1].append(at)
    return blocks


def _print_table(table: Table, currency: str, console: Console) -> None:
    """Headings wrap and figures never do. Columns that do not fit go in a further block, led by the first.

    If that one does not name the rows, they are numbered.
    """
    columns, rows = text_rows(table, currency, table.brief)
    headings = [
        heading(column, currency).replace(".", ".\n" if column.key == column.label else ".") for column in columns
    ]
    numeric = [is_numeric(table, column) for column in columns]
    widths = [
        max(*map(len, title.split()), *(min(len(row[at]), _WIDEST_CELL) for row in rows))
        for at, title in enumerate(headings)
    ]
    blocks = _blocks(widths, console.width)
    if len(blocks) > 1 and (columns[0].unit not in ("", "count") or len({row[0] for row in rows}) < len(rows)):
        headings, numeric, widths = ["Row", *headings], [True, *numeric], [max(3, len(str(len(rows)))), *widths]
        rows = [[str(count), *row] for count, row in enumerate(rows, 1)]
        blocks = _blocks(widths, console.width)
    for block in blocks:
        grid = Grid(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0), header_style="")
        for at in block:
            grid.add_column(
                plain(headings[at]),
                justify="right" if numeric[at] else "left",
                width=widths[at],
                overflow="fold",
            )
        for row in rows:
            grid.add_row(*(plain(row[at]) for at in block))
        if block is not blocks[0]:
            console.print()
        console.print(grid)
