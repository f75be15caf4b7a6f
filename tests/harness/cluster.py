"""The package's cluster, on a test's own programs, with what the fault harness needs besides."""

import contextlib
import os
import threading
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from harness.processes import Process
from treesolve import testing

if TYPE_CHECKING:
    from harness.programs import Programs


def _count_sockets(pid: int) -> int:
    count = 0
    for entry in os.scandir(f"/proc/{pid}/fd"):
        with contextlib.suppress(FileNotFoundError):
            count += os.readlink(entry).startswith("socket:")
    return count


class Cluster(testing.Cluster):
    """`hosts`, if given, has the programs of every node, such as those of a release."""

    def __init__(
        self,
        programs: "Programs",
        network: Path,
        *more: Any,
        hosts: Mapping[str, "Programs"] | None = None,
        **options: Any,
    ) -> None:
        self.programs = programs
        self.traffic = 0
        self._lock = threading.Lock()
        self._alarms: list[tuple[float, Callable[[], None]]] = []
        super().__init__(network, *more, **options)
        self._hosts = hosts or dict.fromkeys(self._flags, programs)
        assert self._hosts.keys() == self._flags.keys(), "the hosts are not those of the nodes"

    def restore(self) -> None:
        """Undoes every fault. Nodes may take a while to join again."""
        self.cancel_alarms()
        for link in self.links.values():
            link.heal()
            link.reset_dropped()
        for name in self._flags:
            if name in self.daemons and self.daemons[name].running():
                self.thaw(name)
            else:
                self.restart(name)
        self.traffic = 0

    def at_traffic(self, total: float, action: Callable[[], None]) -> None:
        """Runs `action` just before the links have carried `total` bytes between them."""
        with self._lock:
            self._alarms.append((total, action))

    def cancel_alarms(self) -> None:
        with self._lock:
            self._alarms.clear()

    def spare_sockets(self) -> dict[str, int]:
        """What daemons hold beyond a listener and their ends of the joined connections."""
        spare = {
            name: _count_sockets(daemon.pid)
            - (name in self._listening)
            - sum(name in join for join in self._joins)
            for name, daemon in self.daemons.items()
        }
        return {name: count for name, count in spare.items() if count > 0}

    def _count(self, size: int) -> None:
        with self._lock:
            self.traffic += size
            for alarm in [alarm for alarm in self._alarms if alarm[0] <= self.traffic]:
                self._alarms.remove(alarm)
                alarm[1]()

    def _spawn(self, name: str, words: Sequence[object]) -> Process:
        host = self._hosts[name]
        return host.start(*words, program=host.binaries / "treesolve-node")

    def _describe(self, entries: Sequence[Mapping[str, object]]) -> Path:
        return self.programs.describe(entries)
