"""Bounded and robust fits of real, whitened rows of full rank, by NumPy and SciPy alone."""

import numpy as np
import scipy.optimize

HUBER_BEND = 1.345


def bounded(a: np.ndarray, b: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> np.ndarray:
    return scipy.optimize.lsq_linear(a, b, (lower, upper), method="bvls", tol=1e-14).x


def rejecting(a: np.ndarray, b: np.ndarray) -> tuple[np.ndarray, list[int]]:
    """Data snooping. Returns the fit, and the rows that it dropped in order."""
    kept, dropped = list(range(len(b))), []
    while True:
        inverse = np.linalg.pinv(a[kept])
        x = inverse @ b[kept]
        scores = abs(b[kept] - a[kept] @ x) / np.sqrt(1 - np.diag(a[kept] @ inverse))
        if scores.max() <= np.sqrt(2 * np.log(100 * len(kept))):
            return x, dropped
        dropped.append(kept.pop(scores.argmax()))


def huber(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """A search finds the rows beyond the bend, and a linear system then gives the exact minimum."""

    def pulls(x: np.ndarray) -> np.ndarray:
        return np.clip(a @ x - b, -HUBER_BEND, HUBER_BEND)

    def cost(x: np.ndarray) -> float:
        return pulls(x) @ (a @ x - b - pulls(x) / 2)

    start = np.linalg.lstsq(a, b, rcond=None)[0]
    x = scipy.optimize.minimize(cost, start, jac=lambda x: a.T @ pulls(x), tol=1e-10).x
    within = a[abs(a @ x - b) < HUBER_BEND]
    x -= np.linalg.solve(within.T @ within, a.T @ pulls(x))
    assert np.linalg.norm(a.T @ pulls(x)) < 1e-10 * np.linalg.norm(a), "the oracle is off"
    return x
