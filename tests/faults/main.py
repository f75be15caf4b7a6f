"""Solves under seeded schedules of faults, and checks each result against a dense solve.

It starts the daemons itself, on loopback, and never dials the addresses in a network file.
"""

import argparse
import os
import statistics
import sys
import time
from collections import Counter, defaultdict
from concurrent.futures import ProcessPoolExecutor, as_completed
from pathlib import Path

from faults.campaign import BATCH, Record, run_batch
from faults.model import CannotRun
from faults.schedule import FITS, KINDS, METHODS
from faults.verdict import RIGHT, WRONG


def _parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="tests/faults/run", description=__doc__)
    add = parser.add_argument
    add("network", nargs="?", type=Path, help="a network.yaml (default: random networks)")
    add("--schedules", type=int, default=56, metavar="N", help="how many (default 56)")
    add("--first", type=int, default=0, metavar="N", help="the number of the first (default 0)")
    add("--seed", type=int, default=1, help="(default 1)")
    add("--jobs", type=int, default=4, metavar="N", help="schedules at once (default 4)")
    add("--max-rounds", type=int, default=5000, metavar="N", help="for each solve (default 5000)")
    options = parser.parse_args()
    if min(options.schedules, options.jobs) < 1 or min(options.first, options.seed) < 0:
        parser.error("--schedules and --jobs start at 1, and --first and --seed at 0")
    if options.network and not options.network.is_file():
        parser.error(f"{options.network} is not a file")
    return options


def _print_report(records: list[Record]) -> None:
    counts = Counter((record.verdict, record.method) for record in records)
    columns = METHODS + FITS
    print("| outcome |", " | ".join(columns), "| all |\n|", "--- |" * (len(columns) + 2))
    for verdict in RIGHT + WRONG:
        row = [counts[verdict, method] for method in columns]
        print(f"| {verdict} |", " | ".join(map(str, [*row, sum(row)])), "|")
    struck = Counter(kind for record in records for kind in record.struck)
    print("\nFaults that struck:", ", ".join(f"{struck[kind]} {kind}" for kind in KINDS))
    watches = [record.results for record in records if record.schedule.watches]
    print(f"Watches: {len(watches)}, with {sum(watches)} results")
    print("Schedules with joining nodes:", sum(record.has_joining for record in records))

    timings = defaultdict(list)
    for record in records:
        for name, seconds in record.seconds.items():
            timings[name].append(seconds)
    print("\n| seconds | cases | median | longest |\n|", "--- |" * 4)
    for name, values in sorted(timings.items()):
        print(f"| {name} | {len(values)} | {statistics.median(values):.2f} | {max(values):.2f} |")


def main() -> int:
    options = _parse()
    first, end = options.first, options.first + options.schedules
    starts = range(first - first % BATCH, end, BATCH)
    batches = [range(max(start, first), min(start + BATCH, end)) for start in starts]
    settings = options.seed, options.network and options.network.resolve(), options.max_rounds
    began = time.monotonic()
    records: list[Record] = []
    pool = ProcessPoolExecutor(options.jobs)
    try:
        for done in as_completed(pool.submit(run_batch, batch, *settings) for batch in batches):
            for record in done.result():
                records.append(record)
                if record.verdict in [*WRONG, "stopped, saying so"]:
                    head = f"schedule {record.number}, {record.method}: {record.verdict}"
                    print(head, record.schedule, record.evidence, sep="\n", file=sys.stderr)
            print(f"{len(records)} of {options.schedules}", file=sys.stderr)
    except CannotRun as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    finally:
        pool.shutdown(cancel_futures=True)
    _print_report(records)
    print(f"\n{time.monotonic() - began:.0f} s, at a load average of {os.getloadavg()[1]:.1f}")
    return int(any(record.verdict in WRONG for record in records))


if __name__ == "__main__":
    sys.exit(main())
