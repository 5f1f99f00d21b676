"""One table from several cases' rows, in which no figure stands under another case's label or unit."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from owopt.studies.findings import Column

Records = list[dict[str, Any]]


def joined(parts: Mapping[str, tuple[Sequence[Column], Records]]) -> tuple[list[Column], dict[str, Records]]:
    """The columns, and each case's records under their keys.

    A key has a column for each unit that it comes in. If cases label it differently within a unit, the heading is
    neutral, and a column before it gives each row's own label.
    """
    labels: dict[str, dict[str, dict[str, None]]] = {}  # by key and unit, in order of appearance
    for own, _ in parts.values():
        for column in own:
            labels.setdefault(column.key, {}).setdefault(column.unit, {})[column.label] = None
    columns, keys = [], {}
    for key, by_unit in labels.items():
        for count, (unit, (label, *others)) in enumerate(by_unit.items(), 1):
            new = keys[key, unit] = key if count == 1 else f"{key}_in_unit_{count}"
            if others:
                columns.append(Column(key=f"{new}_measure", label="Measure"))
                label = key.rpartition(".")[2].replace("_", " ").capitalize()
            columns.append(Column(key=new, label=label, unit=unit))

    def rekeyed(own: Sequence[Column], record: dict[str, Any]) -> dict[str, Any]:
        cells = {f"{keys[column.key, column.unit]}_measure": column.label for column in own}
        return cells | {keys[column.key, column.unit]: record[column.key] for column in own}

    return columns, {case: [rekeyed(own, record) for record in records] for case, (own, records) in parts.items()}


def is_from(column: Column, key: str) -> bool:
    """Whether a joined column holds the figures of this key."""
    return bool(re.fullmatch(rf"{key}(_in_unit_\d+)?", column.key))
