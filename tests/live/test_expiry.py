"""--max-age: a reading that is not renewed drops out."""

import os
import shutil
import signal
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pytest
from pytest import approx

from harness.building import run
from harness.live import Chain, Watch, revisions
from harness.processes import Process
from harness.programs import BIN, Programs, flags

ROWS = "id,x,y,b,sigma\np,1,,1,1\nq,1,,3,1\nlone,,1,7,1\n"
HOUR = 3600


class Node(Chain):
    """One daemon, whose clocks the test can step."""

    def __init__(self, programs: Programs, rows: str = ROWS, max_age: float | None = HOUR) -> None:
        self.max_age = max_age
        self.library = programs.folder / "stepped_clocks.so"
        source = Path(__file__).with_name("stepped_clocks.c")
        run("gcc", "-shared", "-fPIC", "-o", self.library, source)
        super().__init__(programs, {"a": rows}, state=True)

    def _spawn(self, name: str, words: Sequence[object]) -> Process:
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("LD_PRELOAD", str(self.library))
            patch.setenv("STEPPED_CLOCKS", str(self.folder))
            asan = os.getenv("ASAN_OPTIONS", "")
            patch.setenv("ASAN_OPTIONS", asan + ":verify_asan_link_order=0")
            return super()._spawn(name, [*words, *flags(max_age=self.max_age)])

    def step(self, clock: str, seconds: int) -> None:
        (self.folder / "step").symlink_to(str(seconds))
        (self.folder / "step").replace(self.folder / clock)

    def skipped(self) -> dict[str, str]:
        return skipped(self.programs.solve(self.network))


def skipped(result: Any) -> dict[str, str]:
    return {row["id"]: row["reason"] for row in result["skipped"]}


def value(result: Any, unknown: str) -> float:
    return result["x"][result["unknowns"].index(unknown)]


def test_a_reading_expires_in_real_time(programs: Programs) -> None:
    node = Node(programs, max_age=0.3)
    watch = Watch(programs, node.network)
    assert skipped(watch.next()) == {}
    node.push("a", "id,b\np,5\n")
    while not skipped(result := watch.next()):
        assert value(result, "x") == approx(4)
    assert (skipped(result), value(result, "x")) == ({"p": "expired"}, approx(3))


def test_a_watch_sees_rows_expire_together_and_return(programs: Programs) -> None:
    node = Node(programs)
    node.push("a", "id,b\np,5\nlone,8\n")
    watch = Watch(programs, node.network)
    assert watch.next()["undetermined"] == []
    node.step("boot", HOUR)
    result = watch.next()
    assert skipped(result) == {"p": "expired", "lone": "expired"}
    assert (result["undetermined"], revisions(result)) == (["y"], {"a": 3})
    assert value(result, "x") == approx(3)
    assert skipped(programs.solve(node.network, exclude="a:q")) == skipped(result)

    node.push("a", "id,b\nlone,8\n")
    result = watch.next()
    assert (skipped(result), value(result, "y")) == ({"p": "expired"}, approx(8))
    node.push("a", "id,b\np,NaN\n")
    assert skipped(watch.next()) == {"p": "missing"}
    assert watch.stop() == 0


def test_a_step_of_the_wall_clock_expires_nothing_and_prolongs_nothing(programs: Programs) -> None:
    node = Node(programs)
    node.push("a", "id,b\np,5\n")
    node.step("boot", HOUR // 2)
    node.push("a", "id,b\nlone,8\n")
    watch = Watch(programs, node.network)
    assert skipped(watch.next()) == {}
    node.step("wall", 100 * HOUR)
    node.step("boot", HOUR)
    assert skipped(watch.next()) == {"p": "expired"}
    node.step("wall", -100 * HOUR)
    node.step("boot", 2 * HOUR)
    assert skipped(watch.next()) == {"p": "expired", "lone": "expired"}


def test_every_kind_of_row_expires_and_returns(programs: Programs) -> None:
    rows = "id,x,y,b,sigma\np,1,,1,10%\nq,1,,1,2\nexact,1,-1,0,0\noff,,1,1,inf\n"
    readings = "id,b\np,10\nq,20\nexact,3\noff,4\n"
    node = Node(programs, rows)
    (pairs := node.folder / "pairs.csv").write_text("id,other,correlation\np,q,0.5\n")
    programs.succeed("push", node.addresses["a"], "--correlations", pairs)
    node.push("a", readings)
    watch = Watch(programs, node.network)
    assert value(watch.next(), "y") == approx(7)
    node.step("boot", HOUR)
    result = watch.next()
    assert skipped(result) == {"p": "expired", "q": "expired", "exact": "expired", "off": "off"}
    assert sorted(result["undetermined"]) == ["x", "y"]
    node.push("a", readings)
    assert value(watch.next(), "y") == approx(7)


@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGTERM])
def test_a_restart_keeps_the_ages(programs: Programs, ending: signal.Signals) -> None:
    node = Node(programs, max_age=None)
    node.push("a", "id,b\np,5\n")
    node.step("boot", HOUR // 2)
    node.push("a", "id,b\nlone,8\n")
    node.daemons["a"].signal(ending)
    node.daemons["a"].wait()
    node.step("boot", HOUR)
    node.max_age = HOUR
    node.start("a")
    watch = Watch(programs, node.network)
    assert skipped(watch.next()) == {"p": "expired"}
    node.step("boot", HOUR + HOUR // 2)
    assert skipped(watch.next()) == {"p": "expired", "lone": "expired"}


def test_readings_that_another_boot_saved_are_expired(programs: Programs) -> None:
    saved = Path(__file__).parent / "formats/3"
    node = Node(programs, (saved / "a.csv").read_text(), max_age=1e12)
    node.kill("a")
    shutil.copy(saved / "state", node.folder / "a.state")
    node.start("a")
    assert node.skipped() == dict.fromkeys(["old", "p", "q", "new"], "expired")


@pytest.mark.parametrize("text", ["0", "-1", "inf", "nan", "5m"])
def test_a_bad_age_is_refused(programs: Programs, text: str) -> None:
    words = ("--listen", "127.0.0.1:0", f"--max-age={text}")
    finished = programs.run(*words, program=BIN / "treesolve-node")
    assert finished.code == 2
    assert "--max-age" in finished.stderr
    assert "seconds above 0" in finished.stderr
