"""`cmake --install`, and the systemd unit that it writes."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

from harness.programs import BIN, ROOT, Programs

UNIT = "lib/systemd/system/treesolve-node.service"


def install(component: str, prefix: Path | str, destination: Path | str = "") -> None:
    subprocess.run(
        ["cmake", "--install", BIN.parent, "--component", component, "--prefix", prefix],
        env=os.environ | {"DESTDIR": str(destination)},
        check=True,
    )


def test_installed_programs_run_the_demo(programs: Programs) -> None:
    prefix = programs.folder / "my prefix"
    install("node", prefix)
    assert [file.name for file in (prefix / "bin").iterdir()] == ["treesolve-node"]
    protos = [file.relative_to(ROOT) for file in ROOT.glob("proto/**/*.proto")]
    assert protos
    assert all((prefix / "share/treesolve" / file).exists() for file in protos)
    install("coordinator", prefix)
    programs.succeed("demo", "paper3", program=prefix / "bin/treesolve")


@pytest.mark.parametrize(("prefix", "etc"), [("/usr", "/etc"), ("/opt/tree", "/opt/tree/etc")])
def test_the_unit_names_a_configuration_file_that_keeps_its_edits(
    tmp_path: Path, prefix: str, etc: str
) -> None:
    install("node", prefix, tmp_path)
    command = f'ExecStart="{prefix}/bin/treesolve-node" --config "{etc}/treesolve/node.toml"'
    assert command in Path(f"{tmp_path}{prefix}", UNIT).read_text()
    settings = Path(f"{tmp_path}{etc}/treesolve/node.toml")
    assert f'tls = "{etc}/treesolve/tls"' in settings.read_text()
    settings.write_text("edited")
    install("node", prefix, tmp_path)
    assert settings.read_text() == "edited"


@pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="systemd is not installed")
def test_the_unit_is_valid_and_hardened(tmp_path: Path) -> None:
    install("node", tmp_path)
    verify = ["systemd-analyze", "verify", tmp_path / UNIT]
    finished = subprocess.run(verify, capture_output=True, text=True, check=False)
    assert finished.returncode == 0, finished.stderr
    assert "treesolve-node.service" not in finished.stderr
    # The threshold is in tenths, on a scale from 0 to 10.
    security = ["systemd-analyze", "security", "--offline=true", "--threshold=13", tmp_path / UNIT]
    subprocess.run(security, check=True)
