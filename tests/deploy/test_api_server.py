"""The manifests on a real API server and its controllers. See tests/deploy/kubernetes."""

import base64
import gzip
import re
from collections.abc import Iterator
from pathlib import Path

import pytest

from deploy.cluster import TOOLS, Cluster
from deploy.projects import AWKWARD_NAMES, MIXED, bulky_rows, write_mixed, write_named
from harness.programs import Programs

pytestmark = pytest.mark.skipif(not TOOLS, reason="needs what tests/deploy/kubernetes installs")


@pytest.fixture(scope="module")
def cluster(tmp_path_factory: pytest.TempPathFactory) -> Iterator[Cluster]:
    with Cluster(tmp_path_factory.mktemp("cluster")) as running:
        running.start_control_plane()
        yield running


def prepare(programs: Programs, cluster: Cluster, network: Path, namespace: str) -> Path:
    cluster.restricted_namespace(namespace)
    programs.succeed("kubernetes", network, "--out", "site", "--namespace", namespace)
    return programs.folder / "site"


def test_every_pod_is_admitted(programs: Programs, cluster: Cluster) -> None:
    network = write_named(programs, AWKWARD_NAMES)
    rows = bulky_rows("x1", 1, 178_000)
    (network.parent / "$rows: 1.CSV").write_text(rows)
    (network.parent / "$rows: 2.CSV").write_text(bulky_rows("x2", 2, 1_200_000))
    site = prepare(programs, cluster, network, "awkward")
    cluster.apply(site)
    cluster.eventually(lambda: len(cluster.get("awkward", "pods")) == len(AWKWARD_NAMES) + 1)

    names = {
        item["metadata"]["annotations"]["treesolve/name"]: name
        for name, item in cluster.get("awkward", "statefulsets").items()
    }
    assert sorted(names) == sorted(AWKWARD_NAMES)
    maps = cluster.get("awkward", "configmaps")
    packed = base64.b64decode(maps[names[AWKWARD_NAMES[1]]]["binaryData"]["equations.csv.gz"])
    assert gzip.decompress(packed).decode() == rows
    assert len(packed) > 170_000, "this should be about the largest that a ConfigMap gets"
    assert names[AWKWARD_NAMES[2]] not in maps

    programs.succeed("kubernetes", network, "--out", site, "--namespace", "awkward")
    assert "secret/treesolve-north configured" in cluster.apply(site)


def test_the_examples_of_changes_apply(programs: Programs, cluster: Cluster) -> None:
    site = prepare(programs, cluster, write_mixed(programs), "custom")
    custom = site / "custom/kustomization.yaml"
    custom.write_text(re.sub(r"(?m)^#  ", "  ", custom.read_text()))
    cluster.apply(site)
    cluster.eventually(lambda: len(cluster.get("custom", "pods")) == len(MIXED) + 1)
    (container,) = cluster.get("custom", "pods")["treesolve-remote-0"]["spec"]["containers"]
    assert container["resources"]["limits"]["memory"] == "4Gi"
    assert {"name": "TREESOLVE_NODE_METRICS", "value": "0.0.0.0:9400"} in container["env"]
    policy = cluster.get("custom", "networkpolicies")["treesolve-remote"]["spec"]
    assert [rule["ports"][0]["port"] for rule in policy["ingress"]] == [9400]
    assert [rule["ports"][0]["port"] for rule in policy["egress"]] == [53, 7400, 8883]


def test_a_pod_that_is_not_restricted_is_refused(programs: Programs, cluster: Cluster) -> None:
    site = prepare(programs, cluster, write_named(programs, ["hub", "leaf"]), "spoiled")
    workloads = site / "workloads.yaml"
    workloads.write_text(workloads.read_text().replace("Escalation: false", "Escalation: true"))
    with pytest.raises(AssertionError, match="would violate PodSecurity"):
        cluster.apply(site)
    cluster.eventually(lambda: "violates PodSecurity" in str(cluster.get("spoiled", "events")))
    assert cluster.get("spoiled", "pods") == {}
