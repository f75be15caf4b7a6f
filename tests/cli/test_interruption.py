"""However a command ends, it gives what it has and leaves no daemon behind."""

import os
import signal
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pytest

from harness import oracle
from harness.networks import chain
from harness.processes import Process, wait_until
from harness.programs import Programs, Result, flags
from harness.reference import read_vector
from harness.terminal import Terminal

# So nearly parallel that every round moves x and none finishes.
SLOW = chain([[1, 0], [1, 1e-5]], [1, 2])
ENDLESS = {"method": "kaczmarz", "tolerance": 0, "max_rounds": 10**12}
ON_TERMINAL = os.environ | {"TERM": "xterm"}


@pytest.fixture
def terminal() -> Iterator[Terminal]:
    with Terminal() as opened:
        yield opened


def start_endless(programs: Programs, terminal: Terminal, network: Path, *words: str) -> Process:
    """Returns once the progress line shows that rounds are under way."""
    arguments = ["solve", network, "--json", *flags(**ENDLESS), *words]
    solve = programs.start(*arguments, stderr=terminal.device, env=ON_TERMINAL)
    terminal.await_text(r"round \d\d")
    return solve


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_signal_gives_the_iterate(programs: Programs, terminal: Terminal, number: int) -> None:
    solve = start_endless(programs, terminal, programs.write(SLOW), "--local", "--out", "x.mtx")
    assert len(solve.descendants()) == 2
    solve.signal(number)
    result = Result(solve.wait())
    assert solve.descendants() == []

    assert result["status"] == "stopped"
    assert read_vector(programs.folder / "x.mtx").tolist() == result["x"]
    # The count includes the round that measures, and perhaps one that was cut short.
    iterates = [oracle.kaczmarz(SLOW, np.zeros(2), result["rounds"] - k) for k in (1, 2)]
    assert min(oracle.relative_error(result.x, x) for x in iterates) < 1e-9
    # An interrupted solve waits only briefly for the residual.
    assert result["residual_norm"] in (None, pytest.approx(abs(1 - result.x[0])))


def test_progress_is_redrawn_then_wiped(programs: Programs, terminal: Terminal) -> None:
    solve = start_endless(programs, terminal, programs.write(SLOW), "--local")
    solve.signal(signal.SIGINT)
    assert solve.wait().code == 3
    line = r"\r\x1b\[K(kaczmarz  round \d+|the nodes are) [^\r\n]*"
    progress = terminal.await_text(rf"^({line})+\r\x1b\[K(?!kacz|the nodes)")
    assert progress.group().count("round") >= 2


def test_no_progress_without_a_terminal(programs: Programs) -> None:
    finished = programs.run("solve", programs.example("paper3"), "--local", env=ON_TERMINAL)
    assert (finished.code, finished.stderr) == (0, "")


def test_sigkill_leaves_no_daemon(programs: Programs, terminal: Terminal) -> None:
    solve = start_endless(programs, terminal, programs.write(SLOW), "--local")
    assert len(solve.descendants()) == 2
    solve.signal(signal.SIGKILL)
    wait_until(lambda: not solve.descendants(), "the daemons to end")


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_daemon_that_is_still_reading_is_not_left(programs: Programs, number: int) -> None:
    network = programs.write(SLOW)
    (network.parent / "n1.csv").unlink()
    os.mkfifo(network.parent / "n1.csv")
    solve = programs.start("solve", network, "--local")
    wait_until(lambda: len(solve.descendants()) == 2, "the daemons to start")
    solve.signal(number)
    assert solve.wait().code == (1 if number == signal.SIGINT else -number)
    wait_until(lambda: not solve.descendants(), "the daemons to end")


def test_frozen_daemon_is_not_left(programs: Programs, terminal: Terminal) -> None:
    solve = start_endless(programs, terminal, programs.write(SLOW), "--local")
    os.kill(max(solve.descendants()), signal.SIGSTOP)
    solve.signal(signal.SIGINT)
    assert Result(solve.wait())["status"] == "stopped"
    assert solve.descendants() == []


def test_killed_node_is_named(programs: Programs, terminal: Terminal) -> None:
    cluster = programs.deploy(programs.write(SLOW))
    solve = start_endless(programs, terminal, cluster.network, "--on-loss", "fail", "--grace", "0")
    cluster.kill("n1")
    assert solve.wait().code == 1
    terminal.await_text("error: .*'n1'")


def test_daemons_serve_on_after_a_killed_solve(programs: Programs, terminal: Terminal) -> None:
    network = programs.deploy(programs.write(SLOW)).network
    start_endless(programs, terminal, network).signal(signal.SIGKILL)
    result = programs.solve(network, method="kaczmarz", tolerance=0, max_rounds=3)
    assert oracle.relative_error(result.x, oracle.kaczmarz(SLOW, np.zeros(2), 3)) < 1e-12


def test_timeout_gives_the_iterate(programs: Programs) -> None:
    result = programs.solve_nodes(SLOW, timeout=3, **ENDLESS)
    assert result["status"] == "stopped"
    assert "time limit of 3 s" in result["status_reason"]
    assert result["seconds"] > 2.9
