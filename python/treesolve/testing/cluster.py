"""A network's daemons on this machine, and the faults and delays that they can be given."""

import contextlib
import functools
import signal
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Self, Unpack

from treesolve import programs
from treesolve.errors import BadInput
from treesolve.options import FilePath, Options
from treesolve.programs import flags
from treesolve.result import Result
from treesolve.solving import solve
from treesolve.testing.network_file import FILE_KEYS, read_nodes, write_entries
from treesolve.testing.process import Process, wait_until
from treesolve.testing.proxy import LOOPBACK, Proxy, Side


class Cluster:
    """Runs a network.yaml within a `with`. `network` is then the file to solve with.

    The addresses in the given file are not used. Each node has a link, which is a proxy in `links`.
    It carries the calls to a dialled node, or a joining node's connections to all its ancestors.
    There are no links unless `proxied` is true, as it must not be for timing loopback itself.
    `options` are flags for every daemon, and `own_flags` for some.
    """

    network: Path

    def __init__(
        self,
        network: FilePath,
        proxied: bool = True,
        own_flags: Mapping[str, Sequence[object]] | None = None,
        **options: object,
    ) -> None:
        self._owned = contextlib.ExitStack()
        self.daemons: dict[str, Process] = {}
        self._killed: dict[str, Process] = {}
        self._flags: dict[str, list[object]] = {}
        self._entries = read_nodes(Path(network))
        # Pairs of a joining node and an ancestor, the nearest first.
        self._joins: list[tuple[str, str]] = []
        ancestors: dict[str, list[str]] = {}
        for entry in self._entries:
            name, parent = entry["name"], entry.get("parent")
            ancestors[name] = [parent, *ancestors[parent]] if parent else []
            files = {key: entry.pop(key, None) for key in FILE_KEYS}
            self._flags[name] = [*flags(**files, **options), *(own_flags or {}).get(name, [])]
            entry.pop("address", None)
            if entry.pop("joins", False):
                self._joins += [(name, ancestor) for ancestor in ancestors[name]]
        self._joining = {name for name, _ in self._joins}
        self._listening = (set(self._flags) - self._joining) | {to for _, to in self._joins}
        self.links = {name: Proxy(self._count) for name in self._flags if proxied}
        self.addresses = {n: link.address for n, link in self.links.items() if n in self._listening}
        self._entrances = {
            join: self.links[join[0]].add_entrance(functools.partial(self._note_call, *join))
            for join in self._joins
            if proxied
        }
        self._earlier_joins: dict[tuple[str, str], int] = {}

    def __enter__(self) -> Self:
        try:
            self.start(*self._flags)
            wait_until(self.has_joined, "the nodes to join")
            self.network = self._describe(
                [entry | self._way_in(entry["name"]) for entry in self._entries]
            )
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        for name in list(self.daemons):
            self.kill(name)
        self._reap(*self._killed)
        for link in self.links.values():
            link.close()
        self._owned.close()

    def solve(self, **options: Unpack[Options]) -> Result:
        return solve(self.network, local=False, **options)

    def start(self, *names: str) -> None:
        """Dialled daemons load their equations side by side. A node keeps its address."""
        self._check_names(*names)
        for name in names:
            if name in self.daemons and self.daemons[name].running():
                raise BadInput(f"node {name!r} is running already; restart would kill it first")
        self._reap(*names)
        started = {name: self._launch(name) for name in names if name not in self._joining}
        for name in sorted(names, key=list(self._flags).index):
            daemon = started.get(name) or self._launch(name)
            if name in self._listening:
                address = daemon.await_line("listening on ")
                self.addresses.setdefault(name, address)
                if self.links:
                    self.links[name].target_port = int(address.rpartition(":")[2])
            if name in self._joining:
                daemon.await_line("joining ")
            self.daemons[name] = daemon

    def kill(self, name: str) -> None:
        """Does not wait for its end, so that a link may call it as bytes pass."""
        daemon = self._killed[name] = self._daemon(name)
        del self.daemons[name]
        if name in self.links:
            self.links[name].target_port = None
        if daemon.running():
            daemon.signal(signal.SIGKILL)

    def restart(self, name: str) -> None:
        """Kills it first, if it runs."""
        if name in self.daemons:
            self.kill(name)
        self.start(name)

    def freeze(self, name: str) -> None:
        self._daemon(name).signal(signal.SIGSTOP)

    def thaw(self, name: str) -> None:
        self._daemon(name).signal(signal.SIGCONT)

    def cut(self, name: str) -> None:
        """Its link passes nothing until it is healed."""
        self._link(name).black_hole()

    def delay(self, name: str, seconds: float) -> None:
        """Its link takes this long each way until it is healed."""
        self._link(name).delay = seconds

    def heal(self, name: str) -> None:
        self._link(name).heal()

    def drop_mappings(self, name: str, *told: Side) -> None:
        """Its link forgets its connections, as a NAT may. The sides that are `told` get a reset."""
        self._link(name).drop_mappings(*told)

    def has_joined(self) -> bool:
        """Whether every joining node has been admitted by each of its ancestors."""
        return all(
            (not self.links or self.links[join[0]].is_connected(self._entrances[join]))
            and self._logged_joins(*join) > self._earlier_joins.get(join, 0)
            for join in self._joins
        )

    def _check_names(self, *names: str) -> None:
        for name in set(names) - self._flags.keys():
            raise BadInput(f"there is no node {name!r}; the nodes are {list(self._flags)}")

    def _daemon(self, name: str) -> Process:
        self._check_names(name)
        if name not in self.daemons:
            raise BadInput(
                f"node {name!r} is not running: it was killed, or this is outside `with`"
            )
        return self.daemons[name]

    def _link(self, name: str) -> Proxy:
        self._check_names(name)
        if not self.links:
            raise BadInput("a cluster with proxied=False has no links to cut or delay")
        return self.links[name]

    def _reap(self, *names: str) -> None:
        for name in names:
            if name in self._killed:
                self._killed.pop(name).close()

    def _way_in(self, name: str) -> dict[str, object]:
        return {"joins": True} if name in self._joining else {"address": self.addresses[name]}

    def _join_address(self, name: str, ancestor: str) -> str:
        return self._entrances[name, ancestor] if self.links else self.addresses[ancestor]

    def _launch(self, name: str) -> Process:
        words = [*self._flags[name], "--exit-with-stdin"]
        if name in self._listening:
            earlier = None if self.links else self.addresses.get(name)
            words += flags(listen=earlier or f"{LOOPBACK}:0")
        if name in self._joining:
            words += [f"--name={name}", "--join"]
            words += [self._join_address(*join) for join in self._joins if join[0] == name]
        daemon = self._spawn(name, words)
        # It is closed even if it, or another, fails to start.
        self._owned.callback(daemon.close)
        return daemon

    def _logged_joins(self, name: str, ancestor: str) -> int:
        # It may be starting, or be killed meanwhile.
        with contextlib.suppress(KeyError, ValueError, OSError):
            return self.daemons[name].stderr.count(f"joined {self._join_address(name, ancestor)} ")
        return 0

    def _note_call(self, name: str, ancestor: str) -> int | None:
        """Only a join that is logged after this call is of the connection that it makes."""
        self._earlier_joins[name, ancestor] = self._logged_joins(name, ancestor)
        return self.links[ancestor].target_port

    def _count(self, size: int) -> None:
        """Hears of bytes just before a link passes them."""

    def _spawn(self, name: str, words: Sequence[object]) -> Process:
        # In our session, so that if we die the kernel wakes a frozen daemon, which then ends.
        command = [programs.find("treesolve-node"), *words]
        return Process(command, start_new_session=False, process_group=0)

    def _describe(self, entries: Sequence[Mapping[str, object]]) -> Path:
        folder = self._owned.enter_context(tempfile.TemporaryDirectory(prefix="treesolve-"))
        return write_entries(Path(folder), entries)
