"""A test of your own, for pytest: the flow is still known when one of its meters is lost."""

from pathlib import Path

import pytest

from treesolve.testing import Cluster

NETWORK = """
version: 1
nodes:
  - {name: gateway}
  - {name: north, parent: gateway, equations: north.csv}
  - {name: south, parent: gateway, equations: south.csv}
"""


def test_the_flow_survives_the_loss_of_a_node(tmp_path: Path) -> None:
    (tmp_path / "network.yaml").write_text(NETWORK)
    (tmp_path / "north.csv").write_text("flow,b,sigma\n1,7.2,0.1\n")
    (tmp_path / "south.csv").write_text("flow,b,sigma\n1,7.4,0.1\n")
    with Cluster(tmp_path / "network.yaml") as cluster:
        cluster.kill("north")
        result = cluster.solve(grace=0.5)
        assert result.missing == ["north"]
        assert result.x == pytest.approx([7.4])

        cluster.restart("north")
        assert cluster.solve().x == pytest.approx([7.3])
