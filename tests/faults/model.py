"""A network's equations as dense arrays, and the right answer for any set of survivors."""

import copy
import csv
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import scipy.io
import scipy.sparse

from faults import fits
from harness.networks import read_entries

Row = tuple[dict[str, complex], complex]


class CannotRun(Exception):
    """The network is not one that the harness can test."""


@dataclass(frozen=True)
class Problem:
    """The options of a solve that decide its answer."""

    method: str
    update: str = "rows"
    damp: float = 0
    x0: dict[str, float] | None = None
    bounds: dict[str, tuple[float, float]] | None = None
    robust: str | None = None


def _number(text: str) -> complex:
    return complex(text.strip().replace("i", "j") or 0)


def _records(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file, skipinitialspace=True))


def _read_csv(path: Path, readings: Path | None) -> list[Row]:
    """With `readings`, the long form."""
    listed: dict[str, dict[str, complex]] = {}
    for record in _records(path) if readings else []:
        terms = listed.setdefault(record["id"], {})
        terms[record["unknown"]] = terms.get(record["unknown"], 0) + _number(record["coefficient"])
    rows = []
    for record in _records(readings or path):
        row, sigma, b = record.pop("id", ""), _number(record.pop("sigma", "")) or 1, record.pop("b")
        terms = listed[row] if readings else {name: _number(v) for name, v in record.items()}
        if b.strip():
            rows.append(({name: v / sigma for name, v in terms.items()}, _number(b) / sigma))
    return rows


def _read_market(matrix: Path, rhs: Path) -> list[Row]:
    a, b = (scipy.sparse.coo_matrix(scipy.io.mmread(path)).toarray() for path in (matrix, rhs))
    names = [str(column + 1) for column in range(a.shape[1])]
    return [(dict(zip(names, a[i], strict=True)), b[i, 0]) for i in range(len(a))]


def _read_rows(folder: Path, entry: dict[str, Any]) -> list[Row]:
    if "equations" not in entry:
        return []
    path, rhs = folder / entry["equations"], folder / entry["rhs"] if "rhs" in entry else None
    try:
        return _read_market(path, rhs) if ".mtx" in path.suffixes else _read_csv(path, rhs)
    except (OSError, KeyError, ValueError, AttributeError) as error:
        raise CannotRun(f"{path}: not plain CSV or Matrix Market: {error!r}") from error


def _inverse(a: np.ndarray) -> np.ndarray:
    return np.linalg.pinv(a, rcond=1e-11)


class Model:
    """Shares no code with the product. A node's rows are held as one array, [A b]."""

    def __init__(self, network: Path) -> None:
        entries = read_entries(network)
        rows = {entry["name"]: _read_rows(network.parent, entry) for entry in entries}
        self.nodes = list(rows)
        self.unknowns = list({n: 0 for some in rows.values() for terms, _ in some for n in terms})
        self._rows = {
            name: np.array(
                [[*(terms.get(n, 0) for n in self.unknowns), b] for terms, b in some], complex
            ).reshape(len(some), len(self.unknowns) + 1)
            for name, some in rows.items()
        }
        self._parents = {entry["name"]: entry.get("parent") or None for entry in entries}
        self._weights = {entry["name"]: float(entry.get("weight", 1)) for entry in entries}
        self.joining = {e["name"] for e in entries if e.get("joins", "").lower() in ("true", "yes")}

    def ancestors(self, name: str) -> list[str]:
        """The nearest first."""
        parent = self._parents[name]
        return [parent, *self.ancestors(parent)] if parent else []

    def with_stranded(self, lost: Collection[str]) -> set[str]:
        """Those, and the joining nodes that they leave with no ancestor."""
        missing = set(lost)
        for name in self.nodes:
            if name in self.joining and missing.issuperset(self.ancestors(name)):
                missing.add(name)
        return missing

    def changed(self, changes: Mapping[str, np.ndarray]) -> "Model":
        """With these numbers of sigmas added to the nodes' readings."""
        model = copy.copy(self)
        model._rows = copy.deepcopy(self._rows)
        for name, change in changes.items():
            model._rows[name][:, -1] += change
        return model

    def rejected(self, missing: Collection[str]) -> list[tuple[str, str]]:
        """The node and the number of each row that `--robust reject` must drop."""
        left = [name for name in self.nodes if name not in missing]
        ids = [(name, str(i + 1)) for name in left for i in range(len(self._rows[name]))]
        return [ids[row] for row in fits.rejecting(*self._real(missing))[1]]

    def _real(self, missing: Collection[str]) -> tuple[np.ndarray, np.ndarray]:
        rows = self.stacked(missing).real
        return rows[:, :-1], rows[:, -1]

    def stacked(self, missing: Collection[str]) -> np.ndarray:
        return np.vstack([r[:0] if name in missing else r for name, r in self._rows.items()])

    def observed(self, missing: Collection[str]) -> set[str]:
        mentioned = self.stacked(missing)[:, :-1].any(axis=0)
        return {name for name, is_in in zip(self.unknowns, mentioned, strict=True) if is_in}

    def answer(self, problem: Problem, missing: Collection[str]) -> np.ndarray:
        if problem.bounds:
            limits = np.array([problem.bounds[name] for name in self.unknowns])
            return fits.bounded(*self._real(missing), *limits.T)
        if problem.robust == "huber":
            return fits.huber(*self._real(missing))
        if problem.robust == "reject":
            return fits.rejecting(*self._real(missing))[0]
        x0 = np.array([(problem.x0 or {}).get(name, 0) for name in self.unknowns], complex)
        if problem.method.startswith("kaczmarz"):
            step = self._round(problem, missing) - np.eye(len(x0) + 1)
            return x0 - _inverse(step[:-1, :-1]) @ (step @ np.append(x0, 1))[:-1]
        rows = self.stacked(missing)
        a, residual = rows[:, :-1], rows @ np.append(-x0, 1)
        damped = np.vstack([a, problem.damp * np.eye(len(x0))])
        return x0 + _inverse(damped)[:, : len(a)] @ residual

    def _shares(self, parent: str | None, missing: Collection[str]) -> dict[str, float]:
        """The survivors that a node pools, with those of a missing child in its place."""
        children = [name for name in self.nodes if self._parents[name] == parent]
        shares = {}
        for child in children:
            share = self._weights[child] / sum(self._weights[name] for name in children)
            heirs = self._shares(child, missing) if child in missing else {child: 1.0}
            shares |= {name: share * part for name, part in heirs.items()}
        return shares

    def _round(self, problem: Problem, missing: Collection[str]) -> np.ndarray:
        """One round at omega 1, as a matrix that acts on (x, 1)."""
        identity = np.eye(len(self.unknowns) + 1, dtype=complex)

        def projection(rows: np.ndarray) -> np.ndarray:
            matrix = identity.copy()
            matrix[:-1] -= _inverse(rows[:, :-1]) @ np.column_stack([rows[:, :-1], -rows[:, -1]])
            return matrix

        def visit(name: str, shares: dict[str, float]) -> np.ndarray:
            rows = self._rows[name]
            blocks = [rows] if problem.update == "block" and len(rows) else list(rows[:, None])
            below = [share * visit(c, self._shares(c, missing)) for c, share in shares.items()]
            matrix = sum(below) / sum(shares.values()) if below else identity
            for step in map(projection, blocks[::-1]):
                matrix = step @ matrix @ step if problem.method == "kaczmarz-cg" else matrix @ step
            return matrix

        (root, share), *orphans = self._shares(None, missing).items()
        own = {name: share * part for name, part in self._shares(root, missing).items()}
        return visit(root, own | dict(orphans))
