"""The check that no two files define a type of one name."""

import subprocess
import sys
from pathlib import Path

import pytest

CHECKER = Path(__file__).resolve().parents[2] / "scripts/lib/type_names.py"


@pytest.mark.parametrize(
    ("other", "clashes"),
    [
        ("class Row : public Base {", True),
        ("namespace {\n}  // namespace\nenum class Row { kOne };", True),
        ("namespace {\nclass Row {\n}  // namespace", False),
        ("namespace inner {\nclass Row {\n}  // namespace inner", False),
        ("class Row;\nclass Table {\n  struct Row {", False),
    ],
)
def test_a_second_definition(tmp_path: Path, other: str, clashes: bool) -> None:
    for name, text in ("a.h", "struct Row {"), ("b.cc", other):
        (tmp_path / name).write_text(f"namespace ours {{\n{text}\n}}  // namespace ours\n")
    words = [sys.executable, CHECKER, "a.h", "b.cc"]
    result = subprocess.run(words, cwd=tmp_path, capture_output=True, text=True)
    fault = "ours::Row is defined in a.h and b.cc; rename one\n"
    assert (result.returncode, result.stderr) == ((1, fault) if clashes else (0, ""))
