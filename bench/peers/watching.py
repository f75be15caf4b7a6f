"""The section on a watch: what a new answer costs beside the first."""

import dataclasses
import json
import signal
import statistics
import subprocess
from argparse import Namespace
from collections.abc import Iterator
from typing import Any

import numpy as np
import scipy.sparse.linalg
from cluster import Cluster
from comparison import LAYOUT
from report import Verdict, figure, row, size, table
from systems import ACCURACY, System, read_system

SYSTEM = "grid1354"
CHANGES = 10
NOISE = 0.01
TARGET = 10


def _watch(cluster: Cluster, system: System, suspects: list[str]) -> list[dict[str, Any]]:
    """The first result, and one for each time that every reading changes. Each gains its error."""
    normal = scipy.sparse.linalg.factorized((system.matrix.T @ system.matrix).tocsc())
    random = np.random.default_rng(1)
    results = []
    with cluster.watch(*suspects) as watch:
        for change in range(CHANGES + 1):
            rhs = system.rhs + random.normal(0, NOISE, len(system.rhs))
            if change:
                # Held still, so that one result covers all the nodes' changes.
                watch.send_signal(signal.SIGSTOP)
                cluster.push(rhs)
                watch.send_signal(signal.SIGCONT)
            result = _next_result(watch)
            if change:
                moved = dataclasses.replace(system, answer=normal(system.matrix.T @ rhs))
                result["error"] = moved.error(np.array(result["x"]))
            results.append(result)
        watch.terminate()
    return results


def _next_result(watch: subprocess.Popen[str]) -> dict[str, Any]:
    result: dict[str, Any] = json.loads(next(iter(watch.stdout or ())))
    return result


def live(options: Namespace) -> Iterator[Verdict]:
    table("Following new readings", "suspects", "result", "rounds", "bytes", "ms", "error")
    system = read_system(options.data / SYSTEM)
    for label, suspects in ("5, the default", []), ("none", ["--suspects", "0"]):
        with Cluster(system, LAYOUT) as cluster:
            runs = [_watch(cluster, system, suspects) for _ in range(options.repeats)]
        firsts, laters = [run[0] for run in runs], [result for run in runs for result in run[1:]]
        error = max(result["error"] for result in laters)
        first, later = (
            {key: statistics.median(r[key] for r in some) for key in ("rounds", "bytes", "seconds")}
            for some in (firsts, laters)
        )
        for name, cost, worst in ("first", first, ""), ("new", later, f"{error:.0e}"):
            cells = f"{cost['rounds']:g}", size(cost["bytes"]), figure(1000 * cost["seconds"])
            row(label, name, *cells, worst)
        for key in "bytes", "seconds":
            ratio = first[key] / later[key]
            yield Verdict(
                f"{SYSTEM}, suspects {label}: a new answer in a tenth of the {key}",
                f"1/{figure(ratio)}",
                ratio >= TARGET and error <= ACCURACY,
            )
