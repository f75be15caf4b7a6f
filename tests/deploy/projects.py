"""Networks that are awkward to deploy."""

import random
from pathlib import Path

import yaml

from harness.programs import Programs

AWKWARD_NAMES = [
    "north",
    "North",
    "${HOME} $USER $$",
    "a: b, [c] #d",
    "`id`; 'q' \"q\" \\n",
    "../up",
    "two\nlines",
    "Süd\u2028北 🌲",
    "no",
    "7",
    "localhost",
    "-v",
    "x" * 200,
]


def write_named(programs: Programs, names: list[str]) -> Path:
    """A star whose root only relays, and whose node i says that the unknown xi is i."""
    folder = programs.new_folder()
    nodes: list[dict[str, str]] = [{"name": names[0]}]
    for i, name in enumerate(names[1:], 1):
        file = f"$rows: {i}.CSV"
        (folder / file).write_text(f"x{i},b\n1,{i}\n")
        nodes.append({"name": name, "parent": names[0], "equations": file})
    (folder / "network.yaml").write_text(yaml.safe_dump({"version": 1, "nodes": nodes}))
    return folder / "network.yaml"


# Dialled and joining nodes, each below each: a name, its parent, and whether it joins.
MIXED = [
    ("hub", None, False),
    ("site", "hub", True),
    ("Board 1", "site", True),
    ("wired", "site", False),
    ("east", "hub", False),
    ("remote", "east", True),
]


def write_mixed(programs: Programs) -> Path:
    """MIXED, whose node i says that the unknown xi is i."""
    folder = programs.new_folder()
    nodes = []
    for i, (name, parent, joins) in enumerate(MIXED):
        (folder / f"{i}.csv").write_text(f"x{i},b\n1,{i}\n")
        node = {"name": name, "parent": parent, "joins": joins, "equations": f"{i}.csv"}
        nodes.append({key: value for key, value in node.items() if value})
    (folder / "network.yaml").write_text(yaml.safe_dump({"version": 1, "nodes": nodes}))
    return folder / "network.yaml"


def bulky_rows(unknown: str, value: int, packed_bytes: int) -> str:
    """Rows that give the unknown this value. Their random ids make gzip's about so large."""
    ids = random.Random(1)
    rows = [f"r{ids.randbytes(50).hex()},1,{value}\n" for _ in range(packed_bytes // 59)]
    return f"id,{unknown},b\n" + "".join(rows)
