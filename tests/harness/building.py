"""Runs build tools, and builds programs against the installed CMake package."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest

from harness.programs import BIN, ROOT

BUILD = BIN.parent


def run(*words: object) -> str:
    """Runs a build tool, which may take longer than any test is allowed to wait."""
    done = subprocess.run(list(map(str, words)), capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def write_stubs(folder: Path, name: str) -> Path:
    """Python's gRPC modules for one of today's .proto files."""
    words = [f"-I{ROOT / 'proto'}", f"--python_out={folder}", f"--grpc_out={folder}"]
    plugin = f"--plugin=protoc-gen-grpc={shutil.which('grpc_python_plugin')}"
    run("protoc", *words, plugin, f"treesolve/v1/{name}.proto")
    return folder


def install_package(prefix: Path) -> None:
    if not (BUILD / "CMakeCache.txt").exists():
        pytest.skip("the programs under test are not in a build folder")
    run("cmake", "--install", BUILD, "--component", "dev", "--prefix", prefix)


def build_against(prefix: Path, source: Path, out: Path) -> None:
    cache = (BUILD / "CMakeCache.txt").read_text()
    settings = {
        "CXX_COMPILER": re.findall(r"^CMAKE_CXX_COMPILER:\w+=(.*)", cache, re.M)[0],
        "CXX_FLAGS": "-Wall -Wextra -Wpedantic -Werror",
        "CXX_STANDARD": 17,
        "PREFIX_PATH": prefix,
    }
    words = [f"-DCMAKE_{name}={value}" for name, value in settings.items()]
    run("cmake", "-S", source, "-B", out, *words)
    run("cmake", "--build", out)
