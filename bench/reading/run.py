#!/usr/bin/python3
"""Compares the CPU time of treesolve's readers and of SciPy's mmread on generated matrices."""

import argparse
import math
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import scipy
import scipy.io

BUILD = Path(__file__).resolve().parents[2] / "build"
ENTRIES_A_ROW = 10
BLOCK = 100_000


@dataclass(frozen=True)
class Reading:
    seconds: float
    nonzeros: int
    total: float


def write_system(folder: Path, entries: int) -> None:
    """Writes one square system in both formats, with its entries in random order."""
    size = entries // ENTRIES_A_ROW
    random = np.random.default_rng(1)
    rows = random.permutation(entries) % size + 1
    columns = random.integers(1, size + 1, entries)
    values = random.uniform(0.5, 1.5, entries)
    with (folder / "A.mtx").open("w") as market, (folder / "A.csv").open("w") as csv:
        market.write(f"%%MatrixMarket matrix coordinate real general\n{size} {size} {entries}\n")
        csv.write("id,unknown,coefficient\n")
        for start in range(0, entries, BLOCK):
            parts = (part[start : start + BLOCK].tolist() for part in (rows, columns, values))
            lines = "".join(f"{i} {j} {value!r}\n" for i, j, value in zip(*parts, strict=True))
            market.write(lines)
            csv.write(lines.replace(" ", ","))
    banner = f"%%MatrixMarket matrix array real general\n{size} 1\n"
    (folder / "b.mtx").write_text(banner + "1\n" * size)
    (folder / "b.csv").write_text("id,b\n" + "".join(f"{i + 1},1\n" for i in range(size)))


def read_with_treesolve(folder: Path, extension: str) -> Reading:
    files = [folder / f"{name}.{extension}" for name in ("A", "b")]
    printed = subprocess.check_output([BUILD / "bin/bench-reading", *files], text=True)
    seconds, nonzeros, total = printed.split()
    return Reading(float(seconds), int(nonzeros), float(total))


def read_with_scipy(folder: Path) -> Reading:
    """Times mmread alone, without the right-hand side or the step to compressed rows."""
    start = time.process_time()
    matrix = scipy.io.mmread(str(folder / "A.mtx"))
    seconds = time.process_time() - start
    rows = matrix.tocsr()
    return Reading(seconds, rows.nnz, rows.sum())


def best_times(entries: int, repeats: int) -> list[float]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_system(folder, entries)
        runs = []
        for _ in range(repeats):
            ours = [read_with_treesolve(folder, extension) for extension in ("mtx", "csv")]
            peer = read_with_scipy(folder)
            for one in ours:
                if one.nonzeros != peer.nonzeros or not math.isclose(one.total, peer.total):
                    raise SystemExit(f"the readers disagree: {one} against SciPy's {peer}")
            runs.append([reading.seconds for reading in (*ours, peer)])
    return [min(times) for times in zip(*runs, strict=True)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--entries", type=int, nargs="+", default=[10**6, 10**7])
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    if min(options.entries) < ENTRIES_A_ROW or options.repeats < 1:
        parser.error(f"--entries must be at least {ENTRIES_A_ROW}, and --repeats at least 1")
    subprocess.run(["cmake", "--build", BUILD, "--target", "bench-reading"], check=True)
    print(f"| entries | Matrix Market | long-form CSV | SciPy {scipy.__version__} `mmread` |")
    print("| --- | --- | --- | --- |")
    for entries in options.entries:
        times = " | ".join(f"{seconds:.2f} s" for seconds in best_times(entries, options.repeats))
        print(f"| {entries:,} | {times} |", flush=True)


if __name__ == "__main__":
    main()
