"""Help, and mistakes on the command line."""

import os
import re
import shutil

import pytest

from harness.programs import BIN, ROOT, Programs

COMMANDS = [
    *("demo", "example", "split", "tree", "certs", "compose", "kubernetes"),
    *("up", "status", "solve", "analyze", "push", "serve"),
]


def test_version(programs: Programs) -> None:
    assert re.fullmatch(r"treesolve \d+\.\d+\.\d+\n", programs.succeed("--version"))


def test_help_lists_the_commands(programs: Programs) -> None:
    section = programs.succeed("--help").split("Commands:\n")[1].split("\n\n")[0]
    assert re.findall(r"^  (\w+)", section, re.MULTILINE) == COMMANDS


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_examples_and_the_manual_has_every_option(
    programs: Programs, command: str
) -> None:
    text = programs.succeed(command, "--help")
    assert f"Examples:\n  treesolve {command}" in text
    manual = (ROOT / "docs/commands.md").read_text().split(f"\n## {command}\n")[1].split("\n## ")[0]
    if command == "serve":
        manual += (ROOT / "docs/commands.md").read_text().split("\n## solve\n")[1].split("\n## ")[0]
    for option in re.findall(r"^  (--[\w-]+)", text, re.MULTILINE):
        assert option in manual


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("", "no command"),
        ("slove", "'slove' is not one of"),
        ("solve", "NETWORK is required"),
        ("solve absent.yaml", "absent.yaml"),
        ("solve .", "is a folder; name the network's file, as in ./network.yaml"),
        ("solve NET --locale", "there is no option --locale; did you mean '--local'?"),
        ("solve NET --colour=red", "there is no option --colour; see 'treesolve solve --help'"),
        ("solve NET --omega", "--omega needs a value: W|auto"),
        ("solve NET --omega 1 --omega 2", "--omega"),
        ("solve NET --omega 1,5", "--omega: '1,5'"),
        ("solve NET --omega nan", "--omega: 'nan'"),
        ("solve NET --omega 0", "omega"),
        ("solve NET --tolerance -1", "tolerance"),
        ("solve NET --max-rounds 2.5", "--max-rounds: '2.5'"),
        ("solve NET --max-rounds -1", "max-rounds"),
        ("solve NET --timeout 0", "--timeout"),
        ("solve NET --method lsqr", "kaczmarz-cg"),
        ("solve NET --update all", "rows, block"),
        ("solve NET --lower 2 --upper 1", "lower"),
        ("solve NET --method qr --omega 1.5", "omega"),
        ("solve NET --method kaczmarz --std-errors", "std-errors"),
        ("solve NET --x0 absent.csv", "absent.csv"),
        ("solve NET --out x.txt", "x.txt"),
        ("solve NET --out x.csv --history ./x.csv", "--history"),
        ("solve NET --history h.csv --report h.csv", "--report"),
        ("solve NET --report NET", "--report"),
        ("solve NET --wire q4", "f64, f32, q16, q8"),
        ("solve NET --pool-error 1 --error-model white", "sphere, gaussian, bias"),
        ("solve NET --error-model bias", "--error-model describes injected errors"),
        ("solve NET --error-nodes node1", "--error-nodes describes injected errors"),
        ("solve NET --seed 1", "--seed describes injected errors"),
        ("analyze NET --omega -1", "--omega"),
        ("analyze NET --omega auto", "--omega"),
        ("analyze NET --tolerance 1", "--tolerance"),
        ("analyze NET --report NET", "--report"),
        ("example absent --out net", "sensors"),
        ("example sensors", "--out"),
        ("demo absent", "sensors"),
        ("split A.mtx b.mtx --nodes 2 --fanout 1 --out net", ".mtx"),
    ],
)
def test_mistake(programs: Programs, line: str, cause: str) -> None:
    network = programs.example("paper3")
    words = [network if word == "NET" else word for word in line.split()]
    finished = programs.run(*words)
    assert (finished.code, finished.stdout) == (2, "")
    assert finished.stderr.startswith("error: ")
    assert cause in finished.stderr


def test_daemon_program_is_sought_on_the_path(programs: Programs) -> None:
    alone = shutil.copy(BIN / "treesolve", programs.new_folder())
    words = ["solve", programs.example("paper3"), "--local"]
    finished = programs.run(*words, program=alone, env=os.environ | {"PATH": "/nowhere"})
    assert finished.code == 1
    assert "cannot find treesolve-node" in finished.stderr
    programs.succeed(*words, program=alone, env=os.environ | {"PATH": f"/nowhere:{BIN}"})
