"""A table of positions, in metres or in longitude and latitude, as points and polygons."""

import re
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np

from owopt.inputs import cells
from owopt.inputs.gis_files import WGS84, Feature, Layer
from owopt.inputs.problems import InputError
from owopt.inputs.table_file import options_of
from owopt.inputs.tables import METRES, Column, Table, find_table, read_table, table_of
from owopt.inputs.text import file_error
from owopt.numeric import Array

KINDS = ("turbine", "substation", "boundary", "exclusion")
_NAMES = {
    "label": Column("label", ("label", "name", "turbine", "turbineid", "wtg", "id"), required=False, text=True),
    "kind": Column("kind", ("kind",), required=False, text=True),
    "type": Column("type", ("type",), required=False, text=True),
}
_METRES = {
    "x_m": Column("x_m", ("x", "easting", "eastings", "east", "utmx", "xcoordinate", "xcoord", "xutm"), METRES),
    "y_m": Column("y_m", ("y", "northing", "northings", "north", "utmy", "ycoordinate", "ycoord", "yutm"), METRES),
}
_PLAIN = ("", "deg", "degree", "degrees", "dd", "decimal", "decimaldegrees", "dms", "ddm", "wgs84", "etrs89")


_EAST, _WEST, _NORTH, _SOUTH = ("e", "east"), ("w", "west"), ("n", "north"), ("s", "south")


def _angle_column(names: tuple[str, ...], sides: tuple[str, ...]) -> Column:
    return Column(names[0], names, {unit + side: 1.0 for unit in _PLAIN for side in ("", *sides) if unit + side})


_DEGREES = {
    "longitude": _angle_column(("longitude", "long", "lon", "lng"), _EAST + _WEST),
    "latitude": _angle_column(("latitude", "lat"), _NORTH + _SOUTH),
}
_PART = r"(\d{1,3}(?:[.,]\d+)?)"
_MARKS = "[\\s:°º˚'\"\u2032\u2033\u2019\u201d]"
_ANGLE = re.compile(rf"([NSEW]?)\s*([-+]?){_PART}(?:{_MARKS}+{_PART})?(?:{_MARKS}+{_PART})?{_MARKS}*([NSEW]?)")


def read_points(path: Path, default_kind: str) -> Layer:
    """Metres are taken where a table has both. Rows of a boundary or an exclusion are its corners, in order."""
    table, points, crs = _positions(path)
    count = len(table.lines)
    # A `type` column may hold turbine models, but a substation named there must not be counted as a turbine.
    types = [text.lower() if text.lower() in KINDS else "" for text in table.columns.get("type", [""] * count)]
    kinds = [text.lower() for text in table.columns.get("kind", types)]
    for line, text in zip(table.lines, kinds, strict=True):
        if text not in KINDS and "kind" in table.columns:
            raise file_error(path, f"the kind {text!r} is unknown; use {', '.join(KINDS)}", line)
    labels = table.columns.get("label", [""] * count)
    attributes = [
        words | {"kind": kind, "label": label} for words, kind, label in zip(_words(table), kinds, labels, strict=True)
    ]
    features = [
        Feature("point", (points[row : row + 1],), attributes[row], line=table.lines[row])
        for row, kind in enumerate(kinds)
        if (kind or default_kind) in KINDS[:2]
    ]
    for region in KINDS[2:]:
        rows = [row for row, kind in enumerate(kinds) if (kind or default_kind) == region]
        # Labels name polygons if each is on three rows or more; otherwise they name corners.
        named = min(Counter(labels[row] for row in rows).values(), default=0) >= 3
        polygons: dict[str, list[int]] = {}
        for row in rows:
            polygons.setdefault(labels[row] if named else "", []).append(row)
        features += [
            Feature("polygon", (points[at],), {"kind": region, "label": name}) for name, at in polygons.items()
        ]
    return Layer(features, crs, table.description)


def _words(table: Table) -> list[dict[str, str]]:
    """Each row's text by its heading, like the attributes of a GIS file."""
    assert table.shape
    headings = [str(heading).lower() for heading in table.shape.header[1]]
    if "type" in table.columns:
        headings[table.shape.found["type"].index] = "type"
    rows = (zip(headings, row, strict=False) for _, row in table.shape.rows)
    return [{name: cell for name, cell in row if isinstance(cell, str) and not cells.is_number(cell)} for row in rows]


def _lacks_columns(error: InputError) -> bool:
    return "needs a header row" in error.problems[0].message


def _positions(path: Path) -> tuple[Table, Array, str | None]:
    if any(name.lower().startswith(("lon", "lat")) for name in options_of(path).columns):
        return *_degrees(path), WGS84
    try:
        table = read_table(path, _METRES | _NAMES)
    except InputError as error:
        if not _lacks_columns(error):
            raise
        try:
            return *_degrees(path), WGS84
        except InputError as other:
            if not _lacks_columns(other):
                raise other from None
            if all(re.search(rf"\b{name}", error.problems[0].message, re.IGNORECASE) for name in ("lat", "lon")):
                remedy = "convert any other datum to WGS 84, and head the columns longitude and latitude"
                raise file_error(path, f"its degrees are not plainly in WGS 84; {remedy}") from None
            raise error from None
    points = np.column_stack([table.columns[key] for key in _METRES])
    if table.unitless >= set(_METRES) and (np.abs(points) <= 360).all() and 0 < np.ptp(points, axis=0).max() < 5:
        remedy = "name the columns longitude and latitude, or give their unit, as in x_km"
        raise file_error(path, f"x and y are metres, not degrees, which these look like; {remedy}")
    return table, points, None


class _AngleCell(str):
    """Reads as a number while the table is being found, so that minutes and seconds are not taken for a note."""

    text: str


def _masked(cell: cells.Cell) -> cells.Cell:
    if not isinstance(cell, str) or not _ANGLE.fullmatch(_tidied(cell)):
        return cell
    mask = _AngleCell("0")
    mask.text = cell
    return mask


def _tidied(text: str) -> str:
    text = text.strip().upper().replace("\u2212", "-")
    return f"{float(text.replace(',', '.')):.13f}" if re.fullmatch(r"[-+]?\d([.,]\d+)?E[-+]\d\d?", text) else text


def _degrees(path: Path) -> tuple[Table, Array]:
    forms = ((form, [(line, list(map(_masked, row))) for line, row in rows]) for form, rows in cells.readings(path))
    shape = find_table(path, _DEGREES | _NAMES, forms)
    rows = [(line, [getattr(cell, "text", cell) for cell in row]) for line, row in shape.rows]
    as_text = {key: replace(column, text=True) for key, column in _DEGREES.items()}
    table = table_of(path, as_text | _NAMES, replace(shape, rows=rows))
    columns = []
    for key, sides, negative in (("longitude", "EW", _WEST), ("latitude", "NS", _SOUTH)):
        heading = re.sub("[^a-z0-9]", "", table.headings[key].lower())
        reverse = heading.endswith(negative) and not heading.endswith(("degrees", "dms"))
        columns.append(
            [_angle(path, *cell, sides, reverse) for cell in zip(table.lines, table.columns[key], strict=True)]
        )
    return table, np.column_stack(columns)


def _angle(path: Path, line: int, text: str, sides: str, reverse: bool) -> float:
    """Decimal degrees, or degrees with minutes and seconds. `reverse` is for a column headed west or south."""
    if found := _ANGLE.fullmatch(_tidied(text)):
        before, sign, *texts, after = found.groups()
        parts, side = [float(part.replace(",", ".")) for part in texts if part], before + after
        whole = all(part.is_integer() for part in parts[:-1]) and all(part < 60 for part in parts[1:])
        if whole and side in ("", *sides) and not (sign == "-" and (side or reverse)):
            negative = sign == "-" or (side == sides[1] if side else reverse)
            return (-1 if negative else 1) * sum(part / 60**place for place, part in enumerate(parts))
    name = "longitude" if sides == "EW" else "latitude"
    raise file_error(path, f"{text[:30]!r} is not a {name}; write it as 3.25 or 3 15 00 {sides[0]}", line)
