"""Clients that keep gRPC's default limits and buffers."""

import re
import socket

import grpc
import pytest

from harness.live import Chain
from harness.processes import wait_until
from harness.programs import ROOT, Programs
from harness.protocol import fault_of, refusal
from harness.served import DIRECT, Served


def count_results(served: Served) -> int:
    return int(re.findall(r'results_total\{status="converged"\} (\d+)', served.metrics())[0])


def test_a_watcher_that_pauses_reads_in_order_and_ends_on_the_latest(programs: Programs) -> None:
    chain = Chain(programs)
    served = Served(programs, chain.network)
    with served.channel:
        results = served.call("Watch")
        seen = [next(results)]
        for reading in range(2, 42):
            chain.push("leaf", f"id,b\nlast,{reading}\n")
        while seen[-1].nodes[2].revision < 41:
            seen.append(next(results))
    revisions = [result.nodes[2].revision for result in seen]
    assert revisions == sorted(set(revisions))
    assert [result.x[2] for result in seen] == pytest.approx([2 + r for r in revisions])


def test_changes_are_merged_once_the_buffers_are_full(programs: Programs) -> None:
    # Long names make a result of 400 kB, and the client's window stays at 64 kB.
    names = ",".join(f"u{i}{'x' * 190}" for i in range(2000))
    chain = Chain(programs, {"top": f"id,{names},b\nsum,{'1,' * 2000}1\n"})
    served = Served(programs, chain.network, "--metrics", "127.0.0.1:0")
    served.channel.close()
    served.channel = grpc.insecure_channel(served.address, [*DIRECT, ("grpc.http2.bdp_probe", 0)])
    with served.channel:
        results = served.call("Watch", method="cgls")
        seen = [next(results)]
        for reading in range(2, 42):
            chain.push("top", f"id,b\nsum,{reading}\n")
        while seen[-1].nodes[0].revision < 41:
            seen.append(next(results))
        wait_until(lambda: count_results(served) == len(seen), "no result to be left unread")
    assert len(seen) < 10
    assert sum(seen[-1].x) == pytest.approx(41)


def test_the_manuals_options_take_300000_unknowns(programs: Programs) -> None:
    size = 300_000
    banner = "%%MatrixMarket matrix coordinate real general\n"
    entries = "".join(f"1 {i} 1\n" for i in range(1, size + 1))
    (programs.folder / "A.mtx").write_text(f"{banner}1 {size} {size}\n{entries}")
    (programs.folder / "b.mtx").write_text(f"{banner}1 1 1\n1 1 {size}\n")
    daemon = programs.start_daemon("--equations", "A.mtx", "--rhs", "b.mtx")
    network = programs.describe([{"name": "top", "address": daemon.await_line("listening on ")}])
    served = Served(programs, network)
    with served.channel:
        error = refusal(lambda: served.call("Solve", method="cgls"))
        assert error.code() == grpc.StatusCode.RESOURCE_EXHAUSTED

    manual = (ROOT / "docs/serve.md").read_text()
    options = [(name, int(value)) for name, value in re.findall(r'"(grpc\.\w+)", (-?\d+)', manual)]
    served.channel = grpc.insecure_channel(served.address, DIRECT + options)
    with served.channel:
        result = served.call("Solve", method="cgls")
    assert len(result.x) == size
    assert (min(result.x), max(result.x)) == pytest.approx((1, 1))


@pytest.mark.parametrize("stem", ["n", "pumping-station-on-the-north-bank-", "насосная-станция-"])
def test_an_error_that_names_300_nodes_arrives(programs: Programs, stem: str) -> None:
    names = [f"{stem}{i}" for i in range(300)]
    nodes = [{"name": "top", "address": programs.start_daemon().await_line("listening on ")}]
    with socket.socket() as closed:
        # Bound on every loopback address, so that nobody else can have the port, but not listening.
        closed.bind(("", 0))
        for i, name in enumerate(names):
            address = f"127.0.{1 + i // 200}.{1 + i % 200}:{closed.getsockname()[1]}"
            nodes.append({"name": name, "parent": "top", "address": address})
        served = Served(programs, programs.describe(nodes))
        with served.channel:
            error = refusal(lambda: served.call("Solve", on_loss="fail", grace=0))
    assert error.code() == grpc.StatusCode.UNAVAILABLE
    assert f"node '{names[0]}'" in error.details()
    named = list(fault_of(error).nodes)
    assert named == names[: len(named)]
    assert len(named) >= (300 if stem == "n" else 50)
