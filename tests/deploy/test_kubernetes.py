"""What `treesolve kubernetes` writes. No cluster runs here."""

import base64
import gzip
import re
from pathlib import Path
from typing import Any

import pytest
import yaml

from deploy.projects import AWKWARD_NAMES, bulky_rows, write_mixed, write_named
from harness.programs import Programs


class Manifests:
    def __init__(self, programs: Programs, network: Path, *words: object) -> None:
        self.folder = programs.folder / "site"
        self.said = programs.succeed("kubernetes", network, "--out", self.folder, *words)
        self.kustomization = yaml.safe_load((self.folder / "kustomization.yaml").read_text())
        self.objects = [
            item
            for name in self.kustomization["resources"]
            for item in yaml.safe_load_all((self.folder / name).read_text())
        ]

    def all(self, kind: str) -> dict[str, Any]:
        """By the name of the node."""
        return {
            item["metadata"]["annotations"]["treesolve/name"]: item
            for item in self.objects
            if item["kind"] == kind
        }

    def pod(self, party: str) -> Any:
        return (self.all("StatefulSet") | self.all("Deployment"))[party]["spec"]["template"]["spec"]

    def variable(self, node: str, name: str) -> str | None:
        variables = {v["name"]: v["value"] for v in self.pod(node)["containers"][0]["env"]}
        return variables.get(f"TREESOLVE_NODE_{name}")

    def files(self, party: str) -> dict[str, bytes]:
        """What its ConfigMap puts in /data."""
        maps = [v["configMap"]["name"] for v in self.pod(party)["volumes"] if "configMap" in v]
        return {
            f"/data/{Path(file).name}": (self.folder / file).read_bytes()
            for generator in self.kustomization["configMapGenerator"]
            if generator["name"] in maps
            for file in generator["files"]
        }

    def secret(self, party: str, file: str) -> bytes:
        return base64.b64decode(self.all("Secret")[party]["data"][file], validate=True)

    def calls(self, rules: str, direction: str) -> set[tuple[str, str]]:
        """Each policy's party, with each party that those rules name."""
        policies = self.all("NetworkPolicy")
        parties = {policy["metadata"]["name"]: party for party, policy in policies.items()}
        return {
            (party, parties[name])
            for party, policy in policies.items()
            for rule in policy["spec"][rules]
            if {port["port"] for port in rule["ports"]} != {53}
            for name in rule[direction][0]["podSelector"]["matchExpressions"][0]["values"]
        }


def test_each_node_has_only_its_own_rows_and_key(programs: Programs) -> None:
    site = Manifests(programs, write_named(programs, AWKWARD_NAMES))
    nodes = yaml.safe_load(site.files("coordinator")["/data/network.yaml"])["nodes"]
    assert [node["name"] for node in nodes] == list(site.all("StatefulSet")) == AWKWARD_NAMES
    for i, node in enumerate(nodes):
        name = site.all("Service")[node["name"]]["metadata"]["name"]
        assert re.fullmatch(r"[a-z][a-z0-9-]{0,50}[a-z0-9]", name)
        assert node["address"] == f"{name}:7400"
        rows = {path: gzip.decompress(data) for path, data in site.files(node["name"]).items()}
        path = site.variable(node["name"], "EQUATIONS")
        assert rows == ({path: f"x{i},b\n1,{i}\n".encode()} if i else {})
    keys = {site.secret(party, "tls.key") for party in site.all("Secret")}
    assert len(keys) == len(AWKWARD_NAMES) + 1
    assert (site.folder / "certs/ca.key").read_bytes() not in keys
    assert all(
        set(s["data"]) == {"ca.crt", "tls.crt", "tls.key"} for s in site.all("Secret").values()
    )
    assert (site.folder / "secrets.yaml").stat().st_mode & 0o777 == 0o600


def test_a_name_that_is_anothers_simplified_name_stays_distinct(programs: Programs) -> None:
    first = Manifests(programs, write_named(programs, ["hub", "A b"]))
    taken = first.all("Service")["A b"]["metadata"]["name"].removeprefix("treesolve-")
    second = Manifests(programs, write_named(programs, ["hub", "A b", taken]))
    assert len({service["metadata"]["name"] for service in second.all("Service").values()}) == 4


def test_joining_nodes_dial_their_ancestors(programs: Programs) -> None:
    site = Manifests(programs, write_mixed(programs))
    assert site.variable("Board 1", "JOIN") == "treesolve-site:7400,treesolve-hub:7400"
    assert site.variable("Board 1", "LISTEN") == "127.0.0.1:7400"
    assert site.variable("site", "LISTEN") == "0.0.0.0:7400"
    assert site.variable("wired", "JOIN") is None
    assert set(site.all("Service")) == {"coordinator", "hub", "site", "wired", "east"}


def test_the_policies_allow_the_edges_and_adoption_alone(programs: Programs) -> None:
    site = Manifests(programs, write_mixed(programs))
    callees = {
        "coordinator": ["hub", "site", "wired", "east"],
        "hub": ["wired", "east"],
        "site": ["hub", "wired"],
        "Board 1": ["site", "hub"],
        "wired": ["east"],  # In the root's place.
        "remote": ["east", "hub"],
    }
    calls = {(caller, callee) for caller in callees for callee in callees[caller]}
    assert site.calls("egress", "to") == calls
    assert site.calls("ingress", "from") == {(callee, caller) for caller, callee in calls}


def test_pins_and_the_namespace_stay_text(programs: Programs) -> None:
    network = write_named(programs, ["hub", "a=b, c"])
    pins = "a=b\\, c=1.5,coordinator=no"
    site = Manifests(programs, network, "--namespace", "7", "--pin", pins)
    assert site.kustomization["namespace"] == "7"
    assert site.pod("a=b, c")["nodeSelector"] == {"kubernetes.io/hostname": "1.5"}
    assert site.pod("coordinator")["nodeSelector"] == {"kubernetes.io/hostname": "no"}
    assert "nodeSelector" not in site.pod("hub")


def test_files_are_compressed_once(programs: Programs) -> None:
    matrix = gzip.compress(b"%%MatrixMarket matrix array real general\n1 1\n2\n")
    rhs = b"%%MatrixMarket matrix array real general\r\n1 1\r\n6\r\n"
    (programs.folder / "A.mtx.gz").write_bytes(matrix)
    (programs.folder / "b.mtx").write_bytes(rhs)
    network = programs.folder / "network.yaml"
    network.write_text("version: 1\nnodes: [{name: one, equations: A.mtx.gz, rhs: b.mtx}]\n")
    site = Manifests(programs, network)
    assert site.files("one")[site.variable("one", "EQUATIONS")] == matrix
    assert gzip.decompress(site.files("one")[site.variable("one", "RHS")]) == rhs


def test_large_equations_go_by_upload_and_new_ones_to_a_new_place(programs: Programs) -> None:
    network = write_named(programs, ["hub", "big"])
    places = set()
    for value in (1, 2):
        next(network.parent.glob("*.CSV")).write_text(bulky_rows("x1", value, 300_000))
        site = Manifests(programs, network)
        assert site.files("big") == {}
        assert "site/upload\n" in site.said
        assert "node 'big' are too large" in site.said
        places.add(site.variable("big", "EQUATIONS"))
    assert len(places) == 2


def test_a_second_run_renews_and_keeps_the_authority_and_edits(programs: Programs) -> None:
    network = write_named(programs, ["hub", "leaf"])
    before = Manifests(programs, network)
    custom = before.folder / "custom/kustomization.yaml"
    custom.write_text("mine")
    after = Manifests(programs, network)
    assert after.secret("leaf", "ca.crt") == before.secret("leaf", "ca.crt")
    assert after.secret("leaf", "tls.crt") != before.secret("leaf", "tls.crt")

    workloads = after.folder / "workloads.yaml"
    workloads.write_text("edited")
    finished = programs.run("kubernetes", network, "--out", after.folder)
    assert (finished.code, workloads.read_text()) == (2, "edited")
    assert "--force" in finished.stderr
    assert Manifests(programs, network, "--force").all("Deployment")
    assert custom.read_text() == "mine"


@pytest.mark.parametrize(
    ("names", "words", "cause"),
    [
        (["hub", "coordinator"], [], "node 'coordinator' would share"),
        (["hub"], ["--namespace", "Plant"], "--namespace: 'Plant'"),
        (["hub"], ["--pin", "hub"], "is not NODE=HOSTNAME"),
        (["hub"], ["--pin", "hub=a,hub=b"], "pinned twice"),
        (["hub"], ["--pin", "north=a"], "no node 'north'"),
        (["hub"], ["--pin", "hub=" + "a" * 64], "kubernetes.io/hostname"),
        (["hub"], ["--image", "two words"], "--image"),
        ([f"{'<' * 200}{i}" for i in range(120)], [], "use fewer nodes or shorter names"),
    ],
)
def test_a_mistake_writes_nothing(
    programs: Programs, names: list[str], words: list[str], cause: str
) -> None:
    finished = programs.run("kubernetes", write_named(programs, names), "--out", "site", *words)
    assert finished.code == 2
    assert cause in finished.stderr
    assert not (programs.folder / "site").exists()
