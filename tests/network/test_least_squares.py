"""Readings that disagree: the fit, its damping and its standard errors."""

from collections.abc import Callable

import numpy as np
import pytest

from harness import oracle
from harness.networks import Node, chain, draw, random_tree, single, stacked, star, write_start
from harness.programs import Programs

Shape = Callable[..., list[Node]]

every_shape = pytest.mark.parametrize("shape", [single, chain, star])
fitting_methods = pytest.mark.parametrize("method", ["auto", "cgls", "qr"])


@fitting_methods
@every_shape
def test_fit_is_the_same_on_every_tree(programs: Programs, shape: Shape, method: str) -> None:
    result = programs.solve_nodes(shape([[1], [2]], [0, 2]), method=method)
    assert result.converged() == pytest.approx([0.8])
    assert result["answer"] == "least-squares"


@every_shape
def test_kaczmarz_cg_does_not_claim_the_fit(programs: Programs, shape: Shape) -> None:
    result = programs.solve_nodes(shape([[1], [2]], [0, 2]), method="kaczmarz-cg")
    assert (result["status"], result["answer"]) == ("converged", "weighted")


@fitting_methods
def test_damping_pulls_towards_the_start(programs: Programs, method: str) -> None:
    start = write_start(programs.folder / "x0.csv", [4])
    result = programs.solve_nodes(single([[1]], [2]), method=method, damp=1, x0=start)
    assert result.converged() == pytest.approx([3])


@every_shape
def test_variances_from_sigmas(programs: Programs, shape: Shape) -> None:
    nodes = shape([[1, 0], [1, 1], [0, 1]], [1, 5, 2])
    for node in nodes:
        node.sigma = np.ones(len(node.b))
    result = programs.solve_nodes(nodes, std_errors=True)
    assert np.square(result["std_error"]) == pytest.approx([2 / 3, 2 / 3], rel=1e-12)


@pytest.mark.parametrize("is_complex", [False, True], ids=["real", "complex"])
@pytest.mark.parametrize("with_sigma", [False, True], ids=["plain", "sigma"])
def test_standard_errors(programs: Programs, with_sigma: bool, is_complex: bool) -> None:
    rng = np.random.default_rng([with_sigma, is_complex])
    a = draw(rng, 40, 9, is_complex=is_complex) * (rng.random((40, 9)) < 0.3)
    nodes = random_tree(rng, a, draw(rng, 40, is_complex=is_complex), 6)
    a, b = stacked(nodes)
    if with_sigma:
        for node in nodes:
            node.sigma = rng.uniform(0.1, 10, len(node.b))
        sigma = np.concatenate([node.sigma for node in nodes])
        a, b = a / sigma[:, None], b / sigma
    x = np.linalg.lstsq(a, b, rcond=None)[0]
    residual = np.linalg.norm(b - a @ x)
    scale = 1 if with_sigma else residual / np.sqrt(40 - 9)

    result = programs.solve_nodes(nodes, std_errors=True)
    assert oracle.relative_error(result.converged(), x) < 1e-10
    assert result["residual_norm"] == pytest.approx(residual)
    variances = np.linalg.inv(a.conj().T @ a).diagonal().real
    assert result["std_error"] == pytest.approx(scale * np.sqrt(variances), rel=1e-9)


@pytest.mark.parametrize("seed", range(12))
def test_any_shape_and_rank(programs: Programs, seed: int) -> None:
    rng = np.random.default_rng(seed)
    is_complex = seed % 2 == 1
    rows, unknowns = rng.integers(3, 25, 2)
    rank = rng.integers(1, min(rows, unknowns) + 1)
    a = draw(rng, rows, rank, is_complex=is_complex) @ draw(rng, rank, unknowns)
    nodes = random_tree(rng, a, draw(rng, rows, is_complex=is_complex), int(rng.integers(1, 8)))
    x0 = draw(rng, unknowns, is_complex=is_complex)
    start = write_start(programs.folder / "x0.csv", x0)
    network = programs.deploy(programs.write(nodes)).network

    for method in "auto", "cgls", "qr":
        result = programs.solve(network, method=method, x0=start)
        error = oracle.relative_error(result.converged(), oracle.least_squares(nodes, x0))
        assert error < 1e-6, method
        assert result["answer"] == ("exact" if rank == rows else "least-squares"), method
        assert result["rank"] == rank or (method != "qr" and result["rank"] is None), method
