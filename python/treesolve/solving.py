"""Solves on daemons that this process starts or names."""

import contextlib
import json
import os
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, Unpack

from numpy.typing import ArrayLike

from treesolve import programs
from treesolve.errors import BadInput, Error
from treesolve.options import FilePath, Options, as_flags, with_names
from treesolve.programs import flags
from treesolve.result import Record, Result, from_json, read_history
from treesolve.systems import is_frame, unknowns_of, write_frame, write_system
from treesolve.tables import write_table

# Converged, stopped or diverged, and partial.
_CODES_OF_RESULTS = (0, 3, 4)


def _without(folder: Path, message: str) -> str:
    return message.replace(f"{folder}/", "")


@contextlib.contextmanager
def _scratch_folder() -> Iterator[Path]:
    """It is gone by the time that an error is read, so the error does not name it."""
    with tempfile.TemporaryDirectory(prefix="treesolve-") as name:
        try:
            yield Path(name)
        except Error as error:
            raise type(error)(_without(Path(name), str(error))) from None


def _files_of(folder: Path, a: Any, b: Any, sigma: Any, *, needs_ids: bool) -> list[Path]:
    """A network.yaml, or else the equations and perhaps their readings."""
    if isinstance(a, str | os.PathLike):
        if sigma is not None or not isinstance(b, str | os.PathLike | None):
            raise BadInput("where the equations are a file, b and sigma are in files too")
        return [Path(file).absolute() for file in (a, b) if file is not None]
    if is_frame(a) and b is None and sigma is None:
        return [write_frame(folder, a)]
    if b is None or isinstance(b, str | os.PathLike):
        raise BadInput("a matrix needs an array b")
    return write_system(folder, a, b, sigma, needs_ids=needs_ids)


def _in_order(keys: Record, unknowns: list[str]) -> Record:
    places = {name: j for j, name in enumerate(unknowns)}
    order = sorted(range(len(keys["x"])), key=lambda j: places[keys["unknowns"][j]])
    vectors = keys.keys() & {"unknowns", "x", "x_imag", "std_error"}
    return keys | {key: [keys[key][j] for j in order] for key in vectors}


def solve(
    A: Any,
    b: ArrayLike | FilePath | None = None,
    *,
    sigma: ArrayLike | None = None,
    correlations: Mapping[tuple[str, str], float] | FilePath | None = None,
    nodes: int | None = None,
    fanout: int | None = None,
    by: str | None = None,
    partition: bool = False,
    local: bool = True,
    tls: FilePath | None = None,
    insecure: bool = False,
    timeout: float | None = None,
    report: FilePath | None = None,
    **options: Unpack[Options],
) -> Result:
    """Solves Ax = b on real daemons, which end with the call.

    `A` is an array, a SciPy sparse matrix or a DataFrame, with `b` and perhaps each reading's
    `sigma`. Or it is a DataFrame with the columns of a file of equations, or such a file, or a
    network.yaml. `correlations`, `nodes`, `fanout`, `by` and `partition` are as for `treesolve
    split`, which deals the rows, by default to one node. With `local=False`, the daemons of a
    network.yaml are already running.
    """
    with _scratch_folder() as folder:
        files = _files_of(folder, A, b, sigma, needs_ids=correlations is not None)
        unknowns = None if b is None or isinstance(A, str | os.PathLike) else unknowns_of(A)
        words = as_flags(with_names(options, unknowns) if unknowns else options, folder)
        if isinstance(correlations, Mapping):
            pairs = [(*pair, value) for pair, value in correlations.items()]
            correlations = write_table(folder / "pairs.csv", ["id", "other", "correlation"], pairs)

        network, warnings = files[0], []
        dealing = flags(correlations=correlations, fanout=fanout, by=by, partition=partition)
        if len(files) > 1 or nodes is not None or dealing:
            if not local:
                raise BadInput("local=False needs a network.yaml whose daemons are running")
            dealing += flags(nodes=1 if nodes is None and not by else nodes, out=folder / "net")
            warnings = programs.run("split", *files, *dealing).warnings
            network = folder / "net" / "network.yaml"

        history = folder / "history.csv"
        words += flags(local=local, tls=tls, insecure=insecure, timeout=timeout, report=report)
        words += flags(history=history, json=True, exit_with_stdin=True)
        keys = json.loads(programs.run("solve", network, *words, codes=_CODES_OF_RESULTS).text)
        keys["warnings"] = [_without(folder, each) for each in (*warnings, *keys["warnings"])]
        if unknowns and keys["unknowns"] != unknowns:
            keys = _in_order(keys, unknowns)
        return from_json(keys, read_history(history))
