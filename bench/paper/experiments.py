"""Reruns the paper's experiments through treesolve, and prints the results as Markdown."""

import argparse
import math
import sys
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from product import Array, Measurement, Parents, measure
from published import TABLES, TREES, Figures

# The paper's closed forms must be met this closely.
TOLERANCE = 1e-3
# Errors below this are rounding, and count as equal.
ROUNDING = 1e-14

Draws = list[dict[str, Measurement]]


def chain(size: int) -> Parents:
    return [None, *range(size - 1)]


def print_table(title: str, header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    print(f"## {title}\n")
    for cells in [header, ["---"] * len(header), *rows]:
        print("| " + " | ".join(cells) + " |")
    print(flush=True)


def example_1() -> bool:
    """Returns whether every figure agrees with its closed form."""
    rows, agrees = [], True
    for name, alpha in (("π/3", math.pi / 3), ("π/2", math.pi / 2)):
        sin, cos = math.sin(alpha), math.cos(alpha)
        closed_forms = {
            "standard": (2 / (1 + sin), 2 / (1 + sin) - 1, 2),
            "averaged": (2, cos, 4 / (1 + cos)),
        }
        trees = {"standard": chain(2), "averaged": [2, 2, None]}
        measured = measure(np.array([[-sin, cos], [0, 1]]), np.array([0.6, 0.8]), trees, rounds=1)
        for method, ours in measured.items():
            figures = (ours.omega, ours.radius, ours.limit)
            pairs = list(zip(figures, closed_forms[method], strict=True))
            agrees &= all(abs(found - exact) <= TOLERANCE for found, exact in pairs)
            # Where the radius is 0, the paper has one round solve the system.
            agrees &= ours.radius > TOLERANCE or ours.error <= TOLERANCE
            cells = [f"{found:.4f} ({exact:.4f})" for found, exact in pairs]
            rows.append([name, method, *cells, f"{ours.error:.2g}"])
    header = ["α", "method", "best ω", "radius", "limit of ω", "error after one round"]
    print_table("Example 1: ours (the paper's)", header, rows)
    return agrees


def orthogonal_leaves() -> bool:
    """The paper conjectures that the limit never passes 4. With t such leaves it is 2t."""
    rows, agrees = [], True
    for leaves in (2, 3, 5):
        star = {"star": [*[leaves] * leaves, None]}
        ours = measure(np.eye(leaves), np.ones(leaves), star, rounds=1)["star"]
        agrees &= abs(ours.limit - 2 * leaves) <= TOLERANCE
        rows.append([str(leaves), *(f"{v:.4f}" for v in (ours.omega, ours.radius, ours.limit))])
    header = ["leaves", "best ω", "radius", "limit of ω"]
    print_table("An empty root with orthogonal leaves", header, rows)
    return agrees


def draw_matrix(rng: np.random.Generator, size: int, kind: str) -> Array:
    while True:
        a = rng.uniform(-1, 1, (size, size)) if kind == "uniform" else rng.normal(size=(size, size))
        if kind == "orthogonal":
            q, r = np.linalg.qr(a)
            a = np.trunc(10 * q * np.sign(np.diag(r))) / 10
        if np.linalg.matrix_rank(a) == size:
            return a


def run_draws(size: int, kind: str, count: int, seed: int, jobs: int) -> Draws:
    print(f"{count} {kind} matrices of size {size}", file=sys.stderr)
    rng = np.random.default_rng([seed, size, *kind.encode()])
    systems = [(draw_matrix(rng, size, kind), rng.normal(size=size)) for _ in range(count)]
    trees = {"standard": chain(size), "distributed": TREES[size]}
    with ThreadPoolExecutor(jobs) as pool:
        return list(pool.map(lambda pair: measure(pair[0], pair[1], trees, rounds=10), systems))


def comparison(figure: str, published: float, sample: Sequence[float]) -> list[str]:
    ours, theirs = np.maximum(sample, ROUNDING), max(published, ROUNDING)
    below = np.mean(ours < theirs) + np.mean(ours == theirs) / 2
    style = {"omega": ".3f", "radius": ".4f", "error": ".2g"}[figure]
    low, median, high = np.quantile(sample, [0.05, 0.5, 0.95])
    return [
        f"{published:{style}}",
        f"{median:{style}} ({low:{style}} to {high:{style}})",
        f"{below:.0%}",
    ]


def print_comparisons(title: str, size: int, draws: dict[tuple[int, str], Draws]) -> None:
    names = {"omega": "best ω", "radius": "radius", "error": "error after 10"}
    rows = []
    for key in (key for key in TABLES if key[0] == size):
        for method, published in TABLES[key].items():
            for figure in Figures._fields:
                sample = [getattr(draw[method], figure) for draw in draws[key]]
                labels = [f"{key[1]}, {method}" if figure == "omega" else "", names[figure]]
                rows.append(labels + comparison(figure, getattr(published, figure), sample))
    header = [
        "matrix, method",
        "figure",
        "paper",
        "our median (5% to 95%)",
        "ours below the paper's",
    ]
    print_table(title, header, rows)


def print_limits(draws: dict[tuple[int, str], Draws]) -> None:
    rows = []
    for (size, kind), sample in draws.items():
        limits = np.array([draw["distributed"].limit for draw in sample])
        shares = [
            np.mean(limits > 4 + TOLERANCE),
            np.mean([draw["distributed"].omega > 2 for draw in sample]),
            np.mean([draw["standard"].radius < draw["distributed"].radius for draw in sample]),
        ]
        cells = [f"{np.median(limits):.3f}", f"{limits.max():.3f}", *(f"{s:.0%}" for s in shares)]
        rows.append([f"{size} × {size} {kind}", *cells])
    header = ["matrix", "median limit", "largest limit", "limit above 4", "best ω above 2"]
    print_table("The range of ω on the paper's trees", [*header, "chain is faster"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--draws", type=int, default=40, help="matrices of each kind and size")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--jobs", type=int, default=2, help="networks to run at once")
    args = parser.parse_args()
    if args.draws < 1 or args.jobs < 1 or args.seed < 0:
        parser.error("--draws and --jobs must be at least 1, and --seed at least 0")

    agrees = example_1()
    draws = {key: run_draws(*key, args.draws, args.seed, args.jobs) for key in TABLES}
    print_comparisons("Table 1: 3 × 3", 3, draws)
    print_comparisons("Table 2 and Example 2: 8 × 8", 8, draws)
    print_limits(draws)
    agrees &= orthogonal_leaves()
    if not agrees:
        raise SystemExit(f"error: a figure is not within {TOLERANCE} of its closed form")


if __name__ == "__main__":
    main()
