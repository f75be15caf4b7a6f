"""Measures a peer in a process of its own, so that its peak memory is its own."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import usage
from report import Result
from solvers import Petsc, Scipy, Solver
from spqr import Spqr
from systems import ACCURACY, System, read_system

CAP = 40_000
# Past this many non-zeros, 40,000 iterations take most of a minute.
MANY_NONZEROS = 50_000
LARGE_CAP = 10_000
# Open MPI spins while it waits, so two ranks can take hours on a busy machine.
PATIENCE_SECONDS = 120
MPIRUN = ["mpirun", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none"]
MPIRUN += ["--mca", "pml", "ob1", "--mca", "btl", "self,vader"]
MPIRUN += ["--mca", "oob_tcp_if_include", "lo", "--timeout", str(PATIENCE_SECONDS)]
LIBRARIES: dict[str, Callable[[System, str], Solver]] = {
    "PETSc": Petsc,
    "SciPy": Scipy,
    "SuiteSparseQR": Spqr,
}


@dataclass(frozen=True)
class Peer:
    library: str
    method: str = ""
    ranks: int = 0  # 0 runs it without MPI.

    def __str__(self) -> str:
        ranks = f", {self.ranks} rank{'s' * (self.ranks > 1)}" if self.ranks else ""
        return f"{self.library} {self.method.upper()}".strip() + ranks

    def measure(self, folder: Path, repeats: int, bytes_a_round: int) -> Result:
        command = [sys.executable, "-B", __file__, self.library, self.method]
        command += [str(folder), str(repeats)]
        if self.ranks:
            command = [*MPIRUN, "-n", str(self.ranks), *command]
        # On systems of this size, threads in BLAS only slow the peers down.
        environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
        finished = subprocess.run(command, env=environment, capture_output=True, text=True)
        if finished.returncode != 0:
            raise SystemExit(f"error: {self} failed on {folder.name}:\n{finished.stderr}")
        figures = json.loads(finished.stdout)
        return Result(str(self), traffic=figures["rounds"] * bytes_a_round, **figures)


def _timed(solver: Solver, system: System, iterations: int, cap: int) -> dict[str, float]:
    solver.total(0)  # The ranks start together.
    start, cpu_start = time.perf_counter(), time.process_time()
    rounds = solver.run(iterations)
    seconds, cpu_seconds = time.perf_counter() - start, time.process_time() - cpu_start
    error = system.error(solver.solution())
    return {
        "rounds": rounds,
        "seconds": seconds,
        "cpu_seconds": solver.total(cpu_seconds),
        "memory": round(solver.total(usage.peak_memory(os.getpid()))),
        "error": error,
        "capped": rounds >= cap and not error <= ACCURACY,
    }


def _best_run(solver: Solver, system: System, repeats: int) -> dict[str, float]:
    is_large = system.matrix.nnz > MANY_NONZEROS
    cap = LARGE_CAP if is_large else CAP
    # Where even the cap is too few, this one run is all that is needed.
    if is_large and (run := _timed(solver, system, cap, cap))["capped"]:
        return run
    iterations = solver.iterations_needed(cap)
    runs = [_timed(solver, system, iterations, cap) for _ in range(repeats)]
    return min(runs, key=lambda run: run["seconds"])


def _main(library: str, method: str, folder: str, repeats: str) -> None:
    system = read_system(Path(folder))
    best = _best_run(LIBRARIES[library](system, method), system, int(repeats))
    if os.environ.get("OMPI_COMM_WORLD_RANK", "0") == "0":
        print(json.dumps(best))


if __name__ == "__main__":
    _main(*sys.argv[1:])
