"""solve --watch over real daemons."""

import os
import signal

import numpy as np
import pytest
import yaml
from pytest import approx

from harness.live import Chain, Watch, revisions, values
from harness.oracle import relative_error
from harness.processes import wait_until
from harness.programs import Programs
from harness.reference import read_dense, read_vector, reference

START = {"x": 1, "y": 2, "z": 3}


@pytest.fixture
def chain(programs: Programs) -> Chain:
    return Chain(programs, state=True)


@pytest.mark.parametrize(
    "options",
    [{}, {"method": "cgls"}, {"method": "kaczmarz-cg"}, {"update": "block"}, {"wire": "q16"}],
    ids=str,
)
def test_one_result_for_each_change(chain: Chain, options: dict[str, str]) -> None:
    watch = Watch(chain.programs, chain.network, **options)
    assert values(watch.next()) == approx(START)
    for revision in 2, 3, 4:
        chain.push("leaf", f"id,b\nlast,{revision}\n")
        result = watch.next()
        assert result["status"] == "converged"
        assert values(result) == approx(START | {"z": 2 + revision})
        assert revisions(result) == {"top": 1, "middle": 1, "leaf": revision}
        assert options or result["rounds"] == 1
    chain.push("middle", "id,b\nsum,4\ndifference,-2\n")
    assert values(watch.next()) == approx({"x": 1, "y": 3, "z": 7})
    assert watch.stop() == 0
    opened = chain.daemons["leaf"].stderr.count(" opened by ")
    assert opened == (5 if "wire" in options else 1)


def test_new_rows_and_unknowns(chain: Chain) -> None:
    watch = Watch(chain.programs, chain.network, out="x.csv")
    watch.next()
    chain.push("leaf", "id,w,b\nnew,2,8\n")
    assert values(watch.next()) == approx(START | {"w": 4})
    chain.push("leaf", "id,b\nnew,10\n")
    result = watch.next()
    assert (values(result), result["rounds"]) == (approx(START | {"w": 5}), 1)
    assert sum(node["bytes"] for node in result["nodes"]) == result["bytes"]
    assert (chain.programs.folder / "x.csv").read_text().endswith("w,5\n")
    assert watch.stop() == 0


def test_changes_that_come_together_end_in_the_latest(chain: Chain) -> None:
    watch = Watch(chain.programs, chain.network)
    watch.next()
    watch.process.signal(signal.SIGSTOP)
    chain.push("leaf", "id,b\nlast,4\n")
    chain.push("leaf", "id,b\nlast,5\n")
    watch.process.signal(signal.SIGCONT)
    result = watch.next()
    assert (revisions(result)["leaf"], values(result)["z"]) == (3, approx(7))
    assert watch.stop() == 0


@pytest.mark.parametrize("name", ["top", "middle", "leaf"])
def test_a_lost_node_is_taken_back(chain: Chain, name: str) -> None:
    watch = Watch(chain.programs, chain.network, grace=0)
    watch.next()
    chain.kill(name)
    result = watch.next()
    assert (result["status"], result["missing"]) == ("partial", [name])
    assert result["unknowns"] == ["x", "y", "z"]

    chain.push(*(("middle", "id,b\nsum,5\n") if name == "top" else ("top", "id,b\nfirst,2\n")))
    result = watch.next()
    assert (result["status"], result["missing"]) == ("partial", [name])

    chain.start(name)
    result = watch.next()
    assert (result["status"], result["missing"]) == ("converged", [])
    assert values(result) == approx(chain.solve())
    assert watch.stop() == 0


def test_a_frozen_node_delays_no_result(chain: Chain) -> None:
    watch = Watch(chain.programs, chain.network, grace=0)
    watch.next()
    chain.daemons["leaf"].signal(signal.SIGSTOP)
    assert watch.next()["missing"] == ["leaf"]
    chain.push("middle", "id,b\nsum,4\ndifference,-2\n")
    assert watch.next()["rounds"] == 1
    chain.daemons["leaf"].signal(signal.SIGCONT)
    assert values(watch.next()) == approx({"x": 1, "y": 3, "z": 4})


def test_a_restart_within_the_grace_is_no_change(chain: Chain) -> None:
    watch = Watch(chain.programs, chain.network, grace=300)
    watch.next()
    chain.kill("middle")
    wait_until(lambda: "waiting up to" in watch.process.stderr, "the loss")
    chain.start("middle")
    wait_until(lambda: "is back" in watch.process.stderr, "the return")
    chain.push("leaf", "id,b\nlast,5\n")
    assert values(watch.next())["z"] == approx(7)
    assert watch.stop() == 0


def test_it_outlasts_the_loss_of_every_node(programs: Programs) -> None:
    chain = Chain(programs, {"a": "x,b\n1,2\n"})
    watch = Watch(programs, chain.network, grace=0)
    watch.next()
    chain.kill("a")
    wait_until(lambda: "no current answer" in watch.process.stderr, "the warning")
    chain.start("a")
    assert values(watch.next()) == {"x": 2}
    assert watch.stop() == 0


def test_on_loss_fail(chain: Chain) -> None:
    watch = Watch(chain.programs, chain.network, grace=0, on_loss="fail")
    watch.next()
    chain.kill("leaf")
    finished = watch.process.wait()
    assert finished.code == 1
    assert "node 'leaf'" in finished.stderr


def test_it_ends_when_nobody_reads(chain: Chain) -> None:
    reading, writing = os.pipe()
    process = chain.programs.start("solve", chain.network, "--watch", "--json", stdout=writing)
    os.close(writing)
    with open(reading) as results:
        assert results.readline()
    chain.push("leaf", "id,b\nlast,5\n")
    assert process.wait().code == 1


def test_local_daemons_follow_their_files(programs: Programs) -> None:
    (programs.folder / "a.csv").write_text("x,b\n1,2\n")
    (programs.folder / "n.yaml").write_text("version: 1\nnodes:\n- {name: a, equations: a.csv}\n")
    watch = Watch(programs, programs.folder / "n.yaml", local=True)
    watch.next()
    (programs.folder / "a.csv").write_text("x,b\n1,3\n")
    assert values(watch.next()) == {"x": 3}
    assert watch.stop() == 0
    assert watch.process.descendants() == []


def test_a_power_grid_follows_its_readings_in_one_small_round(programs: Programs) -> None:
    system = reference("grid1354")
    a, b = read_dense(system / "A.mtx"), read_vector(system / "b.mtx")
    network = programs.deploy(programs.split(system / "A.mtx", system / "b.mtx")).network
    root = yaml.safe_load(network.read_text())["nodes"][0]["address"]
    watch = Watch(programs, network)
    watch.next()

    b[:400] += np.random.default_rng(1).normal(0, 0.01, 400)
    lines = [f"{i + 1},{float(b[i])!r}\n" for i in range(400)]
    (programs.folder / "new.csv").write_text("id,b\n" + "".join(lines))
    programs.succeed("push", root, "new.csv")
    result = watch.next()
    assert relative_error(np.array(result["x"]), np.linalg.solve(a.T @ a, a.T @ b)) < 1e-7
    assert result["rounds"] == 1
    assert result["bytes"] < 55_000
