"""Plaintext stays on loopback. Each test has a network namespace with no way out."""

import shutil
import subprocess
from pathlib import Path

import pytest

from harness.processes import Finished, Process
from harness.programs import BIN, Programs, Result

FAR = "192.0.2.1"


class Namespace:
    """Its only interface is loopback, which also answers to FAR."""

    def __init__(self, programs: Programs) -> None:
        self.programs = programs
        unshare = [shutil.which("unshare"), "--user", "--map-root-user", "--net"]
        if not (unshare[0] and shutil.which("ip")) or subprocess.call([*unshare, "true"]) != 0:
            pytest.skip("cannot make a network namespace here")
        script = f"ip link set lo up && ip address add {FAR} dev lo && echo ready && exec cat"
        self.holder = programs.start(*unshare[1:], "sh", "-c", script, program=Path(unshare[0]))
        self.holder.await_line("ready")

    def start(self, program: str, *words: object) -> Process:
        enter = ["--target", self.holder.pid, "--user", "--net", "--preserve-credentials"]
        return self.programs.start(*enter, BIN / program, *words, program=Path("nsenter"))

    def serve(self, host: str, *words: object) -> str:
        (self.programs.folder / "rows.csv").write_text("x,b\n1,2\n")
        words = ("--listen", f"{host}:0", "--equations", "rows.csv", "--exit-with-stdin", *words)
        return self.start("treesolve-node", *words).await_line("listening on ")

    def describe(self, root: str, leaf: str) -> Path:
        path = self.programs.folder / "network.yaml"
        path.write_text(
            f"version: 1\nnodes:\n- {{name: root, address: '{root}'}}\n"
            f"- {{name: leaf, parent: root, address: '{leaf}'}}\n"
        )
        return path

    def solve(self, root: str, leaf: str, *words: object) -> Finished:
        return self.start("treesolve", "solve", self.describe(root, leaf), "--json", *words).wait()


@pytest.fixture
def inside(programs: Programs) -> Namespace:
    return Namespace(programs)


def assert_refused(finished: Finished, code: int, subject: str) -> None:
    assert (finished.code, finished.stdout) == (code, "")
    for words in subject, "beyond loopback", "--tls DIR", "--insecure":
        assert words in finished.stderr


@pytest.mark.parametrize("host", [FAR, "0.0.0.0", "[::]"])
def test_listening(inside: Namespace, host: str) -> None:
    assert_refused(inside.start("treesolve-node", "--listen", f"{host}:7400").wait(), 2, host)


def test_up(inside: Namespace) -> None:
    network = inside.describe("127.0.0.1:7400", f"{FAR}:7401")
    assert_refused(inside.start("treesolve", "up", network).wait(), 2, "'leaf'")
    inside.start("treesolve", "up", network, "--insecure").await_line("Ready")


def test_dialling_the_root(inside: Namespace) -> None:
    root, leaf = inside.serve(FAR, "--insecure"), inside.serve(FAR, "--insecure")
    assert_refused(inside.solve(root, leaf), 1, "'root'")
    assert Result(inside.solve(root, leaf, "--insecure")).converged() == pytest.approx([2])


def test_caller_cannot_make_a_daemon_dial_in_plaintext(inside: Namespace) -> None:
    root, leaf = inside.serve("127.0.0.1"), inside.serve(FAR, "--insecure")
    assert_refused(inside.solve(root, leaf, "--insecure"), 1, "'leaf'")


def test_tls_goes_anywhere(inside: Namespace) -> None:
    network = inside.describe(f"{FAR}:7400", f"{FAR}:7401")
    inside.programs.succeed("certs", network, "--out", "certs")
    root, leaf = (inside.serve(FAR, "--tls", f"certs/{name}") for name in ("root", "leaf"))
    result = Result(inside.solve(root, leaf, "--tls", "certs/coordinator"))
    assert result.converged() == pytest.approx([2])
