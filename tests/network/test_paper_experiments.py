"""The quick form of bench/paper/run, which checks the paper's closed forms itself."""

import sys
from pathlib import Path

from harness.programs import ROOT, Programs


def test_every_table_is_printed(programs: Programs) -> None:
    script = ROOT / "bench/paper/experiments.py"
    printed = programs.succeed("-B", script, "--draws", 1, program=Path(sys.executable))
    assert "| π/3 | standard | 1.0718 (1.0718) | 0.0718 (0.0718) |" in printed
    assert printed.count("| error after 10 |") == 12
    assert "| 5 | 5.0000 | 0.0000 | 10.0000 |" in printed
