"""What --metrics serves, against what the solves themselves report."""

import http.client
import socket
import time
from typing import Any

from harness.daemons import Daemon
from harness.networks import star
from harness.processes import PATIENCE_SECONDS, Process, wait_until
from harness.programs import Programs
from harness.protocol import Caller, chain_of, pack, pb, refusal, scripted_leaf

METRICS = ("--metrics", "127.0.0.1:0")


def scrape(daemon: Process) -> dict[str, float]:
    connection = http.client.HTTPConnection(
        daemon.await_line("metrics on "), None, PATIENCE_SECONDS
    )
    connection.request("GET", "/metrics")
    lines = connection.getresponse().read().decode().splitlines()
    connection.close()
    pairs = (line.rpartition(" ") for line in lines if line.startswith("treesolve_node_"))
    return {name.removeprefix("treesolve_node_"): float(value) for name, _, value in pairs}


def total(series: dict[str, float], name: str) -> float:
    return sum(value for key, value in series.items() if key.startswith(name))


def await_idle(daemon: Process) -> dict[str, float]:
    wait_until(lambda: scrape(daemon)["active_solves"] == 0, "the solves to end")
    return scrape(daemon)


def test_rounds_and_bytes_are_those_of_the_solve(programs: Programs) -> None:
    cluster = programs.deploy(programs.write(star([[1], [1]], [2, 4])), metrics="127.0.0.1:0")
    result = programs.solve(cluster.network, method="kaczmarz", tolerance=0, max_rounds=20)
    root, *leaves = everyone = [await_idle(daemon) for daemon in cluster.daemons.values()]
    for series in everyone:
        assert (series["solves_total"], series["rounds_total"]) == (1, result["rounds"])
        assert series["compute_seconds_total"] > 0
        assert total(series, "failures_total") == series["refused_calls_total"] == 0
    assert sum(total(series, "parent_bytes_total") for series in everyone) == result["bytes"]
    for name, leaf in zip(["n1", "n2"], leaves, strict=True):
        assert root[f'child_bytes_total{{child="{name}"}}'] == total(leaf, "parent_bytes_total")


def test_waiting_for_a_child_is_not_computing(programs: Programs) -> None:
    root = programs.start_daemon(*METRICS)
    waits = []

    def answer(message: Any, _: object) -> list[Any]:
        start = time.monotonic()
        time.sleep(0.5)
        waits.append(time.monotonic() - start)
        return [pb.Pooling(round=message.round, values=pack([1]))]

    address = root.await_line("listening on ")
    with scripted_leaf(answer) as leaf, Caller(chain_of(address, leaf)) as caller:
        caller.start()
        start = time.monotonic()
        caller.kaczmarz([0])
        elapsed = time.monotonic() - start
    assert scrape(root)["compute_seconds_total"] < elapsed - waits[0] / 2


def test_active_solves_and_failures(programs: Programs) -> None:
    root, leaf = programs.start_daemon(*METRICS), Daemon(programs, 5)
    tree = chain_of(root.await_line("listening on "), leaf.address)
    with Caller(tree, solve_id="not valid") as caller:
        refusal(caller.open)
    with Caller(tree) as caller:
        caller.start()
        caller.kaczmarz([1])
        assert scrape(root)["active_solves"] == 1
        leaf.process.close()
        refusal(caller.receive)
    series = await_idle(root)
    assert series['failures_total{kind="lost"}'] == total(series, "failures_total") == 1
    assert series["refused_calls_total"] == 1


def test_names_of_children_are_escaped_and_bounded(programs: Programs) -> None:
    root, leaf = programs.start_daemon(*METRICS), Daemon(programs, 5)
    tree = chain_of(root.await_line("listening on "), leaf.address)
    for i in range(260):
        tree[1].name = f'"\\{i}'
        with Caller(tree) as caller:
            caller.open()
            caller.close()
    children = [name for name in scrape(root) if name.startswith("child_bytes_total")]
    assert len(children) == 257
    assert {r'child_bytes_total{child="\"\\0"}', 'child_bytes_total{child=""}'} < set(children)


def test_a_host_name(programs: Programs) -> None:
    assert scrape(programs.start_daemon("--metrics", "localhost:0"))["solves_total"] == 0


def test_a_port_in_use_exits_with_1(programs: Programs) -> None:
    with socket.create_server(("127.0.0.1", 0)) as owner:
        address = f"127.0.0.1:{owner.getsockname()[1]}"
        finished = programs.start_daemon("--metrics", address).wait()
    assert (finished.code, finished.stdout) == (1, "")
    assert f"{address}: the port is in use" in finished.stderr
