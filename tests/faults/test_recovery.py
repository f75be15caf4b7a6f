"""What a user sees when nodes are lost."""

import csv
import signal
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pytest

from harness import oracle
from harness.cluster import Cluster
from harness.networks import chain, star
from harness.processes import Process, wait_until
from harness.programs import Programs, Result, flags

Deploy = Callable[..., Cluster]

# Slow enough for a fault to strike long before the end.
SLOW = chain([[1, 0, 0], [1, 0.3, 0]], [1, 2])
IN_THE_ROUNDS = 6000  # Bytes of traffic.


def start(cluster: Cluster, **options: object) -> Process:
    return cluster.programs.start("solve", cluster.network, "--json", *flags(**options))


def await_notice(solve: Process, text: str) -> None:
    wait_until(lambda: text in solve.stderr or not solve.running(), text)
    assert text in solve.stderr


def named_network(folder: Path) -> Path:
    """Only `north` mentions p, and the unknowns are listed as p, q, r."""
    (folder / "north.csv").write_text("p,q,b\n1,1,3\n")
    (folder / "south.csv").write_text("r,q,b\n1,1,8\n")
    (folder / "network.yaml").write_text(
        "version: 1\nnodes:\n- {name: north, equations: north.csv}\n"
        "- {name: south, parent: north, equations: south.csv}\n"
    )
    (folder / "x0.csv").write_text("unknown,value\np,7\nq,2\nr,0\n")
    (folder / "x0.mtx").write_text("%%MatrixMarket matrix array real general\n3 1\n7\n2\n0\n")
    return folder / "network.yaml"


def test_restarted_node_costs_no_progress(deploy: Deploy, tmp_path: Path) -> None:
    cluster = deploy(SLOW)
    cluster.at_traffic(IN_THE_ROUNDS, lambda: cluster.kill("n1"))
    options = {"method": "kaczmarz", "tolerance": 0, "max_rounds": 100, "history": "rounds.csv"}
    solve = start(cluster, grace=1000, **options)
    await_notice(solve, "waiting up to 1000 s for 'n1'")
    cluster.start("n1")
    result = Result(solve.wait())
    assert "resuming after round" in result.stderr
    assert (result["missing"], result["rounds"]) == ([], 101)
    assert oracle.relative_error(result.x, oracle.kaczmarz(SLOW, np.zeros(3), 100)) < 1e-12
    history = list(csv.DictReader((tmp_path / "rounds.csv").read_text().splitlines()))
    assert [int(row["round"]) for row in history] == list(range(1, 102))
    for column in "bytes", "seconds":
        assert np.diff([float(row[column]) for row in history]).min() >= 0


def test_node_that_returns_with_other_rows_restarts_the_solve(
    programs: Programs, deploy: Deploy
) -> None:
    network = programs.write(SLOW)
    cluster = deploy(network)
    cluster.at_traffic(IN_THE_ROUNDS, lambda: cluster.kill("n1"))
    solve = start(cluster, grace=1000, method="kaczmarz")
    await_notice(solve, "waiting")
    (network.parent / "n1.csv").write_text("1,2,3,b\n0,1,1,4\n")
    cluster.start("n1")
    assert Result(solve.wait()).converged() == pytest.approx([1, 2, 2])


@pytest.mark.parametrize("x0", ["x0.csv", "x0.mtx"])
def test_unknowns_of_a_lost_node_keep_their_place(deploy: Deploy, tmp_path: Path, x0: str) -> None:
    cluster = deploy(named_network(tmp_path))
    cluster.at_traffic(IN_THE_ROUNDS, lambda: cluster.kill("north"))
    result = Result(start(cluster, grace=0.5, method="kaczmarz", omega=0.1, x0=x0).wait())
    assert (result["status"], result["missing"]) == ("partial", ["north"])
    assert (result["unknowns"], result["unobserved"]) == (["p", "q", "r"], ["p"])
    assert result.x == pytest.approx([7, 5, 3])


def test_node_that_never_answers_and_a_start(deploy: Deploy, tmp_path: Path) -> None:
    cluster = deploy(named_network(tmp_path))
    cluster.kill("north")
    result = Result(start(cluster, grace=0.5, x0="x0.csv").wait())
    assert (result["missing"], result["unobserved"]) == (["north"], ["p"])
    assert dict(zip(result["unknowns"], result.x, strict=True)) == pytest.approx(
        {"p": 7, "q": 5, "r": 3}
    )
    unnamed = start(cluster, grace=0.5, x0="x0.mtx").wait()
    assert unnamed.code == 1
    assert "x0.mtx: its values have no names" in unnamed.stderr


def test_numbered_start_needs_no_names(deploy: Deploy, tmp_path: Path) -> None:
    named_network(tmp_path)
    cluster = deploy(star(np.eye(3), [1, 2, 3]))
    cluster.kill("n1")
    result = Result(start(cluster, grace=0.5, x0="x0.mtx").wait())
    assert (result["unobserved"], result["x"]) == (["1"], pytest.approx([7, 2, 3]))


def test_nodes_lost_together_are_awaited_together(deploy: Deploy) -> None:
    nodes = star(np.eye(4), [1, 2, 3, 4])
    nodes[2].parent = 1
    cluster = deploy(nodes)
    for name in "n0", "n1", "n2":
        cluster.kill(name)
    cluster.freeze("n4")
    solve = start(cluster, grace=1000)
    for name in "n0", "n1", "n2", "n4":
        await_notice(solve, f"for '{name}'")
    cluster.restore()
    assert Result(solve.wait()).converged() == pytest.approx([1, 2, 3, 4])


@pytest.mark.parametrize("lost", [["n1", "n2"], ["n0", "n1", "n2"]])
def test_no_equations_left_is_a_failure(deploy: Deploy, lost: list[str]) -> None:
    cluster = deploy(star(np.eye(2), [1, 2]))
    for name in lost:
        cluster.kill(name)
    finished = start(cluster, grace=0.5).wait()
    assert (finished.code, finished.stdout) == (1, "")
    assert f"is lost ({', '.join(map(repr, lost))})" in finished.stderr.splitlines()[-1]


def test_ctrl_c_during_the_grace_gives_the_iterate(deploy: Deploy) -> None:
    cluster = deploy(SLOW)
    cluster.at_traffic(IN_THE_ROUNDS, lambda: cluster.kill("n1"))
    solve = start(cluster, grace=1000, method="kaczmarz")
    await_notice(solve, "waiting")
    solve.signal(signal.SIGINT)
    result = Result(solve.wait())
    assert (result["status"], result["missing"]) == ("stopped", ["n1"])
    expected = oracle.kaczmarz(SLOW, np.zeros(3), result["rounds"])
    assert oracle.relative_error(result.x, expected) < 1e-12


def test_timeout_ends_the_grace(deploy: Deploy) -> None:
    cluster = deploy(SLOW)
    cluster.kill("n1")
    finished = start(cluster, grace=1000, timeout=1).wait()
    assert finished.code == 1
    assert "time limit of 1 s" in finished.stderr


def test_negative_grace_is_refused(programs: Programs) -> None:
    finished = programs.run("solve", programs.write(SLOW), "--local", "--grace=-1")
    assert finished.code == 2
    assert "--grace" in finished.stderr


@pytest.mark.parametrize("ending", ["the node is given up", "the coordinator is killed"])
def test_node_that_wakes_too_late_holds_no_connection(deploy: Deploy, ending: str) -> None:
    cluster = deploy(SLOW)
    cluster.freeze("n1")
    solve = start(cluster, grace=0, on_loss="fail")
    if ending == "the coordinator is killed":
        wait_until(lambda: cluster.links["n1"].calls, "a call to the frozen node")
        solve.signal(signal.SIGKILL)
    solve.wait()
    time.sleep(0.3)  # For its parent to drop the call.
    cluster.thaw("n1")
    wait_until(lambda: not cluster.spare_sockets(), "every connection to close")
