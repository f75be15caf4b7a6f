"""Updates to a running daemon."""

import json
from collections.abc import Mapping

from treesolve import programs
from treesolve.options import FilePath
from treesolve.result import Record
from treesolve.tables import table_text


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
    sigmas = {} if sigma is None else dict(sigma.items())
    values = {row: float("nan") if value is None else value for row, value in readings.items()}
    rows = [(str(row), values.get(row), sigmas.get(row)) for row in values | sigmas]
    words = programs.flags(json=True, tls=tls, insecure=insecure, node=node, timeout=timeout)
    output = programs.run("push", address, *words, stdin=table_text(["id", "b", "sigma"], rows))
    receipt: Record = json.loads(output.text)
    return receipt
