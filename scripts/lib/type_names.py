#!/usr/bin/python3
"""Checks that no two C++ files define a type of the same name.

The linker would merge their inline members without a word, which is undefined behaviour. This
relies on clang-format, which indents nothing for a namespace and names it where it ends.
"""

import re
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

DEFINITION = re.compile(r"(?:class|struct|union|enum(?: class)?) (\w+)(?: final)? [:{]")
OPENING = re.compile(r"namespace ([\w:]*) ?\{")


def public_types(source: str) -> Iterator[str]:
    namespaces: list[str] = []
    for line in source.splitlines():
        if opening := OPENING.match(line):
            namespaces.append(opening[1])
        elif line.startswith("}  // namespace"):
            namespaces.pop()
        elif (definition := DEFINITION.match(line)) and "" not in namespaces:
            yield "::".join([*namespaces, definition[1]])


def faults(files: list[Path]) -> Iterator[str]:
    places = defaultdict(list)
    for file in files:
        for name in set(public_types(file.read_text())):
            places[name].append(str(file))
    for name, where in places.items():
        if len(where) > 1:
            yield f"{name} is defined in {' and '.join(where)}; rename one"


if __name__ == "__main__":
    sys.exit("\n".join(sorted(faults([Path(name) for name in sys.argv[1:] if name != "--"]))) or 0)
