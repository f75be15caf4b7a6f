"""Arrays and DataFrames as the files that `treesolve split` reads."""

from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from treesolve.errors import BadInput
from treesolve.tables import write_table


def is_frame(value: object) -> bool:
    """Whether it is a pandas DataFrame. pandas need not be installed."""
    return hasattr(value, "columns") and hasattr(value, "index")


def _names(labels: Iterable[object], what: str) -> list[str]:
    names = [str(label) for label in labels]
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        raise BadInput(f"A has more than one {what} named {repeated[0]!r}")
    return names


def unknowns_of(matrix: Any) -> list[str]:
    """A DataFrame's labels, or else numbers from 1."""
    if is_frame(matrix):
        return _names(matrix.columns, "column")
    return [str(j + 1) for j in range(np.shape(matrix)[1])]


def _aligned(values: Any, matrix: Any, name: str) -> Any:
    """pandas matches rows by their labels, whatever their order."""
    if not is_frame(matrix) or not hasattr(values, "loc"):
        return values
    if strays := set(values.index) ^ set(matrix.index):
        raise BadInput(f"only one of A and {name} has a row labelled {min(strays, key=str)!r}")
    return values.loc[matrix.index]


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


def write_system(
    folder: Path, matrix: Any, rhs: ArrayLike, sigma: ArrayLike | None, *, needs_ids: bool
) -> list[Path]:
    """The files of A and of b. Rows and unknowns have a DataFrame's labels, or numbers from 1."""
    (height, width), rows, columns, values = _entries(matrix)
    ids = _names(matrix.index if is_frame(matrix) else range(1, height + 1), "row")
    readings = _numbers(_aligned(rhs, matrix, "b"), "b")
    if readings.shape not in ((height,), (height, 1)):
        raise BadInput(f"A has {height} rows, but the shape of b is {readings.shape}")
    readings = readings.ravel()
    if not np.isfinite(values).all():
        k = int(np.argmin(np.isfinite(values)))
        hint = "; if an empty cell means 0, pass A.fillna(0)" if is_frame(matrix) else ""
        raise BadInput(f"A[{rows[k]}, {columns[k]}] is not a finite number{hint}")
    # Matrix Market is the quicker to write and to read, but it has no names and no sigmas.
    if sigma is None and not is_frame(matrix) and not needs_ids:
        size = f"{height} {width} {len(values)}"
        return [
            _write_market(folder / "A.mtx", "coordinate", size, values, rows + 1, columns + 1),
            _write_market(folder / "b.mtx", "array", f"{height} 1", readings),
        ]

    of_rows = {"id": ids, "b": readings}
    if sigma is not None:
        sigma = _aligned(sigma, matrix, "sigma")
        # Text, such as "2%+0.1", is for the programs to read.
        has_text = any(isinstance(each, str) for each in np.asarray(sigma, object).flat)
        sigmas = np.asarray(sigma, object) if has_text else _numbers(sigma, "sigma")
        if sigmas.shape not in ((), (height,)):
            raise BadInput(f"A has {height} rows, but the shape of sigma is {sigmas.shape}")
        of_rows["sigma"] = np.broadcast_to(sigmas, height)
    unknowns = unknowns_of(matrix)
    # In the long form, a zero declares an empty row or column.
    entries = [*zip(rows.tolist(), columns.tolist(), values.tolist(), strict=True)]
    entries += [(i, 0, 0) for i in np.setdiff1d(np.arange(height), rows)]
    entries += [(0, j, 0) for j in np.setdiff1d(np.arange(width), columns)]
    named = ((ids[i], unknowns[j], value) for i, j, value in entries)
    return [
        write_table(folder / "A.csv", ["id", "unknown", "coefficient"], named),
        write_table(folder / "b.csv", list(of_rows), zip(*of_rows.values(), strict=True)),
    ]


def write_frame(folder: Path, frame: Any) -> Path:
    """A whole table of equations. Its index gives the ids, unless a column does."""
    table = frame.astype(object).where(frame.notna(), None)
    header = [str(label) for label in frame.columns]
    rows = table.to_numpy().tolist()
    if "id" not in map(str.lower, header):
        header = ["id", *header]
        rows = [[str(label), *row] for label, row in zip(frame.index, rows, strict=True)]
    return write_table(folder / "table.csv", header, rows)
