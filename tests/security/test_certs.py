"""The folder that `treesolve certs` writes, and the commands that use it whole."""

import shutil
import socket
from collections.abc import Sequence
from pathlib import Path

import pytest
import yaml

from harness.certificates import Party
from harness.programs import Programs


def write_chain(programs: Programs, names: Sequence[str], **root: str) -> Path:
    (programs.folder / "rows.csv").write_text("x,b\n1,2\n")
    nodes = [{"name": name, "equations": "rows.csv"} for name in names]
    for node, parent in zip(nodes[1:], names, strict=False):
        node["parent"] = parent
    nodes[0] |= root
    path = programs.folder / "network.yaml"
    path.write_text(yaml.safe_dump({"version": 1, "nodes": nodes}))
    return path


def certs(programs: Programs, network: Path) -> Path:
    programs.succeed("certs", network, "--out", programs.folder / "certs")
    return programs.folder / "certs"


def assert_solved(programs: Programs, network: Path, tls: Path) -> None:
    assert programs.solve(network, local=True, tls=tls).converged() == pytest.approx([2])


def test_each_party_gets_a_folder_with_a_private_key(programs: Programs) -> None:
    network = write_chain(programs, ["a", "b"])
    out = certs(programs, network)
    keys = [path for path in out.rglob("*") if path.is_file() and b"PRIVATE" in path.read_bytes()]
    expected = ["a/key.pem", "b/key.pem", "ca.key", "coordinator/key.pem"]
    assert sorted(keys) == [out / name for name in expected]
    assert len({key.read_bytes() for key in keys}) == 4
    assert {key.stat().st_mode & 0o777 for key in keys} == {0o600}
    assert_solved(programs, network, out)
    assert_solved(programs, network, out / "coordinator")


def test_any_name_is_verified_and_stays_inside_the_folder(programs: Programs) -> None:
    names = ["Nord Süd", "north", "North", "a,DNS:b", "*", "../up", "..", "ca.pem", "%41", "A"]
    names += ["10.0.0.1", "é" * 300]
    network = write_chain(programs, names)
    out = certs(programs, network)
    assert len(list(out.glob("*/key.pem"))) == len(names) + 1
    assert not (programs.folder / "up").exists()
    assert_solved(programs, network, out)

    shutil.copytree(out / "A", out / "%41", dirs_exist_ok=True)
    finished = programs.run("solve", network, "--local", "--tls", out)
    assert finished.code == 1
    assert "its certificate is for 'A', not '%41'" in finished.stderr


def test_coordinator_cannot_pose_as_a_node(programs: Programs) -> None:
    network = write_chain(programs, ["a"])
    out = certs(programs, network)
    shutil.copytree(out / "coordinator", out / "a", dirs_exist_ok=True)
    finished = programs.run("solve", network, "--local", "--tls", out)
    assert finished.code == 1
    assert "its certificate is for 'coordinator', not 'a'" in finished.stderr


def test_node_named_coordinator_is_refused(programs: Programs) -> None:
    finished = programs.run("certs", write_chain(programs, ["coordinator"]), "--out", "certs")
    assert finished.code == 2
    assert "rename it" in finished.stderr
    assert not (programs.folder / "certs").exists()


def test_second_run_keeps_the_authority(programs: Programs) -> None:
    out = certs(programs, write_chain(programs, ["a"]))
    first = shutil.copytree(out / "coordinator", programs.folder / "first")
    (out / "a/key.pem").chmod(0o644)
    network = write_chain(programs, ["a", "b"])
    certs(programs, network)
    assert (out / "a/key.pem").stat().st_mode & 0o777 == 0o600
    shutil.copytree(first, out / "coordinator", dirs_exist_ok=True)
    assert_solved(programs, network, out)

    (out / "ca.key").unlink()
    finished = programs.run("certs", network, "--out", out)
    assert finished.code == 1
    assert "ca.key" in finished.stderr


def test_own_authority_can_sign(programs: Programs) -> None:
    authority = Party("ours", use_rsa=True)
    out = programs.folder / "certs"
    out.mkdir()
    (out / "ca.pem").write_bytes(authority.root)
    (out / "ca.key").write_bytes(authority.key_pem())
    network = write_chain(programs, ["a", "b"])
    certs(programs, network)
    assert (out / "b/ca.pem").read_bytes() == authority.root
    assert_solved(programs, network, out)


def test_up_serves_tls(programs: Programs) -> None:
    with socket.socket() as held:
        # Bound but not listening: the daemon can share the port, and no other test can get it.
        held.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        held.bind(("127.0.0.1", 0))
        network = write_chain(programs, ["a"], address=f"127.0.0.1:{held.getsockname()[1]}")
        out = certs(programs, network)
        up = programs.start("up", network, "--tls", out)
        assert up.await_line("  treesolve solve ").endswith(f"--tls {out}/coordinator")
    assert programs.solve(network, tls=out / "coordinator").converged() == pytest.approx([2])
    assert "requires TLS" in programs.run("solve", network).stderr
