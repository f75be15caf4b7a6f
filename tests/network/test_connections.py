"""Daemons that run on their own, and the links between them."""

import os
import select
import signal
import socket

import numpy as np
import pytest
import yaml

from harness import oracle
from harness.networks import chain, draw, random_tree, star
from harness.programs import Programs, Result, flags


def test_vectors_past_the_default_message_limit(programs: Programs) -> None:
    size = 600_000
    x = np.arange(size) % 7 + 1.0
    matrix, rhs = programs.folder / "A.mtx", programs.folder / "b.mtx"
    matrix.write_text(
        f"%%MatrixMarket matrix coordinate real general\n{size} {size} {size}\n"
        + "".join(f"{i} {i} 2\n" for i in range(1, size + 1))
    )
    rhs.write_text(
        f"%%MatrixMarket matrix array real general\n{size} 1\n" + "\n".join(map(str, 2 * x))
    )
    network = programs.folder / "network.yaml"
    network.write_text(
        "version: 1\nnodes:\n- {name: relay}\n"
        "- {name: leaf, parent: relay, equations: A.mtx, rhs: b.mtx}\n"
    )
    for method in "kaczmarz", "auto":
        result = programs.solve(network, local=True, method=method)
        assert oracle.relative_error(result.converged(), x) < 1e-12
        assert result["bytes"] > 2 * 8 * size


def test_second_daemon_on_a_port_exits(programs: Programs) -> None:
    first = programs.start_daemon()
    address = first.await_line("listening on ")
    second = programs.start_daemon(listen=address).wait()
    assert (second.code, second.stdout) == (1, "")
    assert address in second.stderr
    assert first.running()


def test_proxy_settings_are_ignored(programs: Programs) -> None:
    with socket.create_server(("127.0.0.1", 0)) as proxy:
        url = f"http://127.0.0.1:{proxy.getsockname()[1]}"
        environment = {k: v for k, v in os.environ.items() if not k.lower().endswith("_proxy")}
        environment |= dict.fromkeys(["http_proxy", "https_proxy", "grpc_proxy"], url)
        network = programs.write(chain(np.eye(2), [1, 2]))
        result = Result(programs.run("solve", network, "--local", "--json", env=environment))
        assert result.converged() == pytest.approx([1, 2])
        assert select.select([proxy], [], [], 0)[0] == []


@pytest.mark.parametrize("lost", ["n0", "n1", "n2"])
def test_unreachable_node_is_named(programs: Programs, lost: str) -> None:
    network = programs.deploy(programs.write(chain(np.eye(3), [1, 2, 3]))).network
    with socket.socket() as closed:
        # Bound, so that nobody else can have the port, but not listening.
        closed.bind(("127.0.0.1", 0))
        description = yaml.safe_load(network.read_text())
        description["nodes"][int(lost[1])]["address"] = f"127.0.0.1:{closed.getsockname()[1]}"
        network.write_text(yaml.safe_dump(description))
        finished = programs.run("solve", network, "--json", *flags(on_loss="fail", grace=0))
    assert (finished.code, finished.stdout) == (1, "")
    assert f"'{lost}'" in finished.stderr


def test_port_that_never_answers_does_not_hang(programs: Programs) -> None:
    with socket.create_server(("127.0.0.1", 0)) as silent:
        network = programs.folder / "network.yaml"
        address = f"127.0.0.1:{silent.getsockname()[1]}"
        network.write_text(f"version: 1\nnodes:\n- {{name: mute, address: '{address}'}}\n")
        finished = programs.run("solve", network, *flags(grace=0))
    assert finished.code == 1
    assert "'mute'" in finished.stderr


def test_solves_share_daemons_without_mixing(programs: Programs) -> None:
    rng = np.random.default_rng(1)
    nodes = random_tree(rng, draw(rng, 12, 6), draw(rng, 12), 5)
    network = programs.deploy(programs.write(nodes)).network
    # The equations disagree, so each omega has a limit of its own.
    omegas = np.linspace(0.3, 1.7, 8)
    common = flags(json=True, method="kaczmarz", tolerance=0, max_rounds=300)
    solves = [programs.start("solve", network, *common, "--omega", omega) for omega in omegas]
    for omega, solve in zip(omegas, solves, strict=True):
        expected = oracle.kaczmarz(nodes, np.zeros(6), 300, omega)
        assert oracle.relative_error(Result(solve.wait()).x, expected) < 1e-12


def test_daemons_stop_cleanly_on_sigterm(programs: Programs) -> None:
    cluster = programs.deploy(programs.write(star(np.eye(2), [1, 2])))
    assert programs.solve(cluster.network).converged() == pytest.approx([1, 2])
    for daemon in cluster.daemons.values():
        daemon.signal(signal.SIGTERM)
        assert daemon.wait().code == 0


def test_256_daemons(programs: Programs) -> None:
    x = np.array([1.0, 2.0, 3.0])
    rng = np.random.default_rng(2)
    a = draw(rng, 512, 3)
    result = programs.solve_nodes(random_tree(rng, a, a @ x, 256))
    assert oracle.relative_error(result.converged(), x) < 1e-7
    assert len(result["nodes"]) == 256
