"""Python's values as the files that the programs read."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from treesolve.errors import BadInput


def cell(value: Any) -> str:
    """A number keeps every bit, and a name stays a name."""
    if value is None:
        return ""
    if isinstance(value, str):
        return '"' + value.replace('"', '""') + '"'
    number = complex(value)
    if np.isnan(number):
        return "NaN"
    return f"{number.real!r}{number.imag:+}i" if number.imag else repr(number.real)


def table_text(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    return "\n".join([",".join(header), *(",".join(map(cell, row)) for row in rows), ""])


def write_table(path: Path, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> Path:
    path.write_text(table_text(header, rows), encoding="utf-8")
    return path


def _numbers(values: ArrayLike, name: str) -> NDArray[Any]:
    try:
        if isinstance(values, np.ma.MaskedArray):
            values = np.where(values.mask, np.nan, values.data)
        array = np.asarray(values)
        return array.astype(complex if np.iscomplexobj(array) else float)
    except (TypeError, ValueError) as error:
        raise BadInput(f"{name} is not an array of numbers: {error}") from None


def _entries(matrix: Any) -> tuple[tuple[int, ...], NDArray[Any], NDArray[Any], NDArray[Any]]:
    """The shape, then the rows, columns and values of the entries. SciPy need not be installed."""
    is_sparse = hasattr(matrix, "tocoo")
    matrix = matrix.tocoo() if is_sparse else _numbers(matrix, "A")
    if len(matrix.shape) != 2:
        raise BadInput(f"A must have two dimensions, but its shape is {matrix.shape}")
    if is_sparse:
        return matrix.shape, matrix.row, matrix.col, _numbers(matrix.data, "A")
    rows, columns = np.nonzero(matrix)
    return matrix.shape, rows, columns, matrix[rows, columns]


def _write_market(path: Path, form: str, size: str, values: NDArray[Any], *indices: Any) -> Path:
    is_complex = np.iscomplexobj(values)
    columns = [*indices, *((values.real, values.imag) if is_complex else (values,))]
    flat: list[Any] = [None] * (len(columns) * len(values))
    for k, column in enumerate(columns):
        flat[k :: len(columns)] = column.tolist()
    head = f"%%MatrixMarket matrix {form} {'complex' if is_complex else 'real'} general\n{size}\n"
    path.write_text(head + ((" %r" * len(columns) + "\n") * len(values)) % tuple(flat))
    return path


def write_system(folder: Path, matrix: Any, rhs: ArrayLike, sigma: ArrayLike | None) -> list[Path]:
    """The two files for `treesolve split`. The unknowns are numbered from 1."""
    (height, width), rows, columns, values = _entries(matrix)
    readings = _numbers(rhs, "b")
    if readings.shape not in ((height,), (height, 1)):
        raise BadInput(f"A has {height} rows, but the shape of b is {readings.shape}")
    readings = readings.ravel()
    if not np.isfinite(values).all():
        k = int(np.argmin(np.isfinite(values)))
        raise BadInput(f"A[{rows[k]}, {columns[k]}] is not a finite number")
    if sigma is None:
        size = f"{height} {width} {len(values)}"
        return [
            _write_market(folder / "A.mtx", "coordinate", size, values, rows + 1, columns + 1),
            _write_market(folder / "b.mtx", "array", f"{height} 1", readings),
        ]

    sigmas = _numbers(sigma, "sigma")
    if sigmas.shape not in ((), (height,)):
        raise BadInput(f"A has {height} rows, but the shape of sigma is {sigmas.shape}")
    # Matrix Market has no sigmas. In the long form, a zero declares an empty row or column.
    entries = [*zip(rows.tolist(), columns.tolist(), values.tolist(), strict=True)]
    entries += [(i, 0, 0) for i in np.setdiff1d(np.arange(height), rows)]
    entries += [(0, j, 0) for j in np.setdiff1d(np.arange(width), columns)]
    named = ((str(i + 1), str(j + 1), value) for i, j, value in entries)
    ids = map(str, range(1, height + 1))
    lines = zip(ids, readings, np.broadcast_to(sigmas, height), strict=True)
    return [
        write_table(folder / "A.csv", ["id", "unknown", "coefficient"], named),
        write_table(folder / "b.csv", ["id", "b", "sigma"], lines),
    ]
