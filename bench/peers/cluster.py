"""Real daemons on loopback, and measured solves against them."""

import contextlib
import csv
import itertools
import json
import statistics
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import usage
from delay_proxy import LOOPBACK, DelayProxy
from layout import Layout
from report import Result
from systems import ACCURACY, System, Vector, write_rows

BIN = Path(__file__).resolve().parents[2] / "build" / "bin"


class Cluster:
    """A daemon for each node, with `delay` seconds on each link in each direction.

    A daemon's peak memory covers its whole life, so each method needs a cluster of its own.
    """

    def __init__(self, system: System, layout: Layout, delay: float = 0) -> None:
        self._system = system
        with contextlib.ExitStack() as stack:
            self._folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
            self._daemons = {}
            for node, rows in sorted(layout.rows(system).items()):
                self._daemons[node] = stack.enter_context(self._start(node, rows))
            nodes = []
            self._rows = layout.rows(system)
            self._addresses = {}
            for node in self._daemons:
                port = self._await_port(node)
                if delay:
                    port = stack.enter_context(DelayProxy(port, delay)).port
                self._addresses[node] = f"{LOOPBACK}:{port}"
                parent = {"parent": f"n{layout.parent(node)}"} if node else {}
                nodes.append({"name": f"n{node}", "address": self._addresses[node], **parent})
            (self._folder / "network.yaml").write_text(json.dumps({"version": 1, "nodes": nodes}))
            self._stack = stack.pop_all()
        self.pids = [daemon.pid for daemon in self._daemons.values()]

    def __enter__(self) -> "Cluster":
        return self

    def __exit__(self, *_: object) -> None:
        for daemon in self._daemons.values():
            daemon.terminate()
        self._stack.close()

    def _start(self, node: int, rows: slice) -> subprocess.Popen[str]:
        matrix, rhs = self._folder / f"n{node}.mtx", self._folder / f"n{node}_b.mtx"
        write_rows(self._system, rows, matrix, rhs)
        command = [str(BIN / "treesolve-node"), "--listen", f"{LOOPBACK}:0", "--exit-with-stdin"]
        command += ["--log-level", "error", "--equations", str(matrix), "--rhs", str(rhs)]
        return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)

    def _await_port(self, node: int) -> int:
        for line in self._daemons[node].stdout or ():
            if line.startswith("listening on "):
                return int(line.rpartition(":")[2])
        raise SystemExit(f"error: daemon n{node} did not start")

    def _cpu_seconds(self) -> float:
        return sum(usage.cpu_seconds(pid) for pid in self.pids)

    def solve(self, method: str, timeout: float) -> Result:
        # A child of this process would inherit its peak memory; one of GNU time's does not.
        command = ["/usr/bin/time", "--quiet", "--output", "usage", "--format", "%M %U %S"]
        command += [str(BIN / "treesolve"), "solve", "network.yaml", "--json", "--method", method]
        command += ["--tolerance", str(ACCURACY), "--timeout", str(timeout)]
        command += ["--history", "history.csv"]
        before = self._cpu_seconds()
        finished = subprocess.run(command, cwd=self._folder, capture_output=True, text=True)
        daemons_cpu = self._cpu_seconds() - before
        if finished.returncode not in (0, 3):
            raise SystemExit(f"treesolve's {method} failed: {finished.stderr}")
        kibibytes, user, kernel = (self._folder / "usage").read_text().split()
        summary = json.loads(finished.stdout)
        return Result(
            solver=f"`{method}`" + (f" ({summary['method']})" if method == "auto" else ""),
            rounds=summary["rounds"],
            traffic=summary["bytes"],
            seconds=summary["seconds"],
            cpu_seconds=daemons_cpu + float(user) + float(kernel),
            memory=1024 * int(kibibytes) + sum(usage.peak_memory(pid) for pid in self.pids),
            error=self._system.error(np.array(summary["x"], dtype=float)),
            capped=summary["status"] != "converged",
        )

    def best_solve(self, method: str, timeout: float, repeats: int) -> Result:
        """The fastest of some solves, unless one of them does not give the answer."""
        results = []
        for _ in range(repeats):
            results.append(self.solve(method, timeout))
            if not results[-1].solved:
                return results[-1]
        return min(results, key=lambda result: result.seconds)

    def watch(self, *options: str) -> subprocess.Popen[str]:
        command = [str(BIN / "treesolve"), "solve", "network.yaml", "--json", "--watch", *options]
        return subprocess.Popen(command, cwd=self._folder, stdout=subprocess.PIPE, text=True)

    def push(self, rhs: Vector) -> None:
        for node, rows in self._rows.items():
            lines = [f"{i + 1},{value!r}\n" for i, value in enumerate(rhs[rows].tolist())]
            command = [str(BIN / "treesolve"), "push", self._addresses[node]]
            text = "id,b\n" + "".join(lines)
            subprocess.run(command, input=text, text=True, stdout=subprocess.DEVNULL, check=True)

    def seconds_a_round(self) -> float:
        """The median over the latest solve."""
        with (self._folder / "history.csv").open() as file:
            ends = [float(line["seconds"]) for line in csv.DictReader(file)]
        return statistics.median(end - start for start, end in itertools.pairwise([0.0, *ends]))
