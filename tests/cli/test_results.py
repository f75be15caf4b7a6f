"""What a solve prints and writes."""

import csv

import numpy as np
import pytest
import yaml

from harness.networks import chain, star
from harness.programs import BIN, Programs
from harness.reference import read_vector

SYSTEM = star([[3, 1], [1, -7]], [1, 2])


@pytest.mark.parametrize("scale", [1, 1j])
@pytest.mark.parametrize("name", ["x.csv", "x.mtx"])
def test_out_has_every_bit_and_continues_a_solve(
    programs: Programs, name: str, scale: complex
) -> None:
    nodes = star([[3, 1], [1, -7]], [1, 2 * scale])
    options = {"method": "kaczmarz", "tolerance": 0}
    half = programs.solve_nodes(nodes, max_rounds=3, out=name, **options)
    assert ("x_imag" in half) == (scale == 1j)
    if name.endswith(".mtx"):
        assert read_vector(programs.folder / name).tolist() == half.x.tolist()
    rest = programs.solve_nodes(nodes, max_rounds=3, x0=name, out=name, **options)
    assert rest.x.tolist() == programs.solve_nodes(nodes, max_rounds=6, **options).x.tolist()


def test_history_has_every_round(programs: Programs) -> None:
    result = programs.solve_nodes(SYSTEM, method="kaczmarz", history="history.csv")
    with (programs.folder / "history.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert [int(row["round"]) for row in rows] == list(range(1, result["rounds"] + 1))
    assert (np.diff([int(row["bytes"]) for row in rows]) > 0).all()
    assert float(rows[-1]["residual_norm"]) == result["residual_norm"]


def test_summary_points_at_the_sensor_that_disagrees(programs: Programs) -> None:
    network = programs.write(star([[1], [1], [1], [1]], [5, 5, 9, 5]))
    text = programs.succeed("solve", network, "--local", "--method", "kaczmarz")
    assert "not the least-squares fit" in text
    [marked] = [line for line in text.splitlines() if "fits worst" in line]
    assert marked.split()[1:4] == ["n3", "1", "3"]


def test_daemon_warnings_are_passed_on(programs: Programs) -> None:
    network = programs.write(chain([[1], [2]], [1, 2]))
    (network.parent / "n1.csv").write_text("1,b\n2,2\n3,\n")
    result = programs.solve(network, local=True)
    assert result.converged() == pytest.approx([1])
    assert result.stderr.startswith(f"warning: node 'n1': {network.parent}/n1.csv:3: ")


def test_names_stay_text(programs: Programs) -> None:
    node, unknown = "$(true) <b> {} 北", '=1+1 "é" {}'
    with (programs.folder / "--a b.csv").open("w", encoding="utf-8") as file:
        csv.writer(file).writerows([[unknown, "b"], [2, 6]])
    nodes = [{"name": node, "equations": "--a b.csv"}]
    (programs.folder / "network.yaml").write_text(yaml.safe_dump({"version": 1, "nodes": nodes}))

    result = programs.solve("network.yaml", local=True)
    assert (result["nodes"][0]["name"], result["unknowns"]) == (node, [unknown])
    text = programs.succeed("solve", "network.yaml", "--local")
    assert node in text
    assert unknown in text


@pytest.mark.parametrize("option", ["--out", "--history"])
def test_output_may_not_replace_equations(programs: Programs, option: str) -> None:
    equations = programs.write(SYSTEM).with_name("n1.csv")
    before = equations.read_bytes()
    finished = programs.run(
        "solve", equations.with_name("network.yaml"), "--local", option, equations
    )
    assert finished.code == 2
    assert equations.read_bytes() == before


@pytest.mark.parametrize("option", ["--out", "--history"])
def test_unwritable_file_is_refused_before_the_solve(programs: Programs, option: str) -> None:
    finished = programs.run("solve", programs.write(SYSTEM), "--local", option, "absent/x.csv")
    assert (finished.code, finished.stdout) == (1, "")
    assert "absent/x.csv" in finished.stderr


@pytest.mark.parametrize("redirection", [">/dev/full", ">&-"])
def test_lost_output_fails_but_keeps_the_file(programs: Programs, redirection: str) -> None:
    command = [BIN / "treesolve", "solve", programs.write(chain([[2]], [6])), "--local"]
    finished = programs.run("-c", f'"$@" --out x.mtx {redirection}', "sh", *command, program="sh")
    assert finished.code == 1
    assert "standard output" in finished.stderr
    assert read_vector(programs.folder / "x.mtx") == pytest.approx([3])


def test_names_that_differ_slightly_between_nodes_get_a_warning(programs: Programs) -> None:
    (programs.folder / "a.csv").write_text("flow_a,b\n1,2\n")
    (programs.folder / "b.csv").write_text("Flow A,b\n1,3\n")
    network = programs.folder / "network.yaml"
    network.write_text(
        "version: 1\nnodes: [{name: a, equations: a.csv}, {name: b, parent: a, equations: b.csv}]"
    )
    result = programs.solve(network, local=True)
    assert sorted(result.converged()) == pytest.approx([2, 3])
    assert all(words in result.stderr for words in ("'flow_a'", "'Flow A'", "differ only in"))
