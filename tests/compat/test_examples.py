"""A release's examples, unchanged, against what is installed today."""

import os
import sys
from pathlib import Path

import numpy as np
from pytest import approx

from compat.releases import Release
from harness import oracle
from harness.building import build_against, install_package, write_stubs
from harness.networks import draw, read_entries, star
from harness.programs import Programs


def test_the_cpp_examples(release: Release, programs: Programs) -> None:
    prefix, out = programs.new_folder(), programs.new_folder()
    install_package(prefix)
    build_against(prefix, release.extract(programs.folder, "examples") / "examples", out)

    node = programs.start("127.0.0.1:0", program=out / "embed_node")
    network = programs.describe([{"name": "meters", "address": node.await_line("listening on ")}])
    assert programs.succeed(network, program=out / "run_solve") == "flow_a = 2\nflow_b = 1\n"
    assert programs.solve(network).converged() == approx([2, 1])


def test_the_python_leaf(release: Release, programs: Programs) -> None:
    stubs = write_stubs(programs.new_folder(), "node")
    script = release.extract(programs.folder, "examples") / "examples/python/leaf.py"

    rng = np.random.default_rng(1)
    nodes = star(draw(rng, 2, 3), draw(rng, 2))
    files = programs.write(nodes)
    environment = os.environ | {"PYTHONPATH": str(stubs)}
    rows = files.with_name("n2.csv")
    leaf = programs.start("-B", script, 0, rows, program=Path(sys.executable), env=environment)
    entries = read_entries(programs.deploy(files).network)
    entries[-1]["address"] = leaf.await_line("listening on ")
    result = programs.solve(programs.describe(entries))
    assert result["method"] == "kaczmarz"
    assert oracle.relative_error(result.converged(), oracle.least_squares(nodes)) < 1e-7
