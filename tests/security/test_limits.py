"""Past a stated limit, a daemon says so, without first claiming the memory."""

import re
from pathlib import Path

import grpc
import pytest

from harness.daemons import Daemon
from harness.processes import PATIENCE_SECONDS, Process
from harness.programs import Programs
from harness.protocol import SERVICE, Caller, chain_of, pb, refusal, scripted_leaf

MIB = 1 << 20


def peak_mib(process: Process) -> float:
    status = Path(f"/proc/{process.pid}/status").read_text()
    return int(re.search(r"VmHWM:\s*(\d+)", status)[1]) / 1024


def assert_limit(error: grpc.RpcError, cause: str) -> None:
    assert error.code() == grpc.StatusCode.RESOURCE_EXHAUSTED
    assert cause in error.details()


def many_nodes() -> bytes:
    """16 MiB that would parse to over 400."""
    return b"\x08\x01" + b"\x12\x00" * (8 * MIB)


def many_injected_nodes() -> bytes:
    settings = {"injection": {"nodes": [""] * 100_001}}
    return pb.OpenRequest(protocol_version=1, settings=settings).SerializeToString()


def deep_tree() -> bytes:
    tree = chain_of(*["127.0.0.1:0"] * 10_001)
    return pb.OpenRequest(protocol_version=1, tree=tree).SerializeToString()


OPENINGS = {
    "nodes": (many_nodes, "more nodes than the limit of 100000"),
    "nested list": (many_injected_nodes, "more nodes than the limit of 100000"),
    "depth": (deep_tree, "deeper than the limit of 10000"),
    "size": (lambda: bytes(64 * MIB + 1), str(64 * MIB)),
}


@pytest.mark.parametrize("case", OPENINGS)
def test_open_past_a_limit(programs: Programs, case: str) -> None:
    request, cause = OPENINGS[case]
    daemon = Daemon(programs, 5)
    before = peak_mib(daemon.process)
    with Caller(chain_of(daemon.address)) as caller:
        assert_limit(refusal(lambda: caller.open(request())), cause)
        caller.solve_id = "next"
        caller.start()
        assert caller.kaczmarz([1]) == [4]
    assert peak_mib(daemon.process) - before < 200


def test_compressed_message_is_not_inflated(programs: Programs) -> None:
    daemon = Daemon(programs)
    before = peak_mib(daemon.process)
    options = [("grpc.enable_http_proxy", 0)]
    with grpc.insecure_channel(daemon.address, options, grpc.Compression.Gzip) as channel:
        call = channel.unary_unary(f"/{SERVICE}/Open")
        refusal(lambda: call(bytes(128 * MIB), PATIENCE_SECONDS, [("treesolve-solve-id", "a")]))
    assert peak_mib(daemon.process) - before < 64


def test_child_that_declares_too_many_unknowns(programs: Programs) -> None:
    reply = pb.OpenReply(numbered=50_000_001, nodes=[pb.NodeInfo()])
    with (
        scripted_leaf(lambda *_: [], reply) as leaf,
        Caller(chain_of(Daemon(programs).address, leaf)) as caller,
    ):
        assert_limit(refusal(caller.open), "limit of 50000000")


def test_short_message_that_asks_for_a_vast_round(programs: Programs) -> None:
    reply = pb.OpenReply(unknowns=map(str, range(70_000)), nodes=[pb.NodeInfo()])
    daemon = Daemon(programs)
    with (
        scripted_leaf(lambda *_: [], reply) as leaf,
        Caller(chain_of(daemon.address, leaf)) as caller,
    ):
        caller.start()
        before = peak_mib(daemon.process)
        message = caller.next_round([])
        message.spec.columns, message.spec.is_complex = 4096, True
        caller.send(message)
        assert_limit(refusal(caller.receive), "limit of 8 GiB")
    assert peak_mib(daemon.process) - before < 64


def test_network_file_that_is_too_deep(programs: Programs) -> None:
    nodes = "".join(f"- {{name: n{i + 1}, parent: n{i}}}\n" for i in range(10_000))
    (programs.folder / "deep.yaml").write_text("version: 1\nnodes:\n- {name: n0}\n" + nodes)
    finished = programs.run("solve", "deep.yaml")
    assert finished.code == 2
    assert "deep.yaml:10003: node 'n10000' is deeper than the limit" in finished.stderr
