"""Distributed Kaczmarz on real systems."""

import pytest

from harness.oracle import relative_error
from harness.programs import Programs
from harness.reference import read_vector, reference


@pytest.mark.parametrize("name", ["crosshole", "grid118", "well1850"])
def test_block_updates_reach_the_answer(programs: Programs, name: str) -> None:
    system = reference(name)
    network = programs.split(system / "A.mtx", system / "b_exact.mtx")
    local = programs.solve(network, local=True, method="kaczmarz", update="block")
    assert relative_error(local.converged(), read_vector(system / "x.mtx")) < 1e-6
    assert local["answer"] == "exact"

    remote = programs.deploy(network).network
    for file in network.parent.iterdir():
        file.unlink()
    deployed = programs.solve(remote, method="kaczmarz", update="block")
    assert deployed.converged().tolist() == local["x"]
    assert deployed["rounds"] == local["rounds"]
