"""One long round shows progress, leaves its daemon responsive, and can be cut short."""

import os
import signal

import pytest

from harness.processes import wait_until
from harness.programs import BIN, Programs, Result
from harness.scraping import scrape
from harness.tangles import TangleDaemon
from harness.terminal import Terminal


@pytest.mark.parametrize(
    ("unknowns", "words"), [(14_000, ["--method", "qr"]), (6000, ["--residuals", "fit.csv"])]
)
def test_progress_health_and_ctrl_c(programs: Programs, unknowns: int, words: list[str]) -> None:
    daemon = TangleDaemon(programs, unknowns, "--metrics", "127.0.0.1:0")
    with Terminal() as terminal:
        solve = programs.start(
            *("solve", daemon.network, "--json", *words),
            stderr=terminal.device,
            env=os.environ | {"TERM": "xterm"},
        )
        terminal.await_text(r"the nodes are factoring  ([\d.]+) s.*factoring  (?!\1)[\d.]+ s")
        programs.succeed("--health", "--listen", daemon.address, program=BIN / "treesolve-node")
        solve.signal(signal.SIGINT)
        assert Result(solve.wait())["status"] == "stopped"

    ending = wait_until(lambda: daemon.process.stderr.partition(" ended after ")[2], "the end")
    begun = int(ending.split()[0])
    metrics = scrape(daemon.process.await_line("metrics on "))
    assert metrics["treesolve_node_rounds_total"] == begun - 1
