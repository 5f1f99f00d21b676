"""An input's value, and a difference between two outputs, each with its unit."""

from owopt.studies.units import input_unit
from owopt.studies.wording import number, quantity, unit_text

_MILLIONS_FROM = 1e6


def input_number(path: str, value: float) -> str:
    """To six figures, so that it can be put back into the model, save that large sums are in millions."""
    unit = input_unit(path)
    if unit == "share":
        return f"{100 * value:.6g}%"
    return number(value, "¤" if unit.startswith("¤") and abs(value) >= _MILLIONS_FROM else "")


def input_quantity(path: str, value: float, currency: str) -> str:
    unit = input_unit(path)
    return f"{input_number(path, value)} {'' if unit == 'share' else unit_text(unit, currency)}".rstrip()


def cell_unit(path: str, value: float | None, currency: str) -> str:
    """For a table or a fact. A small sum keeps out of millions, which would round it away."""
    unit = input_unit(path)
    return currency if unit == "¤" and abs(value or _MILLIONS_FROM) < _MILLIONS_FROM else unit


def difference(value: float, unit: str) -> tuple[float, str]:
    """Two shares differ by points: a percentage would read as a share of them."""
    return (float(f"{100 * value:.3g}"), "points") if unit == "share" else (value, unit)


def difference_text(value: float, unit: str, currency: str) -> str:
    return quantity(*difference(value, unit), currency)
