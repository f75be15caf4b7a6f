"""Runs treesolve and treesolve-node as a user does."""

import json
import os
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from harness.cluster import Cluster
from harness.networks import Node, unknown_names, write_entries, write_network
from harness.processes import Finished, Process
from treesolve.programs import flags as flags

ROOT = Path(__file__).resolve().parents[2]
BIN = Path(os.environ.get("TREESOLVE_BIN", ROOT / "build" / "bin")).resolve()
DATA = Path(os.environ.get("TREESOLVE_DATA", ROOT.parent / "shared" / "data"))
EXIT_CODES = {"converged": 0, "stopped": 3, "diverged": 3, "partial": 4}

# Where the Python package looks for them.
os.environ["TREESOLVE_BIN"] = str(BIN)


def _refuse(constant: str) -> None:
    raise AssertionError(f"{constant} is not JSON")


class Result(dict[str, Any]):
    """What `solve --json` printed, checked against its exit code."""

    def __init__(self, finished: Finished) -> None:
        assert finished.code in EXIT_CODES.values(), finished.stderr
        super().__init__(json.loads(finished.stdout, parse_constant=_refuse))
        assert finished.code == EXIT_CODES[self["status"]]
        self.stderr = finished.stderr
        self.x = np.array(self["x"], dtype=float)
        if "x_imag" in self:
            self.x = self.x + 1j * np.array(self["x_imag"], dtype=float)
        assert np.isfinite(self.x).all()
        assert len(self.x) == len(self["unknowns"])

    def converged(self) -> np.ndarray:
        """x, which must have converged."""
        assert self["status"] == "converged", f"{self['method']}: {self['status_reason']}"
        return self.x


class Programs:
    """Owns the processes of one test, which run in `folder`. The programs are in `binaries`."""

    def __init__(self, folder: Path, binaries: Path = BIN) -> None:
        self.folder = folder
        self.binaries = binaries
        self._processes: list[Process] = []

    def __enter__(self) -> "Programs":
        return self

    def __exit__(self, *_: object) -> None:
        for process in self._processes:
            process.close()

    def new_folder(self) -> Path:
        return Path(tempfile.mkdtemp(dir=self.folder))

    def start(self, *words: object, program: Path | None = None, **options: Any) -> Process:
        program = program or self.binaries / "treesolve"
        self._processes.append(Process([program, *words], cwd=self.folder, **options))
        return self._processes[-1]

    def run(self, *words: object, **options: Any) -> Finished:
        """Runs a command to its end, which must leave no process behind."""
        process = self.start(*words, **options)
        finished = process.wait()
        assert process.descendants() == []
        process.close()
        return finished

    def succeed(self, *words: object, **options: Any) -> str:
        finished = self.run(*words, **options)
        assert finished.code == 0, finished.stderr
        return finished.stdout

    def example(self, name: str, **options: object) -> Path:
        out = self.new_folder()
        self.succeed("example", name, *flags(out=out, **options))
        return out / "network.yaml"

    def split(self, matrix: Path, rhs: Path, nodes: int = 8, fanout: int = 3) -> Path:
        out = self.new_folder()
        self.succeed("split", matrix, rhs, *flags(nodes=nodes, fanout=fanout, out=out))
        return out / "network.yaml"

    def write(self, nodes: Sequence[Node]) -> Path:
        return write_network(self.new_folder(), nodes)

    def describe(self, entries: Sequence[Mapping[str, object]]) -> Path:
        """A new network file with these nodes."""
        return write_entries(self.new_folder(), entries)

    def solve(self, network: Path, **options: object) -> Result:
        """Against daemons that are running, unless `local` is among the options."""
        return Result(self.run("solve", network, "--json", *flags(**options)))

    def analyze(self, network: Path, **options: object) -> Any:
        text = self.succeed("analyze", network, "--json", *flags(**options))
        return json.loads(text, parse_constant=_refuse)

    def solve_nodes(self, nodes: Sequence[Node], **options: object) -> Result:
        """Solves on daemons of its own. The result's x is in the order of the nodes' columns."""
        result = self.solve(self.write(nodes), local=True, **options)
        assert result["unknowns"] == unknown_names(nodes)
        return result

    def start_daemon(self, *words: object, listen: str = "127.0.0.1:0", **options: Any) -> Process:
        words = ("--listen", listen, "--exit-with-stdin", *words)
        return self.start(*words, program=self.binaries / "treesolve-node", **options)

    def deploy(self, network: Path, **options: Any) -> Cluster:
        """Runs a network until these programs end, with no proxies between its daemons."""
        return Cluster(self, network, proxied=False, **options).__enter__()
