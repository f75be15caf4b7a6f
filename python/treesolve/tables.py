"""Python's values as the CSV that the programs read."""

from collections.abc import Iterable, Sequence
from numbers import Integral, Number
from pathlib import Path
from typing import Any

import numpy as np


def _cell(value: Any) -> str:
    """A number keeps every bit, and a name stays a name."""
    if value is None:
        return ""
    if isinstance(value, Integral):
        return str(int(value))
    if not isinstance(value, Number):
        return '"' + str(value).replace('"', '""') + '"'
    number = complex(value)  # type: ignore[call-overload]
    if np.isnan(number):
        return "NaN"
    return f"{number.real!r}{number.imag:+}i" if number.imag else repr(number.real)


def table_text(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    return "".join(",".join(map(_cell, row)) + "\n" for row in (header, *rows))


def write_table(path: Path, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> Path:
    path.write_text(table_text(header, rows), encoding="utf-8")
    return path
