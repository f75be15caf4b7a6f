#!/usr/bin/python3
"""Times a daemon's start: from spawning it to its "listening on" line, under TLS, with its rows."""

import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from harness.programs import BIN, Programs  # noqa: E402

RUNS = 100


def start_up(words: list[str | Path]) -> float:
    start = time.perf_counter()
    with subprocess.Popen(words, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as daemon:
        line = daemon.stdout.readline()
        seconds = time.perf_counter() - start
    assert line.startswith(b"listening on ")
    return seconds


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, Programs(Path(folder)) as programs:
        network = programs.example("paper8")
        programs.succeed("certs", network, "--out", "certs")
        words = [BIN / "treesolve-node", "--listen", "127.0.0.1:0", "--exit-with-stdin"]
        words += ["--log-level", "warning", "--tls", programs.folder / "certs/node1"]
        words += ["--equations", network.parent / "node1.csv"]
        times = [1000 * start_up(words) for _ in range(RUNS)]
    print(f"{RUNS} starts: median {statistics.median(times):.0f} ms, slowest {max(times):.0f} ms")


if __name__ == "__main__":
    main()
