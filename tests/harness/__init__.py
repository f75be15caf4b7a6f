"""What the process tests and the benchmarks share: programs, networks and the NumPy oracle."""

import sys
from pathlib import Path

# The cluster, its proxies and its processes are those of the Python package.
sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "python"))
