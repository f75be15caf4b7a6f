"""The section on the Python package: what it adds to the command line's time."""

import os
import statistics
import tempfile
import time
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path

from comparison import LAYOUT
from measuring import write_network
from report import figure, row, table
from systems import ACCURACY, read_system

import harness.programs
import treesolve
from treesolve import programs

SYSTEM = "grid1354"
TURNS = 21


def _seconds(action: Callable[[], object]) -> float:
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def python(options: Namespace) -> None:
    table("From Python", "call", "median ms", "ratio")
    os.environ["TREESOLVE_BIN"] = str(harness.programs.BIN)
    system = read_system(options.data / SYSTEM)
    with tempfile.TemporaryDirectory() as name:
        network = write_network(system, LAYOUT, Path(name))
        shape = LAYOUT.nodes, LAYOUT.fanout

        def on_arrays() -> treesolve.Result:
            return treesolve.solve(system.matrix, system.rhs, nodes=shape[0], fanout=shape[1])

        if system.error(on_arrays().x) > ACCURACY:
            raise SystemExit("error: treesolve.solve gave another answer")
        calls: dict[str, Callable[[], object]] = {
            "`solve --local`": lambda: programs.run("solve", network, "--local", "--json"),
            "`treesolve.solve` on its files": lambda: treesolve.solve(network),
            "`treesolve.solve` on arrays": on_arrays,
        }
        turns = [[_seconds(call) for call in calls.values()] for _ in range(TURNS)]
    medians = [statistics.median(times) for times in zip(*turns, strict=True)]
    for label, median in zip(calls, medians, strict=True):
        row(label, figure(1000 * median), figure(median / medians[0]))
