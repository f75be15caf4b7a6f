"""The package as it lies in the clone, with today's programs and stubs."""

import pytest

import treesolve
from harness.building import write_stubs
from harness.programs import ROOT


@pytest.fixture(scope="session", autouse=True)
def _stubs(tmp_path_factory: pytest.TempPathFactory) -> None:
    out = write_stubs(tmp_path_factory.mktemp("stubs"), "coordinator")
    treesolve.__path__.append(str(out / "treesolve"))


@pytest.fixture(autouse=True)
def _path(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("PYTHONPATH", str(ROOT / "python"))
