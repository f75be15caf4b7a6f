"""treesolve serve, as a gRPC client meets it."""

import contextlib
import re
import signal
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import grpc
import pytest
from pytest import approx

from harness.live import Chain
from harness.processes import wait_until
from harness.programs import BIN, ROOT, Programs
from harness.protocol import refusal
from harness.served import Served


@pytest.fixture
def chain(programs: Programs) -> Chain:
    return Chain(programs)


@pytest.fixture
def served(chain: Chain) -> Iterator[Served]:
    server = Served(chain.programs, chain.network, "--metrics", "127.0.0.1:0")
    with contextlib.closing(server.channel):
        yield server


def test_solve_gives_what_the_command_gives(chain: Chain, served: Served) -> None:
    chain.push("top", "id,b\nfirst,2\n")
    result = served.call("Solve", std_errors=True)
    printed = chain.programs.solve(chain.network, std_errors=True)
    for key in "status", "answer", "method", "rounds", "bytes", "unknowns", "x", "std_error":
        assert getattr(result, key) == printed[key], key
    assert [node.revision for node in result.nodes] == [2, 1, 1]
    assert result.suspects.rows[0].score == printed["suspects"]["rows"][0]["score"]

    result = served.call("Solve", method="cgls", exclude=["top", "sum"], x0={"x": 7})
    assert dict(zip(result.unknowns, result.x, strict=True)) == approx(
        {"x": 4 / 3, "y": 7 / 3, "z": 10 / 3}
    )
    assert 'treesolve_results_total{status="converged"} 2' in served.metrics()


def test_injected_errors_are_those_of_the_command(chain: Chain, served: Served) -> None:
    options: dict[str, Any] = {"pool_error": 1e-3, "error_model": "bias", "seed": 3, "wire": "f32"}
    result = served.call("Solve", error_nodes=["leaf"], **options)
    printed = chain.programs.solve(chain.network, error_nodes="leaf", **options)
    for key in "x", "bytes_saved", "noise_floor", "noise_bound", "error_norm", "depth", "radius":
        assert getattr(result, key) == printed[key], key
    assert not result.HasField("noise_drift")


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"method": "lsqr"}, "method: 'lsqr' is not one of"),
        ({"wire": "q4"}, "wire: 'q4' is not one of"),
        ({"omega": 1, "find_omega": True}, "not both"),
        ({"grace": -1}, "--grace"),
        ({"tolerance": float("nan")}, "--tolerance"),
        ({"x0": {"w": 1}}, "no node has an unknown named 'w'"),
        ({"x0": {"x": float("inf")}}, "NaN or infinity"),
        ({"method": "qr", "omega": 1}, "cannot honour --omega"),
    ],
)
def test_a_bad_request(served: Served, fields: dict[str, Any], cause: str) -> None:
    for call in (
        lambda: served.call("Solve", **fields),
        lambda: next(served.call("Watch", **fields)),
    ):
        error = refusal(call)
        assert error.code() == grpc.StatusCode.INVALID_ARGUMENT
        assert cause in error.details()
    assert "treesolve_failures_total 2" in served.metrics()


def test_watchers_follow_changes_and_losses(chain: Chain, served: Served) -> None:
    leaves, stays = served.call("Watch"), served.call("Watch", grace=0)
    firsts = [next(leaves), next(stays)]
    assert [list(result.x) for result in firsts] == [approx([1, 2, 3])] * 2
    leaves.cancel()
    chain.await_log("leaf", " ended after ")
    wait_until(lambda: "treesolve_active_calls 1" in served.metrics(), "the watch to end")

    chain.push("leaf", "id,b\nlast,5\n")
    assert list(next(stays).x) == approx([1, 2, 7])
    chain.kill("leaf")
    assert next(stays).missing == ["leaf"]
    error = refusal(lambda: served.call("Solve", grace=0, on_loss="fail"))
    assert error.code() == grpc.StatusCode.UNAVAILABLE

    served.process.signal(signal.SIGTERM)
    assert refusal(lambda: next(stays)).code() == grpc.StatusCode.UNAVAILABLE
    assert served.process.wait().code == 0


def test_plaintext_stays_on_loopback(chain: Chain) -> None:
    finished = chain.programs.run("serve", chain.network, "--listen", "0.0.0.0:0")
    assert finished.code != 0
    assert "--insecure" in finished.stderr


def test_the_client_in_the_manual_under_tls(programs: Programs) -> None:
    network = programs.example("sensors")
    programs.succeed("certs", network, "--out", "certs")
    served = Served(programs, network, "--local", "--tls", "certs", "--allow", "coordinator")
    own = ("--listen", served.address, "--tls", "certs/coordinator")
    assert programs.succeed("--health", *own, program=BIN / "treesolve-node") == "serving\n"
    assert refusal(lambda: served.call("Solve")).code() == grpc.StatusCode.UNAVAILABLE

    section = (ROOT / "docs/serve.md").read_text().split("## A client in Python")[1]
    command, code = re.findall(r"```\w+\n(.*?)```", section, re.DOTALL)[:2]
    command = command.replace("/usr/share/treesolve/proto", str(ROOT / "proto"))
    programs.succeed("-c", command, program=Path("/bin/sh"), env={"PATH": "/usr/bin"})
    (programs.folder / "client.py").write_text(code.replace("127.0.0.1:7399", served.address))

    def client() -> Any:
        return programs.start("-u", "client.py", program=Path("/usr/bin/python3"), env={})

    expected = programs.solve(network, local=True)
    printed = client().await_line("converged ")
    assert printed == str(dict(zip(expected["unknowns"], expected["x"], strict=True)))

    script = programs.folder / "client.py"
    other = f"certs/{expected['nodes'][0]['name']}"
    script.write_text(script.read_text().replace("certs/coordinator", other))
    assert "--allow list lacks its caller" in client().wait().stderr

    served.process.signal(signal.SIGTERM)
    assert served.process.wait().code == 0
    assert served.process.descendants() == []
