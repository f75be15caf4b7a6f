"""Nodes that dial their parents."""

import contextlib
import json
import os
import signal
import socket
from pathlib import Path

import pytest

from harness.live import Watch, values
from harness.processes import wait_until
from harness.programs import Programs
from join.fleet import Fleet

PARENTS = {"root": None, "site": "root", "wired": "site", "far": "wired", "near": "site"}
JOINS = {"site": ["root"], "far": ["wired", "root"], "near": ["site"]}


@pytest.fixture
def fleet(programs: Programs) -> Fleet:
    return Fleet(programs, PARENTS, JOINS)


def sockets(pid: int) -> set[str]:
    found = set()
    for entry in Path(f"/proc/{pid}/fd").iterdir():
        with contextlib.suppress(FileNotFoundError):
            found.add(os.readlink(entry))
    return {name for name in found if name.startswith("socket:")}


def listening_sockets(pid: int) -> int:
    own = sockets(pid)
    tables = (table.read_text().splitlines()[1:] for table in Path("/proc/net").glob("tcp*"))
    rows = [line.split() for table in tables for line in table]
    return sum(row[3] == "0A" and f"socket:[{row[9]}]" in own for row in rows)


def test_every_method_and_command_works_in_a_mixed_tree(fleet: Fleet) -> None:
    assert listening_sockets(fleet.daemons["far"].pid) == 0
    assert listening_sockets(fleet.daemons["site"].pid) == 1
    for method in "auto", "kaczmarz", "kaczmarz-cg", "cgls":
        assert fleet.solve(method=method).stderr == ""
    assert fleet.solve(robust="huber", lower=0, std_errors=True)["std_error"][1:] == [1] * 4
    assert fleet.programs.analyze(fleet.network)["omega_limit"] > 1

    status = json.loads(fleet.programs.succeed("status", fleet.network, "--json"))
    assert [node["health"] for node in status["nodes"]] == ["up"] * 5
    assert [node["name"] for node in status["nodes"] if node["address"] is None] == list(JOINS)


def test_solves_leave_no_socket_behind(fleet: Fleet) -> None:
    def held() -> list[int]:
        return [len(sockets(each.pid)) for each in fleet.daemons.values()]

    before = held()
    for _ in range(20):
        fleet.solve()
    wait_until(lambda: held() == before, "the tunnels to close")
    for daemon in fleet.daemons.values():
        daemon.signal(signal.SIGTERM)
        assert (daemon.wait().code, daemon.stderr.endswith("stopped\n")) == (0, True)


def test_a_watch_follows_readings_a_loss_and_a_return(fleet: Fleet) -> None:
    watch = Watch(fleet.programs, fleet.network, grace=0)
    assert watch.next()["missing"] == []
    fleet.file("far").write_text("id,x3,b,sigma\nmeter,1,30,1\n")
    assert values(watch.next())["x3"] == pytest.approx(30)
    fleet.kill("wired")
    result = watch.next()
    assert (result["missing"], values(result)["x3"]) == (["wired"], pytest.approx(30))
    fleet.kill("far")
    assert watch.next()["missing"] == ["wired", "far"]
    fleet.start("far")
    assert watch.next()["missing"] == ["wired"]


def test_an_orphan_goes_to_the_nearest_ancestor_that_it_has_joined(fleet: Fleet) -> None:
    def parents(*missing: str) -> dict[str, str]:
        return {n["name"]: n["parent"] for n in fleet.solve(missing, grace=0)["nodes"]}

    fleet.kill("wired")
    assert parents("wired") == {"root": None, "site": "root", "near": "site", "far": "root"}
    fleet.start("wired")
    fleet.await_log("wired", "node 'far' has joined")
    fleet.kill("site")
    assert parents("site", "near") == {"root": None, "wired": "root", "far": "wired"}
    fleet.kill("root")
    assert parents("root", "site", "near") == {"wired": None, "far": "wired"}


def test_a_parent_that_restarts_is_joined_again(fleet: Fleet) -> None:
    fleet.kill("root")
    fleet.await_log("site", "cannot stay joined")
    fleet.start("root")
    fleet.solve(grace=60)


def test_a_rebooted_board_replaces_its_stale_connection(fleet: Fleet) -> None:
    watch = Watch(fleet.programs, fleet.network, patience=600, grace=60)
    watch.next()
    # To its parent, a frozen daemon is what a board without power is: connected, and silent.
    stale = fleet.daemons["near"]
    stale.signal(signal.SIGSTOP)
    fleet.file("near").write_text("id,x4,b,sigma\nmeter,1,40,1\n")
    fleet.start("near")
    assert values(watch.next())["x4"] == pytest.approx(40)
    assert "in place of" in fleet.daemons["site"].stderr
    stale.signal(signal.SIGCONT)
    wait_until(lambda: "cannot stay joined" in stale.stderr, "the old daemon to hear of it")


def test_a_frozen_node_is_lost_and_then_found(fleet: Fleet) -> None:
    fleet.daemons["near"].signal(signal.SIGSTOP)
    assert "node 'near': it stopped answering" in fleet.solve(["near"], grace=0).stderr
    fleet.daemons["near"].signal(signal.SIGCONT)
    fleet.solve(grace=60)


def test_up_lets_them_join_and_local_dials_them(programs: Programs) -> None:
    (programs.folder / "rows.csv").write_text("x,b\n1,2\n")
    with socket.create_server(("127.0.0.1", 0)) as free:
        address = f"127.0.0.1:{free.getsockname()[1]}"
    rows = str(programs.folder / "rows.csv")
    network = programs.describe(
        [
            {"name": "root", "address": address},
            {"name": "-site, 1", "parent": "root", "joins": True},
            {"name": "leaf", "parent": "-site, 1", "joins": True, "equations": rows},
        ]
    )
    assert programs.solve(network, local=True).converged() == pytest.approx([2])
    programs.start("up", network).await_line("Ready")
    assert programs.solve(network, grace=60).converged() == pytest.approx([2])


@pytest.mark.parametrize(
    ("root", "leaf", "cause"),
    [
        ({"joins": True}, {"joins": True}, "is the root, which has no parent to join"),
        ({"address": "a:1"}, {"joins": True, "address": "b:1"}, "remove its address"),
        ({"address": "a:1"}, {"joins": "a:1"}, "write true or false"),
        ({"address": "a:1"}, {"joins": False}, "has no address"),
    ],
)
def test_mistakes_in_the_network(
    programs: Programs, root: dict[str, object], leaf: dict[str, object], cause: str
) -> None:
    network = programs.describe([{"name": "a"} | root, {"name": "b", "parent": "a"} | leaf])
    finished = programs.run("solve", network)
    assert (finished.code, cause in finished.stderr) == (2, True), finished.stderr


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--join", "127.0.0.1:1"], "--join requires --name"),
        (["--name", "a", "--join", "127.0.0.1:0"], "cannot be dialled"),
        (["--name", "a", "--join", "127.0.0.1:1", "--health"], "--health needs --listen"),
    ],
)
def test_mistakes_in_the_flags(programs: Programs, words: list[str], cause: str) -> None:
    finished = programs.run(*words, program=programs.binaries / "treesolve-node")
    assert (finished.code, cause in finished.stderr) == (2, True), finished.stderr
