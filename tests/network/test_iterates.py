"""Real daemons give the iterates of the dense recursion, on seeded random trees."""

import numpy as np
import pytest

from harness import oracle
from harness.networks import Node, draw, random_tree, stacked, write_start
from harness.programs import Programs


def sparse_network(rng: np.random.Generator, is_complex: bool) -> list[Node]:
    """Sparse, so that most edges carry only some of the unknowns; and inconsistent."""
    rows, unknowns = int(rng.integers(6, 20)), int(rng.integers(4, 16))
    a = draw(rng, rows, unknowns, is_complex=is_complex) * (rng.random((rows, unknowns)) < 0.3)
    return random_tree(rng, a, draw(rng, rows, is_complex=is_complex), int(rng.integers(2, 10)))


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("is_complex", [False, True], ids=["real", "complex"])
@pytest.mark.parametrize("update", ["rows", "block"])
def test_iterates(programs: Programs, update: str, is_complex: bool, seed: int) -> None:
    rng = np.random.default_rng([seed, is_complex, update == "rows"])
    nodes = sparse_network(rng, is_complex)
    a, b = stacked(nodes)
    x0 = draw(rng, a.shape[1], is_complex=is_complex)
    start = write_start(programs.folder / "x0.csv", x0)
    network = programs.deploy(programs.write(nodes)).network

    for rounds, omega in [(1, 1.0), (2, 2.5), (25, rng.uniform(0.2, 1.9))]:
        options = {"omega": omega, "update": update}
        result = programs.solve(
            network, method="kaczmarz", tolerance=0, max_rounds=rounds, x0=start, **options
        )
        assert (
            oracle.relative_error(result.x, oracle.kaczmarz(nodes, x0, rounds, **options)) < 1e-12
        )
        assert result["residual_norm"] == pytest.approx(np.linalg.norm(b - a @ result.x), abs=1e-12)
        assert len(result["nodes"]) == len(nodes)
        for entry in result["nodes"]:
            node = nodes[int(entry["name"][1:])]
            residual = np.linalg.norm(node.b - node.a @ result.x)
            assert entry["rows"] == len(node.b)
            assert entry["residual_norm"] == pytest.approx(residual, abs=1e-12)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("update", ["rows", "block"])
def test_iterates_within_bounds(programs: Programs, update: str, seed: int) -> None:
    nodes = sparse_network(np.random.default_rng([seed, 7]), is_complex=False)
    x0 = np.zeros(nodes[0].a.shape[1])
    expected = oracle.kaczmarz(nodes, x0, 10, update=update, bounds=(-0.2, 0.3))
    assert not np.allclose(expected, oracle.kaczmarz(nodes, x0, 10, update=update))

    result = programs.solve_nodes(
        nodes, method="kaczmarz", update=update, tolerance=0, max_rounds=10, lower=-0.2, upper=0.3
    )
    assert oracle.relative_error(result.x, expected) < 1e-12
