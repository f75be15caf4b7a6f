"""Finding and running the two programs."""

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Collection
from pathlib import Path
from typing import NamedTuple, NoReturn

from treesolve.errors import Failure, error_of


def find(name: str) -> Path:
    """In TREESOLVE_BIN if that is set, or else the wheel's own, or else on the PATH."""
    folder = Path(os.environ.get("TREESOLVE_BIN") or Path(__file__).with_name("bin"))
    if found := shutil.which(folder / name) or shutil.which(name):
        return Path(found)
    raise Failure(f"cannot find {name}; set TREESOLVE_BIN to the folder that holds it")


def flags(**options: object) -> list[str]:
    """Turns max_rounds=3 into --max-rounds=3 and json=True into --json. Skips None and False."""
    named = {"--" + name.replace("_", "-"): value for name, value in options.items()}
    return [
        flag if value is True else f"{flag}={value}"
        for flag, value in named.items()
        if value is not None and value is not False
    ]


class Output(NamedTuple):
    text: str
    warnings: list[str]


def run(*words: object, stdin: str | None = None, codes: Collection[int] = (0,)) -> Output:
    """Runs treesolve to its end.

    Without `stdin`, its standard input stays open for as long as this call lasts, so that
    --exit-with-stdin ends it however this process ends.
    """
    reading, writing = os.pipe()
    try:
        # In a group of its own, it leaves Ctrl-C to Python, which then kills it.
        finished = subprocess.run(
            [find("treesolve"), *map(str, words)],
            stdin=reading if stdin is None else None,
            input=stdin,
            capture_output=True,
            encoding="utf-8",
            process_group=0,
            check=False,
        )
    finally:
        os.close(reading)
        os.close(writing)
    if finished.returncode not in codes:
        raise error_of(finished.returncode, finished.stderr)
    return Output(finished.stdout, re.findall("^warning: (.*)", finished.stderr, re.MULTILINE))


def _become(name: str) -> NoReturn:
    program = Path(__file__).with_name("bin") / name
    os.execv(program, [name, *sys.argv[1:]])


def coordinator_main() -> NoReturn:
    _become("treesolve")


def node_main() -> NoReturn:
    _become("treesolve-node")
