"""What tests/deploy/wheel runs in its container, where only the wheel is installed."""

import sys
from contextlib import closing
from importlib.resources import files
from pathlib import Path

from pytest import approx

import treesolve
from treesolve.testing.process import Process


def test_a_client_of_serve(tmp_path: Path) -> None:
    with closing(Process(["treesolve", "example", "sensors", "--out", tmp_path])) as example:
        assert example.wait().code == 0
    words = ["serve", tmp_path / "network.yaml", "--local", "--listen", "127.0.0.1:0"]
    with (
        closing(Process(["treesolve", *words])) as server,
        treesolve.connect(server.await_line("listening on ")) as network,
    ):
        assert [row["id"] for row in network.solve(robust="reject").rejected] == ["north_meter"]


def test_the_released_leaf_runs_on_its_stubs(tmp_path: Path) -> None:
    rows, network = tmp_path / "rows.csv", tmp_path / "network.yaml"
    rows.write_text("p,q,b\n1,1,3\n1,-1,1\n")
    with closing(Process([sys.executable, "leaf.py", 0, rows])) as leaf:
        address = leaf.await_line("listening on ")
        network.write_text(f"version: 1\nnodes: [{{name: leaf, address: '{address}'}}]\n")
        assert treesolve.solve(network, local=False).x == approx([2, 1])


def test_it_is_typed_and_has_the_terms_of_its_libraries() -> None:
    assert (files("treesolve") / "py.typed").is_file()
    assert any("grpc" in file.name for file in (files("treesolve") / "lib/licences").iterdir())
