"""`treesolve up`."""

import os
import re
import signal
import socket
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import pytest
import yaml

from harness.networks import star
from harness.processes import wait_until
from harness.programs import Programs


@pytest.fixture
def network(programs: Programs) -> Iterator[Path]:
    """Has fixed addresses, on ports that the system will give to nobody else meanwhile."""
    path = programs.write(star(np.eye(2), [1, 2]))
    description = yaml.safe_load(path.read_text())
    with ExitStack() as holders:
        for node in description["nodes"]:
            holder = holders.enter_context(socket.socket())
            holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            holder.bind(("127.0.0.1", 0))
            node["address"] = f"127.0.0.1:{holder.getsockname()[1]}"
        path.write_text(yaml.safe_dump(description))
        yield path


def test_serves_until_interrupted(programs: Programs, network: Path) -> None:
    up = programs.start("up", network)
    up.await_line("Ready")
    assert programs.solve(network).converged() == pytest.approx([1, 2])

    second = programs.run("up", network)
    assert second.code == 1
    assert "'n0'" in second.stderr
    assert programs.solve(network).converged() == pytest.approx([1, 2])

    up.signal(signal.SIGINT)
    assert up.wait().code == 0
    assert up.descendants() == []


def test_outlives_a_daemon_but_not_all(programs: Programs, network: Path) -> None:
    up = programs.start("up", network)
    up.await_line("Ready")
    pids = [int(pid) for pid in re.findall(r":\d+ +(\d+)$", up.stdout, re.MULTILINE)]
    assert sorted(pids) == sorted(up.descendants())

    os.kill(pids.pop(), signal.SIGKILL)
    wait_until(lambda: "node 'n2' was killed by signal 9" in up.stderr, "the warning")
    assert sorted(pids) == sorted(up.descendants())

    for pid in pids:
        os.kill(pid, signal.SIGKILL)
    assert up.wait().code == 1
