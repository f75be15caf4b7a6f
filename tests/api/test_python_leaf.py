"""The leaf in examples/python, among C++ daemons."""

import os
import signal
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
import pytest
import yaml
from grpc import StatusCode

from harness import oracle
from harness.building import write_stubs
from harness.networks import Node, draw, stacked, star, write_start
from harness.processes import Process
from harness.programs import ROOT, Programs, flags
from harness.protocol import Caller, chain_of, pack, refusal

StartLeaf = Callable[[Path], Process]
Deploy = Callable[[Sequence[Node]], tuple[Path, Path]]


@pytest.fixture(scope="module")
def stubs(tmp_path_factory: pytest.TempPathFactory) -> Path:
    return write_stubs(tmp_path_factory.mktemp("stubs"), "node")


@pytest.fixture
def start_leaf(programs: Programs, stubs: Path) -> StartLeaf:
    environment = os.environ | {"PYTHONPATH": str(stubs)}
    words = ["-B", ROOT / "examples/python/leaf.py", 0]
    return lambda rows: programs.start(*words, rows, program=sys.executable, env=environment)


@pytest.fixture
def deploy(programs: Programs, start_leaf: StartLeaf) -> Deploy:
    """Gives a network that is all C++, and the same with its last node in Python."""

    def both(nodes: Sequence[Node]) -> tuple[Path, Path]:
        files = programs.write(nodes)
        leaf = start_leaf(files.parent / f"n{len(nodes) - 1}.csv")
        native = programs.deploy(files).network
        description = yaml.safe_load(native.read_text())
        description["nodes"][-1]["address"] = leaf.await_line("listening on ")
        mixed = native.with_name("mixed.yaml")
        mixed.write_text(yaml.safe_dump(description))
        return native, mixed

    return both


def tree(is_complex: bool = False) -> list[Node]:
    """Consistent. The last leaf has sigmas, a zero row and an unknown that it never mentions."""
    rng = np.random.default_rng(1)
    x = draw(rng, 4)
    rows = [draw(rng, 2, 4, is_complex=is_complex) for _ in range(3)] + [draw(rng, 3, 4)]
    rows[3][1] = rows[3][:, 2] = 0
    nodes = [Node(up, a, a @ x) for up, a in zip([None, 0, 1, 1], rows, strict=True)]
    nodes[3].weight, nodes[3].sigma = 2.5, np.array([0.5, 1, 3])
    return nodes


@pytest.mark.parametrize("is_complex", [False, True])
def test_iterates_equal_those_of_cpp(programs: Programs, deploy: Deploy, is_complex: bool) -> None:
    native, mixed = deploy(tree(is_complex))
    start = write_start(programs.folder / "x0.csv", [1, -2, 3, 0.5])
    variants = [{}, {"omega": 1.4, "x0": start}, {"update": "block"}]
    variants += [] if is_complex else [{"lower": -0.2, "upper": 0.4}]
    for variant in variants:
        for rounds in 1, 2, 25:
            options = {"method": "kaczmarz", "tolerance": 0, "max_rounds": rounds, **variant}
            ours, theirs = (programs.solve(network, **options) for network in (native, mixed))
            assert oracle.relative_error(theirs.x, ours.x) < 1e-14
            norms = ([node["residual_norm"] for node in r["nodes"]] for r in (ours, theirs))
            assert next(norms) == pytest.approx(next(norms), abs=1e-13)


def test_auto_keeps_to_what_the_leaf_can_do(programs: Programs, deploy: Deploy) -> None:
    native, mixed = deploy(tree())
    assert programs.solve(native)["method"] == "qr"
    result = programs.solve(mixed)
    assert (result["method"], result["answer"]) == ("kaczmarz", "exact")
    assert "'n3'" in result["method_reason"]
    expected = np.linalg.lstsq(*stacked(tree()), rcond=None)[0]
    assert oracle.relative_error(result.converged(), expected) < 1e-7
    assert oracle.relative_error(programs.solve(mixed, omega="auto").converged(), expected) < 1e-7

    ours, theirs = (programs.analyze(network) for network in (native, mixed))
    assert theirs["radius_opt"] == pytest.approx(ours["radius_opt"], rel=1e-6)
    assert "python example" in programs.succeed("status", mixed)


def test_a_weighted_limit_is_not_called_least_squares(programs: Programs, deploy: Deploy) -> None:
    # x = 0 and 2x = 10: least squares gives 4, and the mean of the projections is 2.5.
    native, mixed = deploy(star([[1], [2]], [0, 10]))
    for network, answer, x in (native, "least-squares", 4), (mixed, "weighted", 2.5):
        result = programs.solve(network)
        assert (result["answer"], result.converged()) == (answer, pytest.approx([x]))


def test_divergence_is_reported(programs: Programs, deploy: Deploy) -> None:
    _, mixed = deploy(tree())
    assert programs.solve(mixed, omega=1e200)["status"] == "diverged"


def test_what_the_leaf_lacks_is_refused_by_name(programs: Programs, deploy: Deploy) -> None:
    _, mixed = deploy(tree())
    asked = [{"method": method} for method in ("qr", "cgls", "kaczmarz-cg")]
    asked += [{"damp": 1}, {"std_errors": True}, {"wire": "q8"}, {"pool_error": 0.1}]
    for options in asked:
        finished = programs.run("solve", mixed, *flags(**options))
        assert (finished.code, finished.stdout) == (2, "")
        assert "node 'n3' does not support" in finished.stderr


def test_chunks_and_the_ends_of_a_solve(programs: Programs, start_leaf: StartLeaf) -> None:
    size = 140_000  # More than one chunk.
    rows = programs.folder / "wide.csv"
    rows.write_text(",".join(map(str, range(size))) + ",b\n" + "1," * size + f"{size}\n")
    leaf = start_leaf(rows)
    address = leaf.await_line("listening on ")
    with Caller(chain_of(address)) as caller:
        caller.start()
        assert refusal(caller.open).code() == StatusCode.INVALID_ARGUMENT
        half = caller.next_round(np.zeros(size // 2))
        caller.send(type(half)(round=1, more=True, spec=half.spec, values=half.values))
        caller.send(type(half)(round=1, values=half.values))
        assert np.abs(caller.receive() - np.ones(size)).max() < 1e-10
        caller.close()
        assert list(caller.pool) == []
        assert caller.disperse.code() == StatusCode.OK
    with Caller(chain_of(address)) as caller:
        caller.start()
        caller.send(type(half)(round=1, spec=half.spec, values=pack([1])))
        assert refusal(caller.receive).code() == StatusCode.INVALID_ARGUMENT
        assert caller.disperse.code() == StatusCode.INVALID_ARGUMENT
    with Caller(chain_of(address, address)) as caller:
        assert "leaf" in refusal(caller.open).details()
    leaf.signal(signal.SIGTERM)
    assert leaf.wait().code == 0
