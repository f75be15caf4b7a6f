"""What joining nodes leave behind when their tries fail."""

import time
from collections.abc import Callable

import numpy as np

from faults.schedule import let_join
from harness.cluster import Cluster
from harness.networks import star
from harness.processes import wait_until
from harness.programs import Programs


def test_a_slow_try_that_fails_leaves_no_connection(
    programs: Programs, deploy: Callable[..., Cluster]
) -> None:
    # gRPC's own next try races with the node's, so many nodes give it many chances.
    names = [f"n{i}" for i in range(1, 9)]
    cluster = deploy(let_join(programs.write(star(np.eye(8), np.ones(8))), names))
    cluster.freeze("n0")
    for name in names:
        cluster.links[name].reset()
    time.sleep(3)  # Longer than gRPC's first back-off.
    for name in names:
        cluster.links[name].reset()
    cluster.thaw("n0")
    time.sleep(1)  # For the nodes to learn of the reset.
    wait_until(lambda: cluster.has_joined() and not cluster.spare_sockets(), "one connection each")
