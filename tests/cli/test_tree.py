"""treesolve tree."""

import json

from harness.programs import Programs

NETWORK = """version: 1
nodes:
  - {name: "=mill", parent: hub, joins: true, weight: 3, equations: a.mtx, rhs: b.mtx}
  - {name: hub, address: "127.0.0.1:1"}
"""


def test_it_shows_a_network_whose_nodes_and_files_are_not_there(programs: Programs) -> None:
    (programs.folder / "network.yaml").write_text(NETWORK)
    lines = programs.succeed("tree", "network.yaml").splitlines()
    assert [line.split() for line in lines[1:]] == [
        ["hub", "127.0.0.1:1", "-"],
        ["└─", "=mill", "joins", "a.mtx"],
    ]
    hub, mill = json.loads(programs.succeed("tree", "network.yaml", "--json"))["nodes"]
    assert (hub["parent"], hub["address"], hub["equations"]) == (None, "127.0.0.1:1", None)
    assert mill == {
        "name": "=mill",
        "parent": "hub",
        "weight": 3,
        "address": None,
        "joins": True,
        "equations": "a.mtx",
        "rhs": "b.mtx",
        "correlations": None,
    }


def test_a_mistake_is_named_with_its_line(programs: Programs) -> None:
    (programs.folder / "network.yaml").write_text(NETWORK.replace("parent: hub", "parent: hob"))
    finished = programs.run("tree", "network.yaml")
    assert finished.code == 2
    assert "network.yaml:3" in finished.stderr and "'hob'" in finished.stderr
