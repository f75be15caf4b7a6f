"""Networks as NumPy arrays, and the files that describe them to treesolve."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import numpy.typing as npt
import yaml

from treesolve.testing.network_file import write_entries as write_entries


@dataclass
class Node:
    """A network is a list of these with the root first. Every `a` has all the columns."""

    parent: int | None
    a: np.ndarray
    b: np.ndarray
    weight: float = 1.0
    sigma: np.ndarray | None = None


def read_entries(network: Path) -> list[dict[str, Any]]:
    """The nodes in depth-first order, with every value as text, read without treesolve."""
    entries = yaml.load(network.read_text(encoding="utf-8-sig"), yaml.BaseLoader)["nodes"]
    ordered: list[dict[str, Any]] = []
    stack = [entry for entry in entries if not entry.get("parent")]
    while stack:
        ordered.append(stack.pop())
        stack += [entry for entry in entries[::-1] if entry.get("parent") == ordered[-1]["name"]]
    assert len(ordered) == len(entries)
    return ordered


def unknown_names(nodes: Sequence[Node]) -> list[str]:
    """Numbers, because a solve lists numbered unknowns in order."""
    return [str(column + 1) for column in range(nodes[0].a.shape[1])]


def stacked(nodes: Sequence[Node]) -> tuple[np.ndarray, np.ndarray]:
    return np.vstack([node.a for node in nodes]), np.concatenate([node.b for node in nodes])


def single(a: npt.ArrayLike, b: npt.ArrayLike) -> list[Node]:
    return [Node(None, np.array(a), np.array(b))]


def chain(a: npt.ArrayLike, b: npt.ArrayLike) -> list[Node]:
    """One row a node."""
    a, b = np.array(a), np.array(b)
    return [Node(i - 1 if i else None, a[i : i + 1], b[i : i + 1]) for i in range(len(b))]


def star(a: npt.ArrayLike, b: npt.ArrayLike) -> list[Node]:
    """One row a leaf, under a root that has none."""
    a, b = np.array(a), np.array(b)
    return [Node(None, a[:0], b[:0])] + [Node(0, a[i : i + 1], b[i : i + 1]) for i in range(len(b))]


def draw(rng: np.random.Generator, *shape: int, is_complex: bool = False) -> np.ndarray:
    values = rng.standard_normal(shape)
    return values + 1j * rng.standard_normal(shape) if is_complex else values


def random_tree(rng: np.random.Generator, a: np.ndarray, b: np.ndarray, size: int) -> list[Node]:
    """Deals the rows unevenly, so that nodes have none, one or many, with uneven weights."""
    cuts = np.sort(rng.integers(0, len(b) + 1, size - 1))
    shares = zip(np.split(a, cuts), np.split(b, cuts), strict=True)
    return [
        Node(int(rng.integers(i)), rows, readings, float(rng.uniform(0.2, 3)))
        if i
        else Node(None, rows, readings)
        for i, (rows, readings) in enumerate(shares)
    ]


def cell(value: complex) -> str:
    value = complex(value)
    return f"{value.real!r}{value.imag:+}i" if value.imag else repr(value.real)


def write_start(path: Path, x0: npt.ArrayLike) -> Path:
    rows = [f"{i + 1},{cell(value)}\n" for i, value in enumerate(np.array(x0))]
    path.write_text("unknown,value\n" + "".join(rows))
    return path


def write_network(folder: Path, nodes: Sequence[Node]) -> Path:
    """Node i is named ni, and has no address."""
    entries = []
    for i, node in enumerate(nodes):
        entry: dict[str, object] = {"name": f"n{i}"}
        if node.parent is not None:
            entry |= {"parent": f"n{node.parent}", "weight": node.weight}
        if len(node.b):
            extra = {"b": node.b} if node.sigma is None else {"b": node.b, "sigma": node.sigma}
            lines = [",".join([*unknown_names(nodes), *extra])]
            lines += [
                ",".join(map(cell, row)) for row in np.column_stack([node.a, *extra.values()])
            ]
            (folder / f"n{i}.csv").write_text("\n".join(lines) + "\n")
            entry["equations"] = f"n{i}.csv"
        entries.append(entry)
    return write_entries(folder, entries)
