"""Many solves against the same daemons, and what those daemons hold afterwards."""

import os
import signal
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from harness.networks import chain
from harness.processes import Process, wait_until
from harness.programs import BIN, Programs, flags

AT_ONCE = 32


@dataclass(frozen=True)
class Usage:
    resident_kib: int
    descriptors: int
    threads: int


def usage_of(daemon: Process) -> Usage:
    lines = Path(f"/proc/{daemon.pid}/status").read_text().splitlines()
    status = {line.split(":")[0]: line.split()[1] for line in lines if len(line.split()) > 1}
    descriptors = len(os.listdir(f"/proc/{daemon.pid}/fd"))
    return Usage(int(status["VmRSS"]), descriptors, int(status["Threads"]))


class Soak:
    """A root and its child, so that one daemon both answers and dials."""

    def __init__(self, programs: Programs, tls: bool) -> None:
        self.programs = programs
        self.solves = 0
        a = np.array([[1, 0.1], [0.1, 1]])
        files = programs.write(chain(a, a @ [1, 2]))
        certs = programs.new_folder()
        programs.succeed("certs", files, "--out", certs)
        self.options = {"tls": certs / "coordinator"} if tls else {}

        own = {name: flags(tls=certs / name) for name in ("n0", "n1") if tls}
        cluster = programs.deploy(files, own_flags=own)
        self.network, self.daemons = cluster.network, list(cluster.daemons.values())

    def _logged(self, words: str) -> int:
        return min(daemon.stderr.count(words) for daemon in self.daemons)

    def crowd(self) -> None:
        """Holds 32 solves open together. Half are then interrupted, and half are killed."""
        opened, ended = self._logged(" opened by "), self._logged(" ended after ")
        endless = flags(method="kaczmarz", tolerance=0, max_rounds=10**9, omega=1e-9)
        with Programs(self.programs.folder) as programs:
            words = ["solve", self.network, *endless, *flags(**self.options)]
            solves = [programs.start(*words) for _ in range(AT_ONCE)]
            wait_until(lambda: self._logged(" opened by ") >= opened + AT_ONCE, "32 solves")
            assert self._logged(" ended after ") == ended, "a solve ended unasked"
            for i, solve in enumerate(solves):
                solve.signal(signal.SIGINT if i % 2 else signal.SIGKILL)
            for solve in solves:
                solve.wait()

    def _settled(self) -> list[Usage]:
        def closed(daemon: Process) -> bool:
            return daemon.stderr.count(" opened by ") == daemon.stderr.count(" ended after ")

        wait_until(lambda: all(map(closed, self.daemons)), "every solve to end")
        return [usage_of(daemon) for daemon in self.daemons]

    def run(self, batches: int, size: int, jobs: int) -> Iterator[list[Usage]]:
        """Yields each daemon's usage after each batch. Descriptors must return to their start."""
        idle = self._settled()
        for _ in range(batches):
            self.crowd()
            words = self.network, size, jobs, self.options.get("tls", "")
            self.programs.succeed(*words, program=BIN / "soak_solver")
            self.solves += size
            wait_until(
                lambda: all(
                    now.descriptors <= then.descriptors
                    for now, then in zip(self._settled(), idle, strict=True)
                ),
                "the descriptors to be closed",
            )
            yield self._settled()
