"""A watch that waits for a burst of readings to end, and what it prints on a terminal."""

import itertools
import re
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness.live import Chain, Watch, revisions, values
from harness.processes import wait_until
from harness.programs import Programs
from harness.served import Served
from harness.terminal import Terminal


def test_readings_of_one_moment_are_solved_together(programs: Programs) -> None:
    chain = Chain(programs)
    watch = Watch(programs, chain.network, settle=3)
    assert values(watch.next()) == pytest.approx({"x": 1, "y": 2, "z": 3})
    chain.push("top", "id,b\nfirst,2\n")
    # A row that drops out has the solve opened anew, within the same burst.
    chain.push("middle", "id,b\nsum,6\ndifference,NaN\n")
    chain.push("leaf", "id,b\nlast,2\n")
    result = watch.next()
    assert revisions(result) == {"top": 2, "middle": 2, "leaf": 2}
    assert values(result) == pytest.approx({"x": 2, "y": 4, "z": 6})
    assert watch.stop() == 0


def test_readings_that_never_rest_still_give_results(programs: Programs) -> None:
    chain = Chain(programs)
    served = Served(programs, chain.network)
    results = served.call("Watch", settle=0.3)
    next(results)
    with ThreadPoolExecutor(1) as reader:
        second = reader.submit(next, results)
        pushes = itertools.count(2)
        wait_until(
            lambda: chain.push("top", f"id,b\nfirst,{next(pushes)}\n") and second.done(), "a result"
        )
    assert second.result().nodes[0].revision > 1


def test_only_a_watch_can_settle(programs: Programs) -> None:
    finished = programs.run("solve", "network.yaml", "--settle", 1)
    assert (finished.code, finished.stderr) == (2, "error: --settle requires --watch\n")


def test_a_terminal_gets_a_short_entry_for_each_later_result(programs: Programs) -> None:
    chain = Chain(programs)
    with Terminal() as terminal:
        programs.start("solve", chain.network, "--watch", "--grace", 0, stdout=terminal.device)
        terminal.await_text(r"\nz +3\r\n\r\n")
        start = len(terminal.shown())
        chain.push("leaf", "id,b\nlast,5\n")
        terminal.await_text(r"z 3 -> 7\r\n")
        assert re.fullmatch(
            r"\d\d:\d\d:\d\d  Every equation holds; news from 'leaf'\r\n +z 3 -> 7\r\n",
            terminal.shown()[start:],
        )
        chain.push("leaf", "id,b\nlast,NaN\n")
        terminal.await_text(r"missing: 'leaf:last'\r\n +undetermined: 'z'")
        chain.push("leaf", "id,b\nlast,1\n")
        terminal.await_text(r"no longer skipped: 'leaf:last'\r\n +determined again: 'z'")
        chain.kill("leaf")
        terminal.await_text(r"lost: 'leaf'")
        chain.start("leaf")
        terminal.await_text(r"back: 'leaf'")
