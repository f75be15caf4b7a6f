"""The image, the packages and Compose projects, on real containers. See tests/deploy/run."""

import json
import os
import re
import signal
import subprocess
import time
import uuid
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import pytest

from deploy.projects import AWKWARD_NAMES, MIXED, write_mixed, write_named
from harness.browser import Browser
from harness.programs import BIN, ROOT, Programs
from harness.tangles import write_tangle

IMAGE = os.environ.get("TREESOLVE_IMAGE", "")
pytestmark = pytest.mark.skipif(not IMAGE, reason="needs the image that tests/deploy/run makes")


def output(*words: object, **options: Any) -> str:
    finished = subprocess.run(
        [str(word) for word in words],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=600,
        check=False,
        **options,
    )
    assert finished.returncode == 0, finished.stdout + finished.stderr
    return finished.stdout


def eventually(condition: Callable[[], bool]) -> None:
    deadline = time.monotonic() + 300
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.2)


class Compose:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        has_plugin = subprocess.run(["docker", "compose", "version"], capture_output=True)
        self._program = ["docker", "compose"] if has_plugin.returncode == 0 else ["docker-compose"]
        self._name = f"treesolve-test-{uuid.uuid4().hex[:8]}"

    def __call__(self, *words: object) -> str:
        return output(*self._program, "--project-name", self._name, *words, cwd=self.folder)

    def up(self, *words: object) -> list[str]:
        """Returns the containers, once all are healthy."""
        self("up", "-d", *words)
        containers = self("ps", "-q").split()
        health = ["docker", "inspect", "--format", "{{.State.Health.Status}}", *containers]
        eventually(lambda: set(output(*health).split()) == {"healthy"})
        return containers

    def treesolve(self, *words: object) -> str:
        return self("exec", "-T", "coordinator", "treesolve", *words, "--tls", "/tls")

    def x(self) -> dict[str, float]:
        result = json.loads(self.treesolve("solve", "/data/network.yaml", "--json"))
        return dict(zip(result["unknowns"], result["x"], strict=True))


@pytest.fixture
def compose(programs: Programs) -> Iterator[Compose]:
    project = Compose(programs.folder / "project")
    yield project
    project("down", "--volumes")


@pytest.fixture(scope="module", autouse=True)
def embedding() -> Iterator[str]:
    """A container that runs tests/deploy/embed. It works while the other tests wait for theirs."""
    (package,) = BIN.parent.glob("packages/treesolve-dev_*.deb")
    mounts = {
        package: "/treesolve-dev.deb",
        ROOT / "examples": "/examples",
        ROOT / "tests/deploy/embed": "/embed",
    }
    volumes = [f"--volume={source}:{target}:ro" for source, target in mounts.items()]
    base = os.environ["TREESOLVE_BASE"]
    container = output("docker", "run", "--detach", *volumes, base, "/embed").strip()
    yield container
    output("docker", "rm", "--force", container)


def test_awkward_names(programs: Programs, compose: Compose) -> None:
    network = write_named(programs, AWKWARD_NAMES)
    programs.succeed("compose", network, "--out", compose.folder, "--image", IMAGE)
    containers = compose.up()
    assert len(containers) == len(AWKWARD_NAMES) + 1
    assert compose.x() == pytest.approx({f"x{i}": i for i in range(1, len(AWKWARD_NAMES))})
    assert int(output("docker", "exec", containers[0], "id", "-u")) != 0


def test_readings_change_and_outlive_their_containers(programs: Programs, compose: Compose) -> None:
    network = write_named(programs, ["hub", "pushed", "edited"])
    programs.succeed("compose", network, "--out", compose.folder, "--image", IMAGE)
    compose.up()
    (compose.folder / "results/new.csv").write_text("id,x3,b\nmore,1,30\n")
    compose.treesolve("push", "pushed:7400", "new.csv")
    draft = compose.folder / "data/edited/draft"
    draft.write_text("x2,b\n1,20\n")
    draft.rename(draft.with_name("equations.csv"))
    changed = pytest.approx({"x1": 1, "x2": 20, "x3": 30})
    eventually(lambda: compose.x() == changed)
    compose.up("--force-recreate")
    assert compose.x() == changed


def test_joining_nodes_are_served_and_adopted(programs: Programs, compose: Compose) -> None:
    programs.succeed("compose", write_mixed(programs), "--out", compose.folder, "--image", IMAGE)
    compose.up()

    def answers(code: int, x: dict[str, int]) -> bool:
        solve = "treesolve solve /data/network.yaml --tls /tls --json; echo $?"
        *text, ended = compose("exec", "-T", "coordinator", "sh", "-c", solve).splitlines()
        if int(ended) != code:
            return False
        result = json.loads("".join(text))
        return dict(zip(result["unknowns"], result["x"], strict=True)) == pytest.approx(x)

    x = {f"x{i}": i for i in range(len(MIXED))}
    eventually(lambda: answers(0, x))
    compose("stop", "site")
    del x["x1"]
    eventually(lambda: answers(4, x))


def test_the_image_runs_the_demo_and_is_not_root() -> None:
    run = ["docker", "run", "--rm", "--network", "none", IMAGE]
    output(*run, "treesolve", "demo", "paper3")
    assert output(*run, "id", "-un") == "treesolve\n"


def test_a_daemon_keeps_within_its_containers_memory(programs: Programs) -> None:
    """The factors would take some hundreds of megabytes. The coordinator is outside the limit."""
    folder, unknowns = programs.new_folder(), 12_000
    write_tangle(folder, unknowns)
    (folder / "network.yaml").write_text(
        "version: 1\nnodes:\n- {name: board, address: '127.0.0.1:7400'}\n"
    )
    run = ["docker", "run", "--user", f"{os.getuid()}", "--volume", f"{folder}:/data:ro"]
    daemon = output(
        *(*run, "--detach", "--network", "none", "--memory", "64m", "--memory-swap", "64m", IMAGE),
        *("treesolve-node", "--listen", "127.0.0.1:7400"),
        *("--equations", "/data/a.mtx", "--rhs", "/data/b.mtx"),
    ).strip()
    try:
        eventually(lambda: "listening on" in output("docker", "logs", daemon))
        solve = [*run, "--rm", "--network", f"container:{daemon}", IMAGE]
        solve += ["treesolve", "solve", "/data/network.yaml", "--json"]
        refused = subprocess.run([*solve, "--method", "qr"], capture_output=True, text=True)
        assert re.search("'board'.* 64M that its container or cgroup allows", refused.stderr)
        x = json.loads(output(*solve))["x"]
        assert x == pytest.approx(list(range(1, unknowns + 1)), abs=0.1)
        state = json.loads(output("docker", "inspect", "--format", "{{json .State}}", daemon))
        assert (state["Running"], state["OOMKilled"]) == (True, False)
    finally:
        output("docker", "rm", "--force", daemon)


def test_the_health_check_fails_without_a_daemon() -> None:
    check = output("docker", "inspect", "--format", "{{json .Config.Healthcheck.Test}}", IMAGE)
    run = ["docker", "run", "--rm", "--network", "none", "--env", "TREESOLVE_NODE_INSECURE=true"]
    assert subprocess.run([*run, IMAGE, *json.loads(check)[1:]], check=False).returncode == 1


def test_the_nodes_package_leaves_out_the_coordinator() -> None:
    (package,) = BIN.parent.glob("packages/treesolve-node_*.deb")
    depends = output("dpkg-deb", "--field", package, "Depends")
    assert "libgrpc++" in depends
    assert "treesolve" not in depends
    contents = output("dpkg-deb", "--contents", package)
    assert re.findall(r"/usr/bin/(.+)", contents) == ["treesolve-node"]


def test_the_examples_build_against_the_dev_package_alone(embedding: str) -> None:
    assert output("docker", "wait", embedding) == "0\n", output("docker", "logs", embedding)
    assert output("docker", "logs", embedding).endswith("\nflow_a = 2\nflow_b = 1\n")


def test_the_live_example_names_the_meter_that_goes_bad(programs: Programs) -> None:
    script = programs.start(
        "--image",
        IMAGE,
        program=ROOT / "deploy/live/run",
        env=os.environ | {"TREESOLVE_PAGE_PORT": ""},
    )
    try:
        url = script.await_line("The page is at ")
        with Browser() as browser:
            browser.open(url)
            browser.await_text("#verdict", "The reading 'north:north_meter' looks wrong")
    finally:
        script.signal(signal.SIGTERM)
        finished = script.wait()
    assert finished.code == 143, finished.stderr
    assert f"treesolve-live-{script.pid}" not in output("docker", "ps", "--all")
