"""The pods at work, on a real kubelet. See tests/deploy/kubernetes."""

import json
import os
from collections.abc import Iterator
from pathlib import Path

import pytest

from deploy import machine
from deploy.cluster import Cluster
from deploy.projects import AWKWARD_NAMES, MIXED, bulky_rows, write_mixed, write_named
from harness.programs import Programs

pytestmark = pytest.mark.skipif(not machine.CGROUP, reason="needs tests/deploy/kubernetes --image")


@pytest.fixture(scope="module")
def cluster(tmp_path_factory: pytest.TempPathFactory) -> Iterator[Cluster]:
    with Cluster(tmp_path_factory.mktemp("cluster")) as running:
        machine.isolate(running)
        running.start_control_plane()
        machine.start_machine(running)
        yield running


class Site:
    def __init__(self, programs: Programs, cluster: Cluster, namespace: str) -> None:
        self.programs, self.cluster, self.namespace = programs, cluster, namespace
        self.folder = programs.folder / "site"
        cluster.restricted_namespace(namespace)

    def apply(self, network: Path, *words: object) -> None:
        words += ("--namespace", self.namespace, "--image", os.environ["TREESOLVE_IMAGE"])
        self.programs.succeed("kubernetes", network, "--out", self.folder, *words)
        self.cluster.apply(self.folder)
        machine.publish_services(self.cluster, self.namespace)
        self.cluster.succeed("sh", self.folder / "upload")

    def kubectl(self, *words: object, text: str = "") -> str:
        return self.cluster.succeed("kubectl", "-n", self.namespace, *words, text=text)

    def await_answer(self, x: dict[str, float], status: str = "converged") -> None:
        solve = ["kubectl", "-n", self.namespace, "exec", "deploy/treesolve-coordinator", "--"]
        solve += ["treesolve", "solve", "/data/network.yaml", "--tls", "/tls", "--json"]

        def is_right() -> bool:
            finished = self.cluster.run(*solve)
            print(finished.stdout[:200], finished.stderr[:300])
            result = json.loads(finished.stdout or "{}")
            got = dict(zip(result.get("unknowns", []), result.get("x", []), strict=True))
            return result.get("status") == status and got == pytest.approx(x)

        self.cluster.eventually(is_right)

    def assert_no_restarts(self) -> None:
        for name, pod in self.cluster.get(self.namespace, "pods").items():
            assert pod["status"]["containerStatuses"][0]["restartCount"] == 0, name


def test_awkward_names(programs: Programs, cluster: Cluster) -> None:
    site = Site(programs, cluster, "awkward")
    names = [*AWKWARD_NAMES, "node"]
    site.apply(write_named(programs, names))
    site.await_answer({f"x{i}": i for i in range(1, len(names))})
    site.assert_no_restarts()
    site.kubectl("delete", "-k", site.folder)


def test_equations_arrive_change_and_outlive_their_pods(
    programs: Programs, cluster: Cluster
) -> None:
    site = Site(programs, cluster, "changes")
    network = write_named(programs, ["hub", "pushed", "edited", "big"])
    edited, big = (network.parent / f"$rows: {i}.CSV" for i in (2, 3))
    big.write_text(bulky_rows("x3", 3, 1_200_000))
    site.apply(network, "--pin", f"big={machine.NAME}")
    site.await_answer({"x1": 1, "x2": 2, "x3": 3})

    push = "cat >new.csv && treesolve push treesolve-pushed:7400 new.csv --tls /tls"
    rows = "id,x4,b\nmore,1,40\n"
    site.kubectl("exec", "-i", "deploy/treesolve-coordinator", "--", "sh", "-c", push, text=rows)
    site.kubectl("delete", "pod", "treesolve-pushed-0")
    before = cluster.get("changes", "pods")["treesolve-edited-0"]["metadata"]["uid"]
    edited.write_text("x2,b\n1,20\n")
    big.write_text(bulky_rows("x3", 30, 1_200_000))
    site.apply(network, "--pin", f"big={machine.NAME}")
    site.await_answer({"x1": 1, "x2": 20, "x3": 30, "x4": 40})
    for pod in ("treesolve-edited-0", "deploy/treesolve-coordinator"):
        cluster.eventually(lambda pod=pod: "took the new certificate" in site.kubectl("logs", pod))
    assert cluster.get("changes", "pods")["treesolve-edited-0"]["metadata"]["uid"] == before
    site.assert_no_restarts()

    site.apply(network, "--pin", f"big={machine.NAME},edited=elsewhere")
    site.await_answer({"x1": 1, "x3": 30, "x4": 40}, "partial")
    site.kubectl("delete", "-k", site.folder)


def test_joining_nodes_are_served_and_adopted(programs: Programs, cluster: Cluster) -> None:
    site = Site(programs, cluster, "mixed")
    site.apply(write_mixed(programs))
    x = {f"x{i}": float(i) for i in range(len(MIXED))}
    site.await_answer(x)
    site.kubectl("scale", "statefulset/treesolve-site", "--replicas=0")
    del x["x1"]
    site.await_answer(x, "partial")
