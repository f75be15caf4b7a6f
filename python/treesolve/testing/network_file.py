"""The nodes of a network.yaml, as dictionaries."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import yaml

from treesolve.errors import BadInput

# The keys of a node that name a file, which are also flags of its daemon.
FILE_KEYS = ("equations", "rhs", "correlations")


def read_entries(network: Path) -> list[dict[str, Any]]:
    """The nodes in depth-first order, with every value as text."""
    entries = yaml.load(network.read_text(encoding="utf-8-sig"), yaml.BaseLoader)["nodes"]
    ordered: list[dict[str, Any]] = []
    stack = [entry for entry in entries if not entry.get("parent")]
    while stack:
        ordered.append(stack.pop())
        stack += [entry for entry in entries[::-1] if entry.get("parent") == ordered[-1]["name"]]
    if len(ordered) != len(entries) or any("<<" in entry for entry in entries):
        raise BadInput(f"{network}: the nodes must form one tree, and have no merge keys")
    return ordered


def write_entries(folder: Path, entries: Sequence[Mapping[str, object]]) -> Path:
    """Never replaces a network file, because a solve that is starting could find it empty."""
    path = folder / "network.yaml"
    with path.open("x") as file:
        yaml.safe_dump({"version": 1, "nodes": list(entries)}, file)
    return path
