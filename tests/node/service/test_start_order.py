"""Daemons that start in any order, even after the solve has."""

import contextlib
import itertools
import socket

import numpy as np
import pytest
import yaml

from harness.networks import chain
from harness.processes import wait_until
from harness.programs import Programs, Result


@pytest.mark.parametrize("order", list(itertools.permutations(range(3)))[::2])
def test_a_solve_waits_for_daemons_that_start_late(programs: Programs, order: list[int]) -> None:
    network = programs.write(chain(np.eye(3), [1, 2, 3]))
    description = yaml.safe_load(network.read_text())
    nodes = description["nodes"]
    with contextlib.ExitStack() as held:
        for node in nodes:
            # Bound but not listening: only one who asks for this very port can have it.
            port = held.enter_context(socket.socket())
            port.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            port.bind(("127.0.0.1", 0))
            node["address"] = f"localhost:{port.getsockname()[1]}"
        network.write_text(yaml.safe_dump(description))

        solve = programs.start("solve", network, "--json", "--grace", 300)
        wait_until(lambda: "'n0'" in solve.stderr, "the solve to miss the root")
        for node in (nodes[i] for i in order):
            rows = network.parent / node["equations"]
            daemon = programs.start_daemon("--equations", rows, listen=node["address"])
            daemon.await_line("listening on ")
        assert Result(solve.wait()).converged() == pytest.approx([1, 2, 3])
