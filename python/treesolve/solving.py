"""Solves on daemons that this process starts or names, and updates to a daemon."""

import json
import os
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Unpack

from numpy.typing import ArrayLike

from treesolve import programs
from treesolve.errors import BadInput
from treesolve.options import FilePath, Options, as_flags
from treesolve.result import Record, Result, from_json, read_history
from treesolve.tables import table_text, write_system

# Converged, stopped or diverged, and partial.
_CODES_OF_RESULTS = (0, 3, 4)


def _flags(**values: object) -> list[str]:
    given = {name: value for name, value in values.items() if value not in (None, False)}
    return [f"--{name}" if value is True else f"--{name}={value}" for name, value in given.items()]


def solve(
    a: Any,
    b: ArrayLike | FilePath | None = None,
    /,
    *,
    sigma: ArrayLike | None = None,
    nodes: int | None = None,
    fanout: int | None = None,
    by: str | None = None,
    partition: bool = False,
    local: bool = True,
    tls: FilePath | None = None,
    insecure: bool = False,
    timeout: float | None = None,
    **options: Unpack[Options],
) -> Result:
    """Solves Ax = b on real daemons, which end with the call.

    `a` is an array or a SciPy sparse matrix, with `b` and perhaps each reading's `sigma`. Or it is
    a file: a network.yaml, or equations as `treesolve split` takes them. `nodes`, `fanout`, `by`
    and `partition` deal the rows as that command does, by default to one node. With `local=False`,
    the daemons of a network.yaml are already running.
    """
    with tempfile.TemporaryDirectory(prefix="treesolve-") as name:
        folder = Path(name)
        words = as_flags(options, folder)
        if isinstance(a, str | os.PathLike):
            if sigma is not None or not isinstance(b, str | os.PathLike | None):
                raise BadInput("where the equations are a file, b and sigma are in files too")
            files = [Path(file).absolute() for file in (a, b) if file is not None]
        elif b is None or isinstance(b, str | os.PathLike):
            raise BadInput("a matrix needs an array b")
        else:
            files = write_system(folder, a, b, sigma)

        network = files[0]
        if len(files) > 1 or nodes is not None or fanout is not None or by or partition:
            count = 1 if nodes is None and not by else nodes
            sizes = [
                f"--{k}={v}" for k, v in (("nodes", count), ("fanout", fanout)) if v is not None
            ]
            programs.run(
                "split", *files, *sizes, *_flags(by=by, partition=partition, out=folder / "net")
            )
            network = folder / "net" / "network.yaml"
            if not local:
                raise BadInput("local=False needs a network.yaml whose daemons are running")
        history = folder / "history.csv"
        words += _flags(local=local, tls=tls, insecure=insecure, history=history)
        words += [] if timeout is None else [f"--timeout={timeout}"]
        text = programs.run(
            "solve", network, "--json", "--exit-with-stdin", *words, codes=_CODES_OF_RESULTS
        )
        return from_json(json.loads(text), read_history(history))


def push(
    address: str,
    readings: Mapping[str, complex | None],
    *,
    sigma: Mapping[str, float | str] | None = None,
    tls: FilePath | None = None,
    insecure: bool = False,
    node: str | None = None,
    timeout: float | None = None,
) -> Record:
    """Sets readings and sigmas on a running daemon, by the ids of its rows: all of them, or none.

    A reading of NaN or None drops its row until the next. Returns what `push --json` prints.
    """
    sigma = sigma or {}
    values = {row: float("nan") if value is None else value for row, value in readings.items()}
    rows = [(str(row), values.get(row), sigma.get(row)) for row in {**values, **sigma}]
    words = _flags(tls=tls, insecure=insecure, node=node, timeout=timeout)
    text = table_text(["id", "b", "sigma"], rows)
    receipt: Record = json.loads(programs.run("push", address, "--json", *words, stdin=text))
    return receipt
