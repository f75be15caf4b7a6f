"""`treesolve example` and `treesolve demo`."""

import os
import re
import subprocess

import pytest

from harness.programs import BIN, Programs


@pytest.mark.parametrize("name", ["paper3", "paper8", "sensors", "tomography"])
def test_demo_reaches_the_known_answer(programs: Programs, name: str) -> None:
    scratch = programs.new_folder()
    text = programs.succeed("demo", name, env=os.environ | {"TMPDIR": str(scratch)})
    assert "└─ " in text
    assert "digits right" in text
    errors = dict(re.findall(r"^(\S+) +converged .* (\S+)$", text, re.MULTILINE))
    assert list(errors) == ["kaczmarz", "kaczmarz-cg", "cgls", "qr"]
    assert max(map(float, errors.values())) < 1e-6
    assert list(scratch.iterdir()) == []


@pytest.mark.parametrize("folder", ["net", "it's $HOME; a\\b", "-dash", "new\nline's \x1b[31m\\"])
def test_suggested_command_runs_as_printed(programs: Programs, folder: str) -> None:
    command = programs.succeed("example", "sensors", f"--out={folder}").splitlines()[-1]
    assert "\x1b" not in command
    environment = os.environ | {"PATH": f"{BIN}:{os.environ['PATH']}"}
    text = programs.succeed(
        "-c", command, program="bash", env=environment, stdin=subprocess.DEVNULL
    )
    assert "converged" in text
