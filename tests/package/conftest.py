"""The package as it lies in the clone, with today's programs and stubs."""

import shutil
import subprocess

import pytest

import treesolve
from harness.programs import ROOT


@pytest.fixture(scope="session", autouse=True)
def _stubs(tmp_path_factory: pytest.TempPathFactory) -> None:
    out = tmp_path_factory.mktemp("stubs")
    words = [f"-I{ROOT / 'proto'}", f"--python_out={out}", f"--grpc_out={out}"]
    plugin = f"--plugin=protoc-gen-grpc={shutil.which('grpc_python_plugin')}"
    subprocess.run(["protoc", *words, plugin, "treesolve/v1/coordinator.proto"], check=True)
    treesolve.__path__.append(str(out / "treesolve"))


@pytest.fixture(autouse=True)
def _path(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("PYTHONPATH", str(ROOT / "python"))
