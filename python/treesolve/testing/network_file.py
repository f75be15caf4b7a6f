"""The nodes of a network.yaml, as dictionaries."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import yaml

from treesolve import programs

# The keys of a node that name a file, which are also flags of its daemon.
FILE_KEYS = ("equations", "rhs", "correlations")


def read_nodes(network: Path) -> list[dict[str, Any]]:
    """In depth-first order, as the coordinator reads them, and without the keys that are unset."""
    nodes = json.loads(programs.run("tree", network.absolute(), "--json").text)["nodes"]
    return [{key: value for key, value in node.items() if value} for node in nodes]


def write_entries(folder: Path, entries: Sequence[Mapping[str, object]]) -> Path:
    """Never replaces a network file, because a solve that is starting could find it empty."""
    path = folder / "network.yaml"
    with path.open("x") as file:
        yaml.safe_dump({"version": 1, "nodes": list(entries)}, file)
    return path
