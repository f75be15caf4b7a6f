"""Runs treesolve beside its peers and at scale, and prints the tables of docs/benchmarks.md."""

import argparse
import os
import signal
from pathlib import Path

import comparison
import scale
import streaming
import watching

import package
from harness.programs import DATA

SECTIONS = {
    "loopback": comparison.loopback,
    "delay": comparison.delay,
    "live": watching.live,
    "stream": streaming.stream,
    "python": package.python,
    "readings": scale.readings,
    "unknowns": scale.unknowns,
    "growth": scale.growth,
    "daemons": scale.daemons,
}


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="bench/peers/run",
        description=__doc__,
        formatter_class=argparse.ArgumentDefaultsHelpFormatter,
    )
    add = parser.add_argument
    add("sections", nargs="*", default=list(SECTIONS), metavar="SECTION", help="what to run")
    add("--data", type=Path, default=DATA, help="the folder of reference systems")
    systems = ["well1850", "illc1033", "grid1354", "grid9241"]
    add("--systems", nargs="+", default=systems, metavar="NAME", help="for loopback")
    add("--ranks", type=int, nargs="+", default=[1, 2], metavar="N", help="PETSc gets the best")
    add("--repeats", type=int, default=3, metavar="N", help="for loopback, delay and live")
    add("--seconds", type=int, default=60, metavar="N", help="for stream")
    add("--row-entries", type=int, nargs="+", default=[2, 10], metavar="N", help="for readings")
    options = parser.parse_args()

    if unknown := [name for name in options.sections if name not in SECTIONS]:
        parser.error(f"there is no section {unknown[0]}; choose from {', '.join(SECTIONS)}")
    if min(options.repeats, options.seconds, *options.ranks, *options.row_entries) < 1:
        parser.error("--repeats, --seconds, --ranks and --row-entries must be at least 1")
    if max(options.row_entries) > 200:
        parser.error("--row-entries can be at most 200, which is dense")
    needs = {
        "loopback": options.systems,
        "delay": comparison.DELAYED_SYSTEMS,
        "live": [watching.SYSTEM],
        "stream": [streaming.SYSTEM],
        "python": [package.SYSTEM],
    }
    for section in options.sections:
        for name in needs.get(section, ()):
            if not (options.data / name).is_dir():
                parser.error(f"{section} needs {options.data / name}; see --data")
    return options


def main() -> None:
    options = parse_options()
    # Unwinding removes the generated files, which can take gigabytes.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    print(f"{os.cpu_count()} cores, with a load average of {os.getloadavg()[0]:.1f} at the start.")
    for name in options.sections:
        SECTIONS[name](options)


if __name__ == "__main__":
    main()
