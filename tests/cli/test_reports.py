"""The pages of plots, read back with an XML parser that forgives nothing."""

import re
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
import yaml

from harness.networks import star
from harness.programs import Programs

NAMES = ["<script>alert(1)</script>", '"><img src=x>', "&amp; {} -->"]


def read_page(path: Path) -> ElementTree.Element:
    """Also checks that the page can neither run nor fetch anything."""
    text = path.read_text()
    page = ElementTree.fromstring(text)
    for element in page.iter():
        assert element.tag not in ("script", "img", "link", "iframe")
        assert not {"src", "href"} & set(element.attrib)
    assert "url(" not in text
    assert not re.search(r"(?<![a-z])(nan|inf)(?![a-z])", text)
    return page


def figures(page: ElementTree.Element) -> dict[str, str]:
    """The text in each drawing, by its heading."""
    return {
        figure.findtext("h2", ""): " ".join(next(figure.iter("svg")).itertext())
        for figure in page.iter("figure")
    }


def test_solve_draws_each_residual_and_the_convergence(programs: Programs) -> None:
    result = programs.solve(programs.example("paper8"), local=True, omega=1.5, report="r.html")
    drawn = figures(read_page(programs.folder / "r.html"))
    assert set(drawn) == {"Convergence", "Network"}
    assert "estimated error" in drawn["Convergence"]
    for node in result["nodes"]:
        tip = f"{node['name']}, residual {node['residual_norm']:.3g}, {node['bytes'] / 1e3:.3g} kB"
        assert tip in drawn["Network"]


def test_a_direct_solve_leads_with_its_verdict(programs: Programs) -> None:
    nodes = star([[1]] * 4, [5, 5, 9, 5])
    for node in nodes:
        node.sigma = np.full(len(node.b), 0.1)
    programs.solve_nodes(nodes, report="r.html")
    page = read_page(programs.folder / "r.html")
    headings = [e.text or "" for e in page.iter() if e.tag in ("h2", "summary")]
    assert re.fullmatch("The reading 'n3:.*' looks wrong", headings[0])
    assert headings[1:3] == ["Estimates", "Worst rows"]
    assert set(figures(page)) == {"Network"}


def test_a_lost_node_stays_in_the_tree(programs: Programs) -> None:
    cluster = programs.deploy(programs.write(star([[1]] * 3, [5, 5, 5])))
    cluster.daemons["n2"].close()
    programs.solve(cluster.network, grace=0, exclude="n3", report="r.html")
    page = read_page(programs.folder / "r.html")
    assert "1 node is lost" in page.findtext(".//h2", "")
    assert "n2, lost" in figures(page)["Network"]
    assert "n3, excluded" in figures(page)["Network"]


def test_noisy_solve_draws_the_floor_and_the_bound(programs: Programs) -> None:
    network = programs.example("paper3")
    result = programs.solve(network, local=True, pool_error=1e-4, report="r.html")
    drawn = figures(read_page(programs.folder / "r.html"))["Noise floor"]
    assert f"floor {result['noise_floor']:.3g}" in drawn
    assert f"paper's bound {result['noise_bound']:.3g}" in drawn


def test_analysis_draws_the_radius(programs: Programs) -> None:
    result = programs.analyze(programs.example("paper3"), local=True, omega=0.5, report="r.html")
    drawn = figures(read_page(programs.folder / "r.html"))
    assert set(drawn) == {"Radius against ω", "Rounds against ω", "Network"}
    assert f"best, {result['omega_opt']:.5g}" in drawn["Radius against ω"]
    assert f"limit, {result['omega_limit']:.5g}" in drawn["Radius against ω"]
    assert "node2, weight 0.5" in drawn["Network"]


@pytest.mark.parametrize("command", ["solve", "analyze"])
def test_names_stay_text(programs: Programs, command: str) -> None:
    (programs.folder / "rows.csv").write_text("<script>,b\n1,2\n")
    nodes = [{"name": NAMES[0]}]
    nodes += [{"name": name, "parent": NAMES[0], "equations": "rows.csv"} for name in NAMES[1:]]
    (programs.folder / "<script>.yaml").write_text(yaml.safe_dump({"version": 1, "nodes": nodes}))
    assert NAMES[0] in programs.succeed(command, "<script>.yaml", "--local", "--report", "r.html")

    page = read_page(programs.folder / "r.html")
    cells = {cell.text for cell in page.iter("td")}
    assert set(NAMES) <= cells
    assert ("<script>" in cells) == (command == "solve")
    assert all(name in figures(page)["Network"] for name in NAMES)
    assert page.findtext("head/title", "").endswith("<script>.yaml")


@pytest.mark.parametrize("command", ["solve", "analyze"])
def test_unwritable_report_is_refused_before_any_round(programs: Programs, command: str) -> None:
    network = programs.example("paper3")
    finished = programs.run(command, network, "--local", "--report", "absent/r.html")
    assert (finished.code, finished.stdout) == (1, "")
    assert "absent/r.html" in finished.stderr
