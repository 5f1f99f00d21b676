"""Which rows of a table sum up the others, where a row may have any name: a bidder may be called Total."""

import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from owopt.inputs.tables import Table
from owopt.inputs.text import file_error
from owopt.numeric import Array

_ROUNDING = 0.005
_OF = r"( (of|over|across) .*| all.*)?:?"
_TOTAL = re.compile(rf"((grand |sub-?)?totals?|summe?|gesamt|mean|average|avg\.?|all){_OF}")
_SPREAD = re.compile(rf"st(an)?d?(ard)?\W*dev(iation|\.)?{_OF}")
_EXTREMES: dict[str, Callable[..., Any]] = {"min": np.min, "max": np.max, "median": np.median}
_EXTREME = re.compile(rf"({'|'.join(_EXTREMES)})(imum|\.)?{_OF}")


def summary_rows(table: Table, numbers: Sequence[str]) -> set[int]:
    """Their positions. Raises InputError for a row that has the name of a total, but not its figures."""
    assert table.shape
    names = [next(str(cell) for cell in row if cell != "").lower() for _, row in table.shape.rows]
    named = [row for row, name in enumerate(names) if any(form.fullmatch(name) for form in (_TOTAL, _SPREAD, _EXTREME))]
    if not numbers or len(named) in (0, len(names)):
        return set()
    figures = np.column_stack([table.columns[name] for name in numbers])
    others, found = np.delete(figures, named, axis=0), set()
    for last, row in zip([-1, *named], named, strict=False):
        if extreme := _EXTREME.fullmatch(names[row]):
            if not _agree(figures[row], _EXTREMES[extreme[1]](others, axis=0)).all():
                continue
        elif _TOTAL.fullmatch(names[row]):
            groups = (group for group in (others, figures[last + 1 : row]) if len(group))
            if not any(_agree(figures[row], how(group, axis=0)).any() for group in groups for how in (np.sum, np.mean)):
                message = "is named as a total, but is no sum or mean of other rows; remove it, or give it another name"
                raise file_error(table.path, message, table.lines[row])
        found.add(row)
    return found


def _agree(written: Array, worked_out: Array) -> Any:
    return np.isclose(written, worked_out, rtol=_ROUNDING, atol=0) | (written == np.round(worked_out))
