"""Nodes that join from behind a real NAT, under TLS."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pytest

from faults.namespaces import NAT_ADDRESS, Hosts
from harness import oracle
from harness.networks import Node, draw
from harness.processes import Process, wait_until
from harness.programs import BIN, Programs, Result, flags

# Behind the NAT are a lone board, and a gateway with one child that it dials and one that joins it.
ROOT, BOARD, GATEWAY, DIALLED, JOINED, COORDINATOR = range(6)
PARENTS = [None, ROOT, ROOT, GATEWAY, GATEWAY]
JOINS = {BOARD: [ROOT], GATEWAY: [ROOT], JOINED: [GATEWAY, ROOT]}
PORT = 7400
_rng = np.random.default_rng(6)
NODES = [Node(parent, draw(_rng, 2, 30), draw(_rng, 2)) for parent in PARENTS]
DIAL = (
    "import socket, sys; socket.create_connection((sys.argv[1], sys.argv[2]), float(sys.argv[3]))"
)


class Site:
    """Node i is on host i. Every daemon listens, so that only the NAT keeps callers out."""

    def __init__(self, programs: Programs, hosts: Hosts) -> None:
        self.programs, self.hosts = programs, hosts
        self._files = programs.write(NODES).parent
        self.network = programs.describe(
            [
                {"name": f"n{i}"}
                | ({} if parent is None else {"parent": f"n{parent}"})
                | ({"joins": True} if i in JOINS else {"address": self._address(i)})
                for i, parent in enumerate(PARENTS)
            ]
        )
        programs.succeed("certs", self.network, "--out", "certs")
        self.daemons = [self._serve(i) for i in range(len(NODES))]
        for i, ancestors in JOINS.items():
            for ancestor in ancestors:
                self.await_log(i, f"joined {self._address(ancestor)}")

    def _address(self, host: int) -> str:
        return f"{self.hosts.address(host)}:{PORT}"

    def _start(self, host: int, *words: object) -> Process:
        ip, *inside = self.hosts.inside(host)
        return self.programs.start(*inside, *words, program=Path(ip))

    def _serve(self, i: int) -> Process:
        words = flags(listen=self._address(i), equations=self._files / f"n{i}.csv")
        words += flags(tls=f"certs/n{i}", exit_with_stdin=True)
        if i in JOINS:
            words += ["--name", f"n{i}", "--join", *map(self._address, JOINS[i])]
        daemon = self._start(i, BIN / "treesolve-node", *words)
        daemon.await_line("listening on ")
        return daemon

    def await_log(self, node: int, text: str) -> None:
        wait_until(lambda: text in self.daemons[node].stderr, repr(text))

    def dial(self, host: int, address: str, seconds: float) -> str:
        """Returns why a TCP connection to the daemons' port failed, or nothing."""
        return self._start(host, sys.executable, "-c", DIAL, address, PORT, seconds).wait().stderr

    def solve(self, **options: object) -> Process:
        words = flags(json=True, tls="certs/coordinator", **options)
        return self._start(COORDINATOR, BIN / "treesolve", "solve", self.network, *words)


@pytest.fixture
def site(programs: Programs) -> Iterator[Site]:
    with Hosts(COORDINATOR + 1, behind_nat={BOARD, GATEWAY, DIALLED, JOINED}) as hosts:
        yield Site(programs, hosts)


def test_nodes_that_cannot_be_dialled_are_solved(site: Site) -> None:
    assert site.dial(GATEWAY, site.hosts.address(BOARD), 60) == ""
    assert "timed out" in site.dial(ROOT, site.hosts.address(BOARD), 1)
    assert "refused" in site.dial(ROOT, NAT_ADDRESS, 60)
    assert re.search(f"node 'n{BOARD}' has joined from .*{NAT_ADDRESS}:", site.daemons[ROOT].stderr)
    x = Result(site.solve().wait()).converged()
    assert oracle.relative_error(x, oracle.least_squares(NODES)) < 1e-7


def test_only_an_orphan_that_joins_is_adopted_across_the_nat(site: Site) -> None:
    site.daemons[GATEWAY].close()
    result = Result(site.solve(grace=0).wait())
    assert (result["status"], result["missing"]) == ("partial", [f"n{GATEWAY}", f"n{DIALLED}"])
    rest = [NODES[i] for i in (ROOT, BOARD, JOINED)]
    assert oracle.relative_error(result.x, oracle.least_squares(rest)) < 1e-7


@pytest.mark.parametrize("silently", [False, True])
def test_mappings_dropped_in_the_middle_of_a_solve(site: Site, silently: bool) -> None:
    # This holds up the solve after some dozens of its hundreds of rounds, until the test has acted.
    site.hosts.drop(ROOT, f"ip saddr {site.hosts.address(COORDINATOR)} quota over 30000 bytes")
    solve = site.solve(method="kaczmarz")
    wait_until(lambda: site.hosts.dropped(ROOT), "some rounds")
    site.hosts.drop_mappings(silently)
    site.hosts.drop(ROOT, None)
    result = Result(solve.wait())
    assert result["missing"] == [], result.stderr
    assert oracle.relative_error(result.converged(), oracle.least_squares(NODES)) < 1e-7
    assert "resuming after round" in result.stderr
    assert site.hosts.counted("strays")[0] > 0
    for node in BOARD, GATEWAY:
        assert site.daemons[ROOT].stderr.count(f"node 'n{node}' has joined from") > 1
