"""Hosts on private bridges, each a network namespace. None has a route to anything else."""

import shutil
import subprocess
import uuid
from collections.abc import Collection

import pytest

OUTSIDE, INSIDE = "10.77.0", "10.78.0"
NAT_ADDRESS = f"{OUTSIDE}.254"


def _run(*words: str, text: str | None = None) -> str:
    return subprocess.run(words, input=text, text=True, check=True, capture_output=True).stdout


class Hosts:
    """Host i has the address 10.77.0.(i + 1). Skips the test where namespaces cannot be made.

    Those `behind_nat` are on 10.78.0 instead, behind a router that masquerades them and lets no
    new connection in.
    """

    def __init__(self, count: int, behind_nat: Collection[int] = ()) -> None:
        prefix = f"treesolve-{uuid.uuid4().hex[:8]}"
        self._switch = f"{prefix}-switch"
        self._names = [f"{prefix}-{i}" for i in range(count)]
        self._made: list[str] = []
        self._behind_nat = behind_nat
        self._zone = 0

    def __enter__(self) -> "Hosts":
        if not all(map(shutil.which, ["ip", "nft"])):
            pytest.skip("network namespaces need ip and nft on PATH")
        try:
            self._connect()
        except subprocess.CalledProcessError as error:
            self.__exit__()
            pytest.skip(f"cannot make network namespaces here: {error.stderr.strip()}")
        return self

    def __exit__(self, *_: object) -> None:
        for name in self._made:
            _run("ip", "netns", "delete", name)

    def _connect(self) -> None:
        for name in self._switch, *self._names:
            _run("ip", "netns", "add", name)
            self._made.append(name)
        switch = [f"link add {side} up type bridge" for side in ("outside", "inside")]
        for i, name in enumerate(self._names):
            side = "inside" if i in self._behind_nat else "outside"
            switch += [
                f"link add port{i} type veth peer name eth0 netns {name}",
                f"link set port{i} master {side} up",
            ]
        _run("ip", "-n", self._switch, "-batch", "-", text="\n".join(switch))
        for i, name in enumerate(self._names):
            host = f"address add {self.address(i)}/24 dev eth0\nlink set eth0 up\nlink set lo up"
            _run("ip", "-n", name, "-batch", "-", text=host)
            self.drop(i, None)
        if self._behind_nat:
            self._route()

    def _route(self) -> None:
        """Makes the switch a router. Every host has a route through it, so only its rules bar."""
        addresses = (
            f"address add {NAT_ADDRESS}/24 dev outside\naddress add {INSIDE}.254/24 dev inside"
        )
        _run("ip", "-n", self._switch, "-batch", "-", text=addresses)
        self._on_router("sh", "-c", "echo 1 > /proc/sys/net/ipv4/ip_forward")
        for i, name in enumerate(self._names):
            own, other = (INSIDE, OUTSIDE) if i in self._behind_nat else (OUTSIDE, INSIDE)
            _run("ip", "-n", name, "route", "add", f"{other}.0/24", "via", f"{own}.254")
        self.drop_mappings(silently=False)

    def _on_router(self, *words: str, text: str | None = None) -> str:
        return _run("ip", "netns", "exec", self._switch, *words, text=text)

    def drop_mappings(self, silently: bool) -> None:
        """The NAT forgets its connections, by moving to a new conntrack zone.

        Their next packets out leave from another port, which draws a reset, and those that come in
        get the router's own reset. Or, `silently`, it drops both.
        """
        self._zone += 1
        stray = f"tcp flags & (syn | ack) != syn counter name strays {'drop' if silently else ''}"
        rules = f"""
            table ip nat
            delete table ip nat
            table ip nat {{
              counter strays {{ }}
              counter crossing {{ }}
              chain zone {{ type filter hook prerouting priority raw; ct zone set {self._zone}; }}
              chain own {{ type filter hook input priority 0; {stray}; }}
              chain through {{
                type filter hook forward priority 0
                ip saddr {INSIDE}.0/24 ip daddr {INSIDE}.0/24 accept
                ip saddr {OUTSIDE}.0/24 ip daddr {OUTSIDE}.0/24 accept
                ip saddr {OUTSIDE}.0/24 ct state != established drop
                ct state new {stray}
                counter name crossing
              }}
              chain out {{
                type nat hook postrouting priority srcnat
                ip saddr {INSIDE}.0/24 ip daddr {OUTSIDE}.0/24 masquerade random
              }}
            }}
        """
        self._on_router("nft", "-f", "-", text=rules)

    def counted(self, counter: str) -> tuple[int, int]:
        """Packets and IP bytes since the last drop: `crossing`, or `strays` of dropped mappings."""
        words = self._on_router("nft", "list", "counter", "ip", "nat", counter).split()
        return int(words[words.index("packets") + 1]), int(words[words.index("bytes") + 1])

    def address(self, host: int) -> str:
        return f"{INSIDE if host in self._behind_nat else OUTSIDE}.{host + 1}"

    def inside(self, host: int) -> list[str]:
        """The words that run a command on a host."""
        return ["ip", "netns", "exec", self._names[host]]

    def drop(self, host: int, packets: str | None) -> None:
        """From now on the host silently drops the arriving packets that this rule matches."""
        rule = f"{packets} counter drop;" if packets else ""
        chain = f"chain arriving {{ type filter hook input priority 0; {rule} }}"
        table = f"table ip faults\ndelete table ip faults\ntable ip faults {{\n{chain}\n}}\n"
        _run(*self.inside(host), "nft", "-f", "-", text=table)

    def slow_down(self, host: int, rate: str) -> None:
        """What the host sends waits in a queue of 50 packets, and leaves at this rate."""
        shape = f"qdisc add dev eth0 root tbf rate {rate} burst 3000 limit 75000"
        _run(*self.inside(host), "tc", *shape.split())

    def dropped(self, host: int) -> int:
        listing = _run(*self.inside(host), "nft", "list", "table", "ip", "faults")
        return int(listing.partition("counter packets ")[2].split()[0])

    def partition(self, cut_off: set[int]) -> None:
        """No packet passes between these hosts and the others. An empty set heals it."""
        everyone = set(range(len(self._names)))
        for host in everyone:
            others = ", ".join(
                map(self.address, everyone - cut_off if host in cut_off else cut_off)
            )
            self.drop(host, f"ip saddr {{ {others} }}" if others else None)

    def packets_sent(self, host: int) -> int:
        return int(_run(*self.inside(host), "cat", "/sys/class/net/eth0/statistics/tx_packets"))
