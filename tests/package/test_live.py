"""connect, watch, push and the cluster, and what is left when their caller dies."""

import contextlib
import dataclasses
import signal
import sys
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import treesolve
from harness.live import Chain
from harness.processes import wait_until
from harness.programs import Programs
from harness.served import Served
from treesolve.testing import Cluster


def test_connect_watch_and_push_under_tls(programs: Programs) -> None:
    (programs.folder / "rows.csv").write_text('id,x,b\n"=a, ""b""",1,2\n')
    programs.succeed("certs", programs.describe([{"name": "site"}]), "--out", "certs")
    tls = programs.folder / "certs/coordinator"
    daemon = programs.start_daemon("--equations", "rows.csv", "--tls", "certs/site")
    address = daemon.await_line("listening on ")
    served = Served(
        programs, programs.describe([{"name": "site", "address": address}]), "--tls", tls
    )
    with treesolve.connect(served.address, tls=tls) as network:
        results = network.watch(estimates=True)
        assert next(results).x == approx([2])
        assert (
            treesolve.push(address, {'=a, "b"': 7.3}, sigma={'=a, "b"': 0.5}, tls=tls)["changed"]
            == 1
        )
        result = next(results)
        assert (result.x, result.std_error) == (approx([7.3]), approx([0.5]))
        with pytest.raises(treesolve.BadInput, match="--damp must be a number, 0 or more"):
            network.solve(damp=-1)
        with pytest.raises(treesolve.BadInput, match="nowhere"):
            treesolve.push(address, {"nowhere": 1}, tls=tls)
    with (
        treesolve.connect(served.address) as plain,
        pytest.raises(treesolve.Failure, match=f"cannot reach {served.address}; .* TLS"),
    ):
        plain.solve()


def test_a_result_from_serve_is_that_of_solve(programs: Programs) -> None:
    chain = Chain(programs)
    with treesolve.connect(Served(programs, chain.network).address) as network:
        for options in (
            {"std_errors": True, "bounds": {"z": (None, 2)}},
            {"method": "cgls", "x0": {"x": 1j, "y": 0, "z": 0}},
        ):
            served = network.solve(**options)
            direct = treesolve.solve(chain.network, local=False, **options)
            for field in dataclasses.fields(direct):
                if field.name not in ("seconds", "time", "history", "suspects"):
                    np.testing.assert_equal(
                        getattr(served, field.name), getattr(direct, field.name), field.name
                    )


def test_the_cluster_freezes_cuts_and_delays(programs: Programs) -> None:
    with Cluster(programs.example("sensors")) as cluster:
        for strike, undo in (cluster.freeze, cluster.thaw), (cluster.cut, cluster.heal):
            strike("south")
            assert cluster.solve(grace=0).missing == ["south"]
            undo("south")
        cluster.delay("south", 0.1)
        result = cluster.solve(grace=60)
        assert result.missing == [] and result.seconds > 0.2 * result.rounds
        with pytest.raises(treesolve.BadInput, match="'south' is running already"):
            cluster.start("south")
        cluster.kill("south")
        with pytest.raises(treesolve.BadInput, match="'south' is not running"):
            cluster.freeze("south")
        for act in cluster.kill, cluster.restart, cluster.cut:
            with pytest.raises(treesolve.BadInput, match="no node 'South'; the nodes are"):
                act("South")


def test_the_cluster_reads_a_network_as_the_command_line_does(programs: Programs) -> None:
    network = programs.folder / "network.yaml"
    (programs.folder / "rows.csv").write_text("x,b\n1,2\n")
    text = "version: 1\nx-leaf: &leaf {parent: no, equations: rows.csv}\nnodes:\n"
    text += "-\t{name: no, parent: ~}\n- {<<: *leaf, name: 1e3, joins: true}\n"
    network.write_text(text, encoding="utf-16")
    with Cluster(network) as cluster:
        assert [node["name"] for node in cluster.solve().nodes] == ["no", "1e3"]
    network.write_text(text.replace("parent: no", "parent: on"))
    with pytest.raises(treesolve.BadInput) as raised:
        Cluster(network)
    assert programs.run("solve", network, "--local").stderr == f"error: {raised.value}\n"


SCRIPTS = {
    "solve": "treesolve.solve(NETWORK, method='kaczmarz', tolerance=0, max_rounds=10**9)",
    "cluster": "with treesolve.testing.Cluster(NETWORK) as c:\n"
    "    c.freeze('north'); print('frozen', flush=True); time.sleep(999)",
}


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
@pytest.mark.parametrize("script", SCRIPTS)
def test_no_daemon_outlives_its_caller(programs: Programs, script: str, number: int) -> None:
    network = programs.example("sensors", clean=True)

    def daemons() -> int:
        count = 0
        for words in Path("/proc").glob("[0-9]*/cmdline"):
            with contextlib.suppress(OSError):
                line = words.read_bytes()
                count += b"treesolve-node" in line and bytes(network.parent) in line
        return count

    # A job in the background inherits the wish to ignore Ctrl-C.
    text = "import signal\nsignal.signal(signal.SIGINT, signal.default_int_handler)\n"
    text += f"import time, treesolve\nNETWORK = {str(network)!r}\n{SCRIPTS[script]}"
    caller = programs.start("-B", "-c", text, program=Path(sys.executable))
    wait_until(lambda: daemons() == 3, "the daemons")
    if script == "cluster":
        caller.await_line("frozen")
    caller.signal(number)
    assert caller.wait().code == -number
    wait_until(lambda: daemons() == 0 and not caller.descendants(), "the daemons to end")
