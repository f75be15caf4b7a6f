#!/usr/bin/python3
"""Runs clang-tidy on each folder's sources as one translation unit.

Nearly all of clang-tidy's time goes into library headers, so reading them once for a folder is
several times faster than once for a file.
"""

import argparse
import json
import re
import shlex
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / "build"
INCLUDE = re.compile(r'^#include "(.+)"$', re.MULTILINE)
COMPILE_ERROR = re.compile(r"^(.+?):\d+:\d+: error: .*\[clang-diagnostic-error\]$", re.MULTILINE)


@dataclass(frozen=True)
class Unit:
    """Sources of one folder that are compiled with the same flags."""

    sources: list[Path]
    flags: tuple[str, ...]


def parsing_flags(command: str) -> tuple[str, ...]:
    """Keeps the part of a compile command that decides how the source is read."""
    words = iter(shlex.split(command))
    flags: list[str] = []
    for word in words:
        if word == "-isystem":
            flags += [word, next(words)]
        elif word.startswith(("-I", "-D", "-std=")):
            flags.append(word)
    return tuple(flags)


def sources_of(compiled: Path) -> list[Path]:
    """The build joins most folders' sources too, in a file that CMake writes."""
    if compiled.parent.name != "Unity":
        return [compiled.resolve()]
    return [Path(name).resolve() for name in INCLUDE.findall(compiled.read_text())]


def find_units(files: list[Path]) -> list[Unit]:
    """A header is checked through the sources of its folder."""
    wanted = set(files)
    header_folders = {file.parent for file in files if file.suffix == ".h"}
    groups: dict[tuple[Path, tuple[str, ...]], list[Path]] = defaultdict(list)
    for entry in json.loads((BUILD / "compile_commands.json").read_text()):
        for source in sources_of(Path(entry["file"])):
            if source in wanted or source.parent in header_folders:
                groups[source.parent, parsing_flags(entry["command"])].append(source)
    units = [Unit(sorted(set(sources)), flags) for (_, flags), sources in groups.items()]
    return sorted(units, key=lambda unit: -len(unit.sources))


def run_tidy(unit: Unit) -> subprocess.CompletedProcess[str]:
    ours = "|".join(re.escape(path.name) for path in ROOT.iterdir() if path != BUILD)
    with tempfile.NamedTemporaryFile("w", suffix=".cc") as joined:
        joined.writelines(f'#include "{source}"\n' for source in unit.sources)
        joined.flush()
        options = [
            f"--config-file={ROOT / '.clang-tidy'}",
            f"--header-filter=^{re.escape(str(ROOT))}/({ours})/",
        ]
        return subprocess.run(
            ["clang-tidy", "--quiet", *options, joined.name, "--", "-w", *unit.flags],
            capture_output=True,
            text=True,
            check=False,
        )


def findings(unit: Unit) -> str:
    """What clang-tidy has to say, which is nothing for clean code."""
    result = run_tidy(unit)
    if result.returncode == 0:
        return ""
    broken = {Path(name).resolve() for name in COMPILE_ERROR.findall(result.stdout)}
    if not broken or len(unit.sources) == 1:
        return result.stdout or result.stderr or f"clang-tidy failed on {unit.sources[0].parent}\n"
    # Two files may use the same private name, so those that clash are checked apart.
    apart = [source for source in unit.sources[1:] if source in broken]
    apart = apart or unit.sources[len(unit.sources) // 2 :]
    rest = [source for source in unit.sources if source not in apart]
    return findings(Unit(rest, unit.flags)) + findings(Unit(apart, unit.flags))


def check(unit: Unit) -> bool:
    start = time.monotonic()
    found = findings(unit)
    folder = unit.sources[0].parent.relative_to(ROOT)
    print(f"{found}{folder}: {len(unit.sources)} in {time.monotonic() - start:.0f} s", flush=True)
    return not found


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("files", type=Path, nargs="+")
    arguments = parser.parse_args()

    files = [file.resolve() for file in arguments.files]
    units = find_units(files)
    compiled = {source for unit in units for source in unit.sources}
    for file in files:
        if file.suffix == ".cc" and file not in compiled:
            print(f"{file.relative_to(ROOT)}: skipped, as the default build leaves it out")
    with ThreadPoolExecutor(arguments.jobs) as pool:
        return 0 if all(list(pool.map(check, units))) else 1


if __name__ == "__main__":
    sys.exit(main())
