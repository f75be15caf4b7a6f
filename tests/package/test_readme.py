"""The README's examples, as they stand there."""

import os
import re
import sys
from pathlib import Path

from pytest import approx

from harness.programs import BIN, ROOT, Programs


def blocks(heading: str) -> list[str]:
    section = (ROOT / "README.md").read_text().split(f"\n## {heading}\n")[1].split("\n## ")[0]
    return re.findall(r"^```\w*\n(.*?)^```", section, re.DOTALL | re.MULTILINE)


def test_the_spreadsheet_gives_the_output_that_is_shown(programs: Programs) -> None:
    commands, shown = blocks("Reconcile a spreadsheet")
    environment = os.environ | {"PATH": f"{BIN}:{os.environ['PATH']}"}
    printed = programs.succeed("-ec", commands, program=Path("bash"), env=environment)
    assert set(shown.splitlines()) - set(printed.splitlines()) == {"..."}


def test_the_python(programs: Programs) -> None:
    printed = programs.succeed("-Bc", blocks("Use it from Python")[1], program=Path(sys.executable))
    # The misfit of 0.1 is shared by three rows, so chi-square is 1/3 on one degree of freedom.
    expected = [1 + 0.1 / 3, 2 + 0.1 / 3, *[0.1 * (2 / 3) ** 0.5] * 2, 0.56370286]
    assert list(map(float, re.findall(r"[\d.]+", printed))) == approx(expected)
