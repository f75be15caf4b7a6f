"""Finding and running the two programs."""

import os
import shutil
import subprocess
import sys
from collections.abc import Collection
from pathlib import Path
from typing import NoReturn

from treesolve.errors import Failure, error_of


def find(name: str) -> Path:
    """In TREESOLVE_BIN if that is set, or else the wheel's own, or else on the PATH."""
    folder = Path(os.environ.get("TREESOLVE_BIN") or Path(__file__).with_name("bin"))
    if found := shutil.which(folder / name) or shutil.which(name):
        return Path(found)
    raise Failure(f"cannot find {name}; set TREESOLVE_BIN to the folder that holds it")


def run(*words: object, stdin: str | None = None, codes: Collection[int] = (0,)) -> str:
    """Runs treesolve to its end, and returns its output.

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
    return finished.stdout


def _become(name: str) -> NoReturn:
    program = Path(__file__).with_name("bin") / name
    os.execv(program, [name, *sys.argv[1:]])


def coordinator_main() -> NoReturn:
    _become("treesolve")


def node_main() -> NoReturn:
    _become("treesolve-node")
