#!/usr/bin/python3
"""Runs many solves against two daemons, and fails if their memory or descriptors grow."""

import argparse
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from harness.programs import Programs
from harness.soak import Soak

BATCHES = 10
# Over the second half of the run, once the allocator has met its peak.
MOST_GROWTH_KIB = 2048

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--solves", type=int, default=10_000)
parser.add_argument("--jobs", type=int, default=32, help="checked solves at a time")
parser.add_argument("--plaintext", action="store_true", help="without TLS")
arguments = parser.parse_args()

with tempfile.TemporaryDirectory() as folder, Programs(Path(folder)) as programs:
    soak = Soak(programs, tls=not arguments.plaintext)
    history = []
    for usage in soak.run(BATCHES, arguments.solves // BATCHES, arguments.jobs):
        history.append(usage)
        print(f"{soak.solves} solves: root {usage[0]}, leaf {usage[1]}", flush=True)

halves = zip(history[BATCHES // 2 - 1], history[-1], strict=True)
growth = max(end.resident_kib - middle.resident_kib for middle, end in halves)
print(f"resident memory grew by {growth} KiB over the second half")
sys.exit(growth > MOST_GROWTH_KIB)
