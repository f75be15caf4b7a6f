"""A node that works for a minute, and one that is away for as long. They share the minute."""

import socket
import time
from collections.abc import Callable
from typing import Any

import numpy as np
import pytest

from harness.cluster import Cluster
from harness.daemons import Daemon
from harness.networks import chain
from harness.processes import wait_until
from harness.programs import Programs, Result, flags
from harness.protocol import pack, pb, scripted_leaf

MINUTE = 60


def work_for_a_minute(down: Any, _: object) -> list[Any]:
    if down.spec.op == pb.OP_MEASURE:
        return [pb.Pooling(round=down.round, nodes=[{}])]
    time.sleep(MINUTE)
    return [pb.Pooling(round=down.round, values=pack([7]))]


def test_long_work_and_a_long_outage(programs: Programs, deploy: Callable[..., Cluster]) -> None:
    cluster = deploy(chain(np.eye(2), [1, 2]))
    cluster.kill("n1")
    # A short time for handshakes would have gRPC keep this socket long after it has closed.
    bystander = Daemon(programs)
    at_rest = bystander.open_files()
    host, _, port = bystander.address.rpartition(":")
    mute = socket.create_connection((host, int(port)))
    waiting = programs.start("solve", cluster.network, "--json", "--grace", 10 * MINUTE)

    info = pb.NodeInfo(rows=1, unknowns=[0], ops=[pb.OP_KACZMARZ, pb.OP_MEASURE])
    with scripted_leaf(work_for_a_minute, pb.OpenReply(unknowns=["x"], nodes=[info])) as leaf:
        nodes = [
            {"name": "root", "address": Daemon(programs).address},
            {"name": "relay", "parent": "root", "address": Daemon(programs).address},
            {"name": "slow", "parent": "relay", "address": leaf},
        ]
        network = programs.describe(nodes)
        # With no grace, one false alarm or one hang-up over pings would fail the solve.
        options = flags(method="kaczmarz", tolerance=0, max_rounds=1, on_loss="fail", grace=0)
        assert Result(programs.run("solve", network, "--json", *options))["x"] == [7]

    mute.close()
    wait_until(lambda: bystander.open_files() == at_rest, "the mute caller's socket to close")

    # Back-off would by now have spread the calls to the lost node far apart.
    calls = cluster.links["n1"].calls
    assert calls > MINUTE / 2
    cluster.start("n1")
    assert Result(waiting.wait()).converged() == pytest.approx([1, 2])
