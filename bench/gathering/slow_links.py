"""What a solve, and gathering the rows, take over links of 10 Mbit/s."""

import contextlib
import socket
import time
from concurrent.futures import ThreadPoolExecutor

from attempts import Attempt, attempt
from cases import Case
from layout import Layout
from measuring import start

from harness.processes import PATIENCE_SECONDS
from treesolve.testing.proxy import LOOPBACK, Proxy

RATE = 10e6 / 8
LONGEST_MEASURED_SECONDS = 60


def solving(case: Case, on_loopback: Attempt) -> tuple[Attempt, str]:
    """Computed, it is as if the links of the busiest path took turns, and nothing overlapped."""
    layout = case.layout

    def path_bytes(node: int) -> int:
        return on_loopback.link_bytes[f"n{node}"] + (path_bytes(layout.parent(node)) if node else 0)

    seconds = on_loopback.seconds + max(map(path_bytes, range(layout.nodes))) / RATE
    if seconds >= LONGEST_MEASURED_SECONDS:
        return Attempt("", seconds=seconds), "computed"
    with start(case.network(), rate=RATE) as cluster:
        return attempt(cluster, case), "measured"


def _port(link: Proxy) -> int:
    return int(link.address.rpartition(":")[2])


def _send(link: Proxy, size: int) -> None:
    with socket.create_connection((LOOPBACK, _port(link)), PATIENCE_SECONDS) as end:
        end.sendall(bytes(size))


def _receive(listener: socket.socket) -> int:
    with listener.accept()[0] as end:
        return sum(map(len, iter(lambda: end.recv(1 << 16), b"")))


def copying(layout: Layout, sizes: dict[int, int]) -> tuple[float, str]:
    """All nodes send at once, and a parent passes bytes on as they come."""
    total = sum(sizes.values())
    if total / RATE >= LONGEST_MEASURED_SECONDS:
        return total / RATE, "computed"
    with contextlib.ExitStack() as stack:
        pool = stack.enter_context(ThreadPoolExecutor(2 * layout.nodes))
        listener = stack.enter_context(socket.create_server((LOOPBACK, 0)))
        listener.settimeout(LONGEST_MEASURED_SECONDS)
        links = [stack.enter_context(contextlib.closing(Proxy(lambda _: None))) for _ in sizes]
        for node, link in enumerate(links):
            link.rate = RATE
            link.target_port = (
                _port(links[layout.parent(node)]) if node else listener.getsockname()[1]
            )
        began = time.perf_counter()
        for node, size in sizes.items():
            pool.submit(_send, links[node], size)
        received = sum(pool.map(_receive, [listener] * layout.nodes))
        assert received == total, "the copy lost bytes"
        return time.perf_counter() - began, "measured"
