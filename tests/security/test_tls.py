"""Who gets in under mutual TLS, and what those who do not are told."""

import signal
import socket
import threading
import time
from pathlib import Path

import grpc
import pytest
import yaml

from harness.certificates import DAY, Party
from harness.processes import PATIENCE_SECONDS, Process, wait_until
from harness.programs import Programs
from harness.protocol import SERVICE, pb, refusal


class Pair:
    """A root and its leaf, whose answer is x = 2. Every party starts with a good certificate."""

    def __init__(self, programs: Programs) -> None:
        self.programs = programs
        self.authority = Party("the user's authority")
        self.words: dict[str, list[object]] = {}
        self.daemons: dict[str, Process] = {}
        self.addresses: dict[str, str] = {}
        for name in "coordinator", "root", "leaf":
            self.give(name, Party(name, self.authority))

    def give(self, name: str, party: Party, trusts: Party | None = None) -> None:
        folder = party.write(self.programs.new_folder(), trusts or self.authority)
        self.words[name] = ["--tls", folder]

    def start(self) -> None:
        rows = self.programs.folder / "rows.csv"
        rows.write_text("x,b\n1,2\n")
        for name in {"root", "leaf"} - self.addresses.keys():
            self.daemons[name] = self.programs.start_daemon("--equations", rows, *self.words[name])
            self.addresses[name] = self.daemons[name].await_line("listening on ")

    def network(self) -> Path:
        self.start()
        nodes = [{"name": "root"}, {"name": "leaf", "parent": "root"}]
        nodes = [node | {"address": self.addresses[node["name"]]} for node in nodes]
        path = self.programs.folder / "network.yaml"
        path.write_text(yaml.safe_dump({"version": 1, "nodes": nodes}))
        return path

    def assert_solved(self) -> None:
        result = self.programs.solve(self.network(), tls=self.words["coordinator"][1])
        assert result.converged() == pytest.approx([2])

    def assert_refused(self, node: str, *causes: str) -> None:
        """A node taken for lost would be left out, and the solve would print a partial answer."""
        finished = self.programs.run("solve", self.network(), *self.words["coordinator"])
        assert (finished.code, finished.stdout) == (1, "")
        for cause in (f"node '{node}' at", *causes):
            assert cause in finished.stderr

    def leaf_fault(self) -> int:
        """The kind of error that the root reports to a stock gRPC client."""
        self.start()
        party = Party("coordinator", self.authority)
        credentials = grpc.ssl_channel_credentials(party.root, party.key_pem(), party.chain)
        options = [("grpc.enable_http_proxy", 0), ("grpc.ssl_target_name_override", "root")]
        tree = [
            pb.TreeNode(name=name, address=self.addresses[name], parent=i - 1, weight=1)
            for i, name in enumerate(["root", "leaf"])
        ]
        request = pb.OpenRequest(protocol_version=1, tree=tree).SerializeToString()
        with grpc.secure_channel(self.addresses["root"], credentials, options) as channel:
            call = channel.unary_unary(f"/{SERVICE}/Open")
            error = refusal(lambda: call(request, PATIENCE_SECONDS, [("treesolve-solve-id", "a")]))
        fault = pb.Fault.FromString(dict(error.trailing_metadata())["grpc-status-details-bin"])
        assert list(fault.nodes) == ["leaf"]
        return fault.kind


@pytest.fixture
def pair(programs: Programs) -> Pair:
    return Pair(programs)


def test_own_authority_with_an_intermediate_and_dns_names(pair: Pair) -> None:
    pair.assert_solved()
    pair.addresses.clear()
    office = Party("office", pair.authority, signs=True, use_rsa=True)
    pair.give("root", Party("a sensor", office, dns_names=["host", "root"], use_rsa=True))
    pair.assert_solved()


def test_caller_without_a_certificate(pair: Pair) -> None:
    pair.words["coordinator"] = []
    pair.assert_refused("root", "no certificate", "--tls")


def test_tls_client_without_a_certificate_reaches_no_call(pair: Pair) -> None:
    pair.start()
    options = [("grpc.enable_http_proxy", 0), ("grpc.ssl_target_name_override", "root")]
    credentials = grpc.ssl_channel_credentials(pair.authority.root)
    with grpc.secure_channel(pair.addresses["root"], credentials, options) as channel:
        close = channel.unary_unary(f"/{SERVICE}/Close")
        error = refusal(lambda: close(b"", PATIENCE_SECONDS, [("treesolve-solve-id", "a")]))
    assert error.code() == grpc.StatusCode.UNAVAILABLE
    pair.assert_solved()


@pytest.mark.parametrize("node", ["root", "leaf"])
def test_node_without_a_certificate(pair: Pair, node: str) -> None:
    pair.words[node] = []
    pair.assert_refused(node, "no certificate", "--tls")


@pytest.mark.parametrize("node", ["root", "leaf"])
def test_node_with_a_foreign_certificate(pair: Pair, node: str) -> None:
    pair.give(node, Party(node, Party("the user's authority")))
    pair.assert_refused(node, "its certificate is not signed by an authority")


def test_caller_with_a_foreign_certificate(pair: Pair) -> None:
    pair.give("coordinator", Party("coordinator", Party("another authority")))
    pair.assert_refused("root", "refused its caller's certificate", "not signed by an authority")


def test_node_that_trusts_another_authority(pair: Pair) -> None:
    pair.give("leaf", Party("leaf", pair.authority), trusts=Party("another authority"))
    pair.assert_refused("leaf", "refused its caller's certificate, for 'root'", "ca.pem")
    assert pair.leaf_fault() == pb.Fault.KIND_FAILURE


@pytest.mark.parametrize("name", ["root", "Leaf", "leaf.example", "*"])
def test_node_with_the_wrong_name(pair: Pair, name: str) -> None:
    pair.give("leaf", Party(name, pair.authority, dns_names=[name]))
    pair.assert_refused("leaf", f"its certificate is for '{name}', not 'leaf'")
    assert pair.leaf_fault() == pb.Fault.KIND_FAILURE


def test_certificate_that_expires_while_its_daemon_runs(pair: Pair) -> None:
    # The daemon must start in time, so a loaded machine gets a longer life.
    for life in 3, 30:
        end = time.time() + life
        pair.give("leaf", Party("leaf", pair.authority, seconds=(-DAY, life)))
        leaf = pair.programs.start_daemon(*pair.words["leaf"])
        time.sleep(max(0, end + 1 - time.time()))
        if leaf.running() and "listening on " in leaf.stdout:
            break
    pair.addresses["leaf"] = leaf.await_line("listening on ")
    pair.assert_refused("leaf", "its certificate expired on 20")


@pytest.mark.parametrize(
    ("seconds", "cause"), [((-2 * DAY, -DAY), "expired on"), ((DAY, 2 * DAY), "not valid until")]
)
def test_own_certificate_out_of_date(pair: Pair, seconds: tuple[int, int], cause: str) -> None:
    pair.give("coordinator", Party("coordinator", pair.authority, seconds=seconds))
    words = pair.words["coordinator"]
    for finished in (
        pair.programs.run("solve", pair.network(), *words),
        pair.programs.start_daemon(*words).wait(),
    ):
        assert finished.code == 1
        assert "cert.pem: the certificate" in finished.stderr
        assert cause in finished.stderr


@pytest.mark.parametrize("file", ["ca.pem", "cert.pem", "key.pem"])
@pytest.mark.parametrize("contents", [None, b"", b"-----BEGIN CERTIFICATE-----\nAAAA\n"])
def test_missing_or_damaged_file(pair: Pair, file: str, contents: bytes | None) -> None:
    path = pair.words["root"][1] / file
    path.unlink()
    if contents is not None:
        path.write_bytes(contents)
    finished = pair.programs.start_daemon(*pair.words["root"]).wait()
    assert finished.code == 1
    assert f"{path}: " in finished.stderr


def test_key_of_another_certificate(pair: Pair) -> None:
    (pair.words["root"][1] / "key.pem").write_bytes(pair.authority.key_pem())
    finished = pair.programs.start_daemon(*pair.words["root"]).wait()
    assert finished.code == 1
    assert "is not the key of the certificate" in finished.stderr


def test_refusals_do_not_disturb_a_running_solve(pair: Pair) -> None:
    """OpenSSL keeps errors by thread, and one thread serves all of a daemon's connections."""
    endless = ["--method", "kaczmarz", "--tolerance", 0, "--max-rounds", 10**9, "--omega", 1e-9]
    solve = pair.programs.start("solve", pair.network(), *pair.words["coordinator"], *endless)
    wait_until(lambda: " opened by " in pair.daemons["leaf"].stderr, "the solve to open")
    pair.give("coordinator", Party("coordinator", Party("the user's authority")))
    for _ in range(3):
        pair.assert_refused("root", "refused its caller's certificate")
    assert " ended after " not in pair.daemons["root"].stderr
    solve.signal(signal.SIGINT)
    assert solve.wait().code == 3


def test_allow_admits_only_those_named(pair: Pair) -> None:
    pair.words["root"] += ["--allow", "someone", "coordinator"]
    pair.words["leaf"] += ["--allow", "root"]
    pair.assert_solved()
    pair.give("coordinator", Party("leaf", pair.authority))
    pair.assert_refused("root", "--allow", "'leaf'")


def test_allow_needs_tls(programs: Programs) -> None:
    finished = programs.start_daemon("--allow", "root").wait()
    assert finished.code == 2
    assert "--tls" in finished.stderr


@pytest.mark.parametrize("fault", [signal.SIGKILL, signal.SIGSTOP])
def test_dead_or_frozen_node_is_lost_not_refused(pair: Pair, fault: signal.Signals) -> None:
    pair.start()
    pair.daemons["leaf"].signal(fault)
    assert pair.leaf_fault() == pb.Fault.KIND_LOST


def test_proxy_that_hangs_up_is_lost_not_refused(pair: Pair) -> None:
    def hang_up() -> None:
        while True:
            try:
                proxy.accept()[0].close()
            except OSError:
                return

    with socket.create_server(("127.0.0.1", 0)) as proxy:
        thread = threading.Thread(target=hang_up)
        thread.start()
        try:
            pair.addresses["leaf"] = f"127.0.0.1:{proxy.getsockname()[1]}"
            assert pair.leaf_fault() == pb.Fault.KIND_LOST
        finally:
            proxy.shutdown(socket.SHUT_RDWR)
            thread.join()
