"""Finding a faulty sensor, and leaving it out."""

from pathlib import Path

import grpc
import numpy as np
import pytest
import yaml
from pytest import approx

from harness.live import Chain, Watch, values
from harness.programs import Programs
from harness.protocol import SERVICE, pb
from harness.reference import read_vector, reference

# x is 2. One meter is far off, and nothing checks the only one that sees y.
METERS = {
    "east": "id,x,b,sigma\nm1,1,2.1,0.1\nm2,1,1.9,0.1\n",
    "west": "id,x,y,b,sigma\nm1,1,,2,0.1\n=bad,1,,6,0.1\nlone,1,1,5,0.1\n",
}


@pytest.fixture
def chain(programs: Programs) -> Chain:
    return Chain(programs, METERS)


def test_the_faulty_row_and_the_unchecked_one_are_named(chain: Chain) -> None:
    suspects = chain.programs.solve(chain.network)["suspects"]
    score = 3 / 0.1 / np.sqrt(3 / 4)
    worst = {"node": "west", "id": "=bad", "residual": approx(3), "score": approx(score)}
    assert suspects["rows"][0] == worst
    assert suspects["unchecked"] == [{"node": "west", "id": "lone"}]
    text = chain.programs.succeed("solve", chain.network)
    assert "'west:=bad' is 34.6 standard deviations off" in text
    assert "'west:lone': no other row could show an error there" in text


@pytest.mark.parametrize("method", ["auto", "cgls"])
@pytest.mark.parametrize("item", ["west:=bad", "=bad"])
def test_excluding_a_row(chain: Chain, method: str, item: str) -> None:
    result = chain.programs.solve(chain.network, exclude=item, method=method)
    assert result.converged() == approx([2, 3])
    assert result["excluded"] == [{"node": "west", "id": "=bad"}]
    assert chain.solve()["x"] == approx(3)


def test_an_excluded_node_need_not_be_up(chain: Chain) -> None:
    chain.kill("east")
    result = chain.programs.solve(chain.network, exclude="east,west:m1", on_loss="fail")
    assert result.converged() == approx([6, -1])
    assert result["missing"] == []
    assert {"node": "east", "id": None} in result["excluded"]


@pytest.mark.parametrize(
    ("items", "cause"),
    [
        ("m1", "both 'east' and 'west' have a row 'm1'; write NODE:ID"),
        ("east:lone", "node 'east' has no row 'lone'"),
        ("north", "no node or row is named 'north'"),
        ("east,north", "no node or row is named 'north'"),
        ("east,west", "leaves no node"),
    ],
)
def test_a_mistake_in_exclude_is_refused(chain: Chain, items: str, cause: str) -> None:
    finished = chain.programs.run("solve", chain.network, "--exclude", items)
    assert finished.code == 2
    assert cause in finished.stderr


def test_a_watch_keeps_its_exclusions(chain: Chain) -> None:
    watch = Watch(chain.programs, chain.network, exclude="=bad")
    watch.next()
    chain.push("west", "id,b\n=bad,100\nm1,5\n")
    assert values(watch.next())["x"] == approx(3)
    chain.programs.succeed("push", chain.addresses["west"], "--remove", "=bad")
    result = watch.next()
    assert values(result)["x"] == approx(3)
    assert "no node or row is named '=bad'" in result["warnings"][0]


def in_row_order(network: Path) -> list[dict[str, str]]:
    nodes = yaml.safe_load(network.read_text())["nodes"]

    def below(parent: str | None) -> list[dict[str, str]]:
        children = [node for node in nodes if node.get("parent") == parent]
        return [node for child in children for node in [child, *below(child["name"])]]

    return below(None)


def test_every_bad_reading_in_a_power_grid_is_ranked_first(programs: Programs) -> None:
    system = reference("grid118")
    readings = iter(read_vector(system / "b.mtx"))
    network = programs.deploy(programs.split(system / "A.mtx", system / "b.mtx")).network
    watch = Watch(programs, network)
    clean = watch.next()
    assert clean["suspects"]["rows"][0]["score"] < clean["suspects"]["threshold"]
    assert clean["suspects"]["unchecked_count"] == 1
    rows = {node["name"]: node["rows"] for node in clean["nodes"]}

    missed = []
    for node in in_row_order(network):
        with grpc.insecure_channel(node["address"], [("grpc.enable_http_proxy", 0)]) as channel:
            update = channel.unary_unary(f"/{SERVICE}/Update", pb.UpdateRequest.SerializeToString)
            for number in range(1, rows[node["name"]] + 1):
                row, reading = {"node": node["name"], "id": str(number)}, next(readings)
                update(pb.UpdateRequest(rows=[{"id": row["id"], "reading": reading + 50 * 0.01}]))
                if not row.items() <= watch.next()["suspects"]["rows"][0].items():
                    missed.append(row)
                update(pb.UpdateRequest(rows=[{"id": row["id"], "reading": reading}]))
                watch.next()
    assert missed == clean["suspects"]["unchecked"]
