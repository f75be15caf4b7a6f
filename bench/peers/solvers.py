"""The iterative peers, behind one interface. Each library is loaded only where it runs."""

import contextlib
import inspect
from collections.abc import Callable
from typing import Any, Protocol

import numpy as np
from systems import ACCURACY, System, Vector


class Solver(Protocol):
    def iterations_needed(self, cap: int) -> int:
        """Watches the true error, and counts the iterations that bring it to the accuracy."""

    def run(self, iterations: int) -> int:
        """Iterates from 0 with no stopping test, and returns the iterations that it did."""

    def solution(self) -> Vector: ...

    def total(self, value: float) -> float:
        """The sum over its processes."""


class Scipy:
    def __init__(self, system: System, method: str) -> None:
        import scipy.sparse.linalg

        self._system = system
        self._linalg = scipy.sparse.linalg
        self._method = getattr(self._linalg, method)
        self._limit = {"lsqr": "iter_lim", "lsmr": "maxiter"}[method]
        self._transpose = system.matrix.T.tocsr()
        self._x = np.zeros_like(system.answer)

    def _iterate(self, multiply: Callable[[Vector], Any], iterations: int) -> int:
        shape = self._system.matrix.shape
        operator = self._linalg.LinearOperator(shape, multiply, self._transpose.dot, dtype=float)
        limits = {"atol": 0, "btol": 0, "conlim": 0, self._limit: iterations}
        self._x, _, done, *_ = self._method(operator, self._system.rhs, **limits)
        return int(done)

    def iterations_needed(self, cap: int) -> int:
        done = 0

        # Neither method has a callback, so x is read from its frame as each iteration begins.
        def multiply(vector: Vector) -> Any:
            nonlocal done
            frame: Any = inspect.currentframe()
            while frame.f_code is not self._method.__code__:
                frame = frame.f_back
            if self._system.error(frame.f_locals["x"]) <= ACCURACY:
                raise StopIteration
            done += 1
            return self._system.matrix.dot(vector)

        with contextlib.suppress(StopIteration):
            self._iterate(multiply, cap)
        return done

    def run(self, iterations: int) -> int:
        return self._iterate(self._system.matrix.dot, iterations)

    def solution(self) -> Vector:
        return self._x

    def total(self, value: float) -> float:
        return value


class Petsc:
    """One rank's share of the solve."""

    def __init__(self, system: System, method: str) -> None:
        from petsc4py import PETSc

        self._petsc = PETSc
        self._method = method
        self._b, self._answer = self._spread(system.rhs), self._spread(system.answer)
        self._x = self._answer.duplicate()
        own = system.matrix[slice(*self._b.getOwnershipRange())]
        self._matrix = PETSc.Mat().createAIJ(
            (self._b.getSizes(), self._x.getSizes()), csr=(own.indptr, own.indices, own.data)
        )
        PETSc.Options().setValue("ksp_convergence_test", "skip")

    def _spread(self, values: Vector) -> Any:
        vector = self._petsc.Vec().createMPI(len(values))
        vector.setArray(values[slice(*vector.getOwnershipRange())])
        return vector

    def _iterate(self, iterations: int, test: Callable[..., bool] | None = None) -> int:
        solver = self._petsc.KSP().create()
        solver.setOperators(self._matrix)
        solver.setType(self._method)
        solver.getPC().setType("none")
        solver.setTolerances(rtol=0, atol=0, max_it=iterations)
        solver.setFromOptions()
        if test:
            solver.setConvergenceTest(test)
        solver.solve(self._b, self._x)
        done = int(solver.getIterationNumber())
        solver.destroy()
        return done

    def iterations_needed(self, cap: int) -> int:
        allowed = ACCURACY * self._answer.norm()
        difference = self._x.duplicate()

        def is_accurate(*_: object) -> bool:
            difference.waxpy(-1, self._answer, self._x)
            return bool(difference.norm() <= allowed)

        return self._iterate(cap, is_accurate)

    def run(self, iterations: int) -> int:
        return self._iterate(iterations)

    def solution(self) -> Vector:
        scatter, whole = self._petsc.Scatter.toAll(self._x)
        scatter.scatter(self._x, whole)
        return np.array(whole.getArray())

    def total(self, value: float) -> float:
        values = self._petsc.Vec().createMPI((1, None))
        values.setArray([value])
        return float(values.sum())
