"""The right answers, from dense arithmetic on one machine."""

from collections.abc import Sequence

import numpy as np
import numpy.typing as npt
import scipy.linalg

from harness.networks import Node, stacked


def relative_error(x: np.ndarray, expected: npt.ArrayLike) -> float:
    expected = np.array(expected)
    assert x.shape == expected.shape
    return float(np.linalg.norm(x - expected) / np.linalg.norm(expected))


def least_squares(nodes: Sequence[Node], x0: np.ndarray | None = None) -> np.ndarray:
    """The least-squares solution nearest to x0."""
    a, b = stacked(nodes)
    x0 = np.zeros(a.shape[1]) if x0 is None else x0
    return x0 + np.linalg.pinv(a, rcond=1e-12) @ (b - a @ x0)


def kaczmarz(
    nodes: Sequence[Node],
    x: np.ndarray,
    rounds: int,
    omega: float = 1,
    update: str = "rows",
    bounds: tuple[float, float] | None = None,
) -> np.ndarray:
    """The iterate after some rounds of dispersion and pooling, on whole vectors."""

    def visit(i: int, x: np.ndarray) -> np.ndarray:
        a, b = nodes[i].a, nodes[i].b
        if update == "rows":
            for row, reading in zip(a, b, strict=True):
                if row.any():
                    x = x + omega * (reading - row @ x) * row.conj() / np.vdot(row, row).real
        elif len(b):
            x = x + omega * np.linalg.pinv(a, rcond=1e-12) @ (b - a @ x)
        if bounds:
            x = np.clip(x, *bounds)
        children = [j for j, node in enumerate(nodes) if node.parent == i]
        if not children:
            return x
        weights = [nodes[j].weight for j in children]
        return np.average([visit(j, x) for j in children], axis=0, weights=weights)

    for _ in range(rounds):
        x = visit(0, x)
    return x


def round_on_range(nodes: Sequence[Node], omega: float, update: str = "rows") -> np.ndarray:
    """The linear part of a round, in an orthonormal basis of the range of A*."""
    basis = scipy.linalg.orth(stacked(nodes)[0].conj().T, rcond=1e-10)
    offset = kaczmarz(nodes, np.zeros(len(basis)), 1, omega, update)
    images = [kaczmarz(nodes, vector, 1, omega, update) - offset for vector in basis.T]
    return basis.conj().T @ np.column_stack(images)


def spectral_radius(matrix: np.ndarray) -> float:
    return float(np.abs(np.linalg.eigvals(matrix)).max())
