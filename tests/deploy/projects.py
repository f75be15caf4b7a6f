"""A network whose names are as awkward as they can be."""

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
