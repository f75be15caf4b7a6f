"""--state: what was acknowledged survives."""

import contextlib
import itertools
import os
import shutil
import signal
import threading
from pathlib import Path

import grpc
import pytest
from pytest import approx

from harness.building import run
from harness.live import Chain, revisions
from harness.processes import wait_until
from harness.programs import BIN, Programs
from harness.protocol import SERVICE, pb

FORMATS = Path(__file__).parent / "formats"


@pytest.fixture
def chain(programs: Programs) -> Chain:
    return Chain(programs, {"a": "id,x,y,b\np,1,,1\nq,,1,1\n"}, state=True)


def test_updates_survive_a_kill(chain: Chain) -> None:
    assert chain.push("a", "id,z,b\np,,5\nr,2,1+4i\n", "--remove", "q")["saved"]
    chain.kill("a")
    chain.start("a")
    result = chain.programs.solve(chain.network)
    assert dict(zip(result["unknowns"], result.x, strict=True)) == {"x": 5, "y": 0, "z": 0.5 + 2j}
    assert revisions(result) == {"a": 2}


def test_a_kill_in_the_middle_of_updates(chain: Chain) -> None:
    acknowledged = [1.0]

    def keep_pushing() -> None:
        options = [("grpc.enable_http_proxy", 0), ("grpc.use_local_subchannel_pool", 1)]
        with grpc.insecure_channel(chain.addresses["a"], options) as channel:
            update = channel.unary_unary(f"/{SERVICE}/Update", pb.UpdateRequest.SerializeToString)
            with contextlib.suppress(grpc.RpcError):
                for value in itertools.count(acknowledged[-1] + 1):
                    update(pb.UpdateRequest(rows=[{"id": row, "reading": value} for row in "pq"]))
                    acknowledged.append(value)

    for kills in range(1, 9):
        pusher = threading.Thread(target=keep_pushing)
        pusher.start()
        wait_until(lambda kills=kills: len(acknowledged) > 5 * kills, "some updates")
        chain.kill("a")
        pusher.join()
        chain.start("a")
        found = chain.solve()
        assert found["x"] == found["y"]
        assert found["x"] - acknowledged[-1] in (0, 1)
        del acknowledged[5 * kills : -1]
    assert [path.name for path in (chain.folder / "a.state").iterdir()] == ["state"]


def test_a_changed_file_wins_and_the_updates_are_kept_aside(chain: Chain) -> None:
    chain.push("a", "id,b\np,5\n")
    chain.kill("a")
    chain.file("a").write_text("id,x,y,b\np,1,,1\nq,,1,2\n")
    chain.start("a")
    assert chain.solve() == approx({"x": 1, "y": 2})
    assert "state.replaced" in chain.daemons["a"].stderr

    chain.kill("a")
    folder = chain.folder / "a.state"
    (folder / "state.replaced").rename(folder / "state")
    daemon = chain.programs.start_daemon("--state", folder, listen=chain.addresses["a"])
    daemon.await_line("listening on ")
    assert chain.solve() == approx({"x": 5, "y": 1})


def test_the_saved_equations_outlast_a_bad_file(chain: Chain) -> None:
    chain.push("a", "id,b\np,5\n")
    chain.kill("a")
    chain.file("a").write_text("id,x,y,b\np,1")
    chain.start("a")
    assert "a.csv:2:" in chain.daemons["a"].stderr
    assert chain.solve() == approx({"x": 5, "y": 1})


def test_an_update_that_cannot_be_saved_is_refused(chain: Chain) -> None:
    shutil.rmtree(chain.folder / "a.state")
    finished = chain.try_push("a", "id,b\np,5\n")
    assert finished.code == 1
    assert "cannot be written" in finished.stderr
    assert chain.solve() == approx({"x": 1, "y": 1})


def test_state_that_cannot_be_used_is_refused_and_left_alone(chain: Chain) -> None:
    path = chain.folder / "a.state/state"

    def refusal() -> tuple[int, str]:
        words = ("--listen", "127.0.0.1:0", "--state", path.parent)
        finished = chain.programs.run(*words, program=BIN / "treesolve-node")
        return finished.code, finished.stderr

    code, said = refusal()
    assert code == 1
    assert "another daemon is using it" in said

    chain.kill("a")
    good = path.read_bytes()
    for bad, cause in [
        (good[:-3], "damaged"),
        (good[:-1] + b"?", "damaged"),
        (good.replace(b"state 3 ", b"state 4 "), "from a later release"),
        (b"", "not a node's saved state"),
    ]:
        path.write_bytes(bad)
        code, said = refusal()
        assert code == 2
        assert cause in said
        assert path.read_bytes() == bad


def test_format_1_still_opens(programs: Programs) -> None:
    """The file is the one that the state was saved beside, so its fingerprint must still match."""
    chain = Chain(programs, {"a": (FORMATS / "1/a.csv").read_text()}, state=True)
    chain.kill("a")
    shutil.copy(FORMATS / "1/state", chain.folder / "a.state")
    chain.start("a")
    assert chain.push("a", "id,b\nlate,9\n")["revision"] == 3
    result = programs.solve(chain.network)
    assert result["unknowns"] == ["x", "débit", "z"]
    assert result.converged() == approx([4, 1 + 2j, 5])


@pytest.mark.parametrize(("failing", "x"), [("files", 1), ("folders", 5)])
def test_the_answer_to_a_push_stays_true_when_a_sync_fails(
    chain: Chain, monkeypatch: pytest.MonkeyPatch, failing: str, x: float
) -> None:
    """An update is synced. So is a new snapshot, and then its folder."""
    library = chain.folder / "failing_sync.so"
    run("gcc", "-shared", "-fPIC", "-o", library, Path(__file__).with_name("failing_sync.c"))
    chain.kill("a")
    with monkeypatch.context() as patch:
        patch.setenv("LD_PRELOAD", str(library))
        patch.setenv("FAILING_SYNC", str(chain.folder))
        patch.setenv("ASAN_OPTIONS", os.getenv("ASAN_OPTIONS", "") + ":verify_asan_link_order=0")
        chain.start("a")
    (chain.folder / failing).touch()
    if failing == "folders":
        (chain.folder / "a.state/state").unlink()
    finished = chain.try_push("a", "id,b\np,5\n")
    if failing == "files":
        assert "nothing was changed" in finished.stderr
    else:
        assert finished.code == 0, finished.stderr
        chain.await_log("a", "a power cut may undo that")
    assert chain.solve()["x"] == approx(x)
    chain.kill("a")
    chain.start("a")
    assert chain.solve()["x"] == approx(x)


def test_format_3_still_opens(programs: Programs) -> None:
    """Left by a kill. Its snapshot is the file, and its journal has every kind of update."""
    folder = shutil.copytree(FORMATS / "3", programs.folder / "saved")
    chain = Chain(programs, {"a": (folder / "a.csv").read_text()}, state=True)
    chain.kill("a")
    shutil.copy(folder / "state", chain.folder / "a.state")
    chain.start("a")
    result = programs.solve(chain.network)
    assert revisions(result) == {"a": 6}
    assert result["skipped"] == [{"node": "a", "id": "old", "reason": "expired"}]
    assert result["unknowns"] == ["x", "y", "z"]
    # p and q say 10 ± 1 and 20 ± 2 with a correlation of 0.5, which leaves q no weight.
    assert result.converged() == approx([10, 7, 0.5 + 2j])


@pytest.mark.parametrize(("update", "version"), [("id,b\np,5\n", 1), ("id,b,sigma\np,5,2%\n", 2)])
def test_a_clean_stop_leaves_the_lowest_version(chain: Chain, update: str, version: int) -> None:
    path = chain.folder / "a.state/state"
    chain.push("a", update)
    assert path.read_bytes().startswith(b"treesolve-state 3 ")
    chain.daemons["a"].signal(signal.SIGTERM)
    assert chain.daemons["a"].wait().code == 0
    assert path.read_bytes().startswith(b"treesolve-state %d " % version)
    chain.start("a")
    assert chain.solve() == approx({"x": 5, "y": 1})


def test_an_update_to_a_large_node_writes_little(programs: Programs) -> None:
    rows = "".join(f"meter{i},1,{i}\n" for i in range(50_000))
    chain = Chain(programs, {"a": "id,x,b\n" + rows}, state=True)
    path = chain.folder / "a.state/state"
    snapshot, inode = path.read_bytes(), path.stat().st_ino
    assert len(snapshot) > 1_000_000
    chain.push("a", "id,b\nmeter7,0.5\n")
    chain.push("a", "id,sigma\nmeter8,2%\n")
    chain.push("a", "id,y,b\nanother,2,6\n", "--remove", "meter9")
    assert path.stat().st_ino == inode
    assert path.read_bytes().startswith(snapshot)
    assert path.stat().st_size < len(snapshot) + 300
    chain.kill("a")
    chain.start("a")
    assert chain.solve()["y"] == approx(3)
