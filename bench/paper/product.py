"""Measures a small system through treesolve, with a real daemon for each row."""

import contextlib
import json
import os
import subprocess
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import numpy.typing as npt

BIN = Path(os.environ.get("TREESOLVE_BIN", Path(__file__).resolve().parents[2] / "build" / "bin"))

Array = npt.NDArray[np.float64]
Parents = Sequence[int | None]


@dataclass(frozen=True)
class Measurement:
    omega: float  # The best.
    radius: float  # There.
    error: float  # After some rounds there, relative to the solution.
    limit: float


@contextlib.contextmanager
def _daemon(equations: Path | None) -> Iterator[subprocess.Popen[str]]:
    command = [str(BIN / "treesolve-node"), "--listen", "127.0.0.1:0", "--exit-with-stdin"]
    command += ["--log-level", "error", *(["--equations", str(equations)] if equations else [])]
    # Leaving the block closes the daemon's input, which ends it.
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as run:
        yield run


def _address(daemon: subprocess.Popen[str]) -> str:
    for line in daemon.stdout or ():
        if line.startswith("listening on "):
            return line.split()[-1]
    raise SystemExit("error: a daemon did not start")


def _write_row(path: Path, row: Array, reading: float) -> Path:
    names = ",".join(str(column + 1) for column in range(len(row)))
    path.write_text(f"{names},b\n" + ",".join(repr(float(v)) for v in [*row, reading]) + "\n")
    return path


def _treesolve(*words: object, codes: Sequence[int] = (0,)) -> Any:
    command = [str(BIN / "treesolve"), *map(str, words), "--json"]
    finished = subprocess.run(command, capture_output=True, text=True)
    if finished.returncode not in codes:
        raise SystemExit(f"treesolve {words[0]} failed: {finished.stderr}")
    return json.loads(finished.stdout)


def _measure_tree(network: Path, x: Array, rounds: int) -> Measurement:
    analysis = _treesolve("analyze", network)
    omega = analysis["omega_opt"]
    options = ["--method", "kaczmarz", "--omega", omega, "--tolerance", 0, "--max-rounds", rounds]
    iterate = np.array(_treesolve("solve", network, *options, codes=(0, 3))["x"])
    error = float(np.linalg.norm(iterate - x) / np.linalg.norm(x))
    return Measurement(omega, analysis["radius_opt"], error, analysis["omega_limit"])


def measure(
    a: Array, x: Array, trees: Mapping[str, Parents], rounds: int
) -> dict[str, Measurement]:
    """Arranges the same daemons as each tree in turn. Nodes past the last row only relay."""
    with contextlib.ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        files = [_write_row(folder / f"{i}.csv", row, float(row @ x)) for i, row in enumerate(a)]
        relays = [None] * (max(map(len, trees.values())) - len(a))
        daemons = [stack.enter_context(_daemon(file)) for file in [*files, *relays]]
        addresses = [_address(daemon) for daemon in daemons]

        measurements = {}
        for name, parents in trees.items():
            nodes = [
                {"name": f"n{i}", "address": addresses[i]}
                | ({} if parent is None else {"parent": f"n{parent}"})
                for i, parent in enumerate(parents)
            ]
            network = folder / "network.yaml"
            network.write_text(json.dumps({"version": 1, "nodes": nodes}))
            measurements[name] = _measure_tree(network, x, rounds)
        return measurements
