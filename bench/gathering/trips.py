"""The section that counts trips down and up a tree of slow links, by a clock outside treesolve."""

import json
import os
import select
import statistics
import time
from argparse import Namespace
from typing import Any, BinaryIO

import normal
import numpy as np
import scipy.sparse
from cases import Case
from measuring import start
from report import figure, row, size, table
from systems import ACCURACY, System

from harness.cluster import Cluster
from harness.processes import PATIENCE_SECONDS
from harness.programs import flags
from treesolve.testing.proxy import LOOPBACK

SYSTEMS = ("grid1354",)
DELAY_SECONDS = 0.025
# Long enough for the watch to fall idle, and for a push to start and wait for its input.
REST_SECONDS = 0.5
EVENTS = ("a first answer, with suspects", "a new reading", "a new sigma")

Timed = tuple[float, Any]


def _next_result(output: BinaryIO, began: float) -> Timed:
    assert select.select([output], [], [], PATIENCE_SECONDS)[0], "the watch gave no result"
    line = output.readline()
    seconds = time.perf_counter() - began
    assert line, "the watch ended"
    return seconds, json.loads(line)


def _push(cluster: Cluster, node: str, text: str, output: BinaryIO) -> Timed:
    """Goes straight to the daemon. The clock starts when the waiting command gets its input."""
    reading, writing = os.pipe()
    address = f"{LOOPBACK}:{cluster.links[node].target_port}"
    push = cluster.programs.start("push", address, "-", stdin=reading)
    os.close(reading)
    with open(writing, "w") as file:
        time.sleep(REST_SECONDS)
        began = time.perf_counter()
        file.write(text)
    timed = _next_result(output, began)
    assert push.wait().code == 0, push.stderr
    return timed


def _check(result: Any, system: System, rhs: Any, weights: Any) -> None:
    matrix = scipy.sparse.diags(weights) @ system.matrix
    with normal.cholmod(matrix, "AMD", "sparse") as inverse:
        changed = System(matrix, rhs * weights, normal.refined(matrix, rhs * weights, inverse))
    assert result["status"] == "converged" and changed.error(np.array(result["x"])) <= ACCURACY


def _watch(case: Case) -> list[Timed]:
    """The changes are to the first row of a deepest node, and large enough to show in x."""
    system, deepest = case.system(), case.layout.nodes - 1
    place = case.layout.rows(system)[deepest].start
    rhs, weights = system.rhs.copy(), np.ones(len(system.rhs))
    with start(case.network(), DELAY_SECONDS) as cluster:
        reading, writing = os.pipe()
        words = flags(watch=True, json=True, tolerance=ACCURACY)
        began = time.perf_counter()
        cluster.programs.start("solve", cluster.network, *words, stdout=writing)
        os.close(writing)
        with open(reading, "rb") as output:
            timed = [_next_result(output, began)]
            assert timed[0][1]["suspects"]["rows"], "the first answer has no suspects"
            _check(timed[-1][1], system, rhs, weights)
            rhs[place] += 1
            timed.append(_push(cluster, f"n{deepest}", f"id,b\n1,{rhs[place]:.17g}\n", output))
            _check(timed[-1][1], system, rhs, weights)
            weights[place] = 1 / 4
            timed.append(_push(cluster, f"n{deepest}", "id,sigma\n1,4\n", output))
            _check(timed[-1][1], system, rhs, weights)
    return timed


def trips(cases: list[Case], options: Namespace) -> None:
    title = f"With {DELAY_SECONDS * 1000:g} ms each way on each link"
    table(title, "system", "result", "rounds", "bytes", "ms", "trips", "their range")
    for case in cases:
        trip = 2 * DELAY_SECONDS * case.layout.links_above(case.layout.nodes - 1)
        runs = [_watch(case) for _ in range(options.repeats)]
        for event, timed in zip(EVENTS, zip(*runs, strict=True), strict=True):
            times = [seconds for seconds, _ in timed]
            seconds, result = timed[times.index(statistics.median_high(times))]
            costs = str(result["rounds"]), size(result["bytes"]), figure(1000 * seconds)
            spread = f"{min(times) / trip:.2f} to {max(times) / trip:.2f}"
            row(case.name, event, *costs, f"{seconds / trip:.2f}", spread)
