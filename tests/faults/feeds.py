"""Changes the readings of running nodes, through a logger's file or by `push`."""

import threading
from pathlib import Path

import numpy as np

from faults.model import Model
from harness.cluster import Cluster
from harness.networks import Node
from harness.processes import Process
from harness.programs import Programs
from treesolve.testing.proxy import LOOPBACK

# In sigmas: far beyond the error that a verdict allows, and too little to make a row suspect.
LARGEST_CHANGE = 0.3


def change(node: int, revision: int, rows: int) -> np.ndarray:
    """How far a node's readings are from those in its file, in sigmas.

    It depends on the revision alone, so a result's revisions say what its answer must be, even
    where a daemon has restarted and counts afresh.
    """
    rng = np.random.default_rng([node, revision])
    return rng.uniform(-LARGEST_CHANGE, LARGEST_CHANGE, rows) * (revision > 1)


class Feeds:
    """Every third node that is dialled takes pushes. The others follow a file, by `flags`."""

    def __init__(self, programs: Programs, nodes: list[Node], model: Model) -> None:
        self._programs = programs
        self._folder = programs.new_folder()
        self._nodes = {f"n{i}": (i, node) for i, node in enumerate(nodes) if len(node.b)}
        self._lock = threading.Lock()
        self._pushes: dict[str, Process] = {}
        self.revisions = dict.fromkeys(self._nodes, 1)
        self.flags = {
            name: ["--follow", self._file(name)]
            for name, (i, _) in self._nodes.items()
            if i % 3 or name in model.joining
        }
        for name in self._nodes:
            self.forget(name)

    def changes(self, revisions: dict[str, int]) -> dict[str, np.ndarray]:
        return {
            name: change(i, revisions[name], len(node.b))
            for name, (i, node) in self._nodes.items()
            if name in revisions
        }

    def forget(self, name: str) -> None:
        """For a daemon that is down, so that it starts with the readings of its file."""
        if name not in self._nodes:
            return
        with self._lock:
            self.revisions[name] = 1
            if name in self._pushes:
                self._pushes.pop(name).close()
            ids = range(1, len(self._nodes[name][1].b) + 1)
            self._file(name).write_text(f"time,{','.join(map(str, ids))}\n")

    def advance(self, cluster: Cluster, name: str) -> None:
        """Sends the next revision, unless the node is down or a push is still on its way."""
        with self._lock:
            if name not in cluster.daemons or name in self._pushes:
                return
            self.revisions[name] += 1
            if name not in self.flags:
                self._push(cluster, name)
                return
            with self._file(name).open("a") as file:
                file.write(f"{self.revisions[name]},{','.join(self._readings(name))}\n")

    def follow_up(self, cluster: Cluster) -> None:
        """Repeats the pushes that failed. One that had arrived after all makes no new revision."""
        with self._lock:
            for name, push in list(self._pushes.items()):
                if not push.running():
                    has_failed = push.wait().code != 0
                    self._pushes.pop(name).close()
                    if has_failed:
                        self._push(cluster, name)

    def _file(self, name: str) -> Path:
        return self._folder / f"{name}.csv"

    def _readings(self, name: str) -> list[str]:
        node = self._nodes[name][1]
        sigma = 1 if node.sigma is None else node.sigma
        return [repr(float(b)) for b in node.b + sigma * self.changes(self.revisions)[name]]

    def _push(self, cluster: Cluster, name: str) -> None:
        if (port := cluster.links[name].target_port) is None:
            return
        lines = [f"{row},{b}\n" for row, b in enumerate(self._readings(name), 1)]
        self._file(name).write_text("id,b\n" + "".join(lines))
        self._pushes[name] = self._programs.start("push", f"{LOOPBACK}:{port}", self._file(name))
