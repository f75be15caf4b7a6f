"""Certificates from either release serve a tree of both."""

import pytest

from harness.networks import read_entries
from harness.programs import Programs

NAMES = ["north.example.com", "10.0.0.1", "south.example.com"]


@pytest.mark.parametrize("is_issuer_old", [False, True])
def test_a_mixed_chain_under_tls(programs: Programs, old: Programs, is_issuer_old: bool) -> None:
    rows, certs = programs.folder / "rows.csv", programs.folder / "certs"
    rows.write_text("x,b\n1,2\n")
    nodes = [{"name": name, "equations": str(rows)} for name in NAMES]
    for node, parent in zip(nodes[1:], NAMES, strict=False):
        node["parent"] = parent
    files = programs.describe(nodes)
    (old if is_issuer_old else programs).succeed("certs", files, "--out", certs)
    callers = dict(zip(NAMES, ["coordinator", *NAMES], strict=False))
    own = {name: ["--tls", certs / name, "--allow", callers[name]] for name in NAMES}
    hosts = dict(zip(NAMES, (old, programs, old), strict=True))
    network = programs.deploy(files, own_flags=own, hosts=hosts).network
    for coordinator in old, programs:
        result = coordinator.solve(network, tls=certs / "coordinator")
        assert result.converged() == pytest.approx([2])

    nodes = read_entries(network)
    nodes[0]["name"] = nodes[1]["parent"] = "east.example.com"
    refused = old.run("solve", programs.describe(nodes), "--tls", certs / "coordinator")
    assert "is for 'north.example.com', not 'east.example.com'" in refused.stderr
