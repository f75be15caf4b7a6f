"""Narrow numbers on the wire."""

import numpy as np
import pytest

from harness.networks import draw, random_tree
from harness.oracle import relative_error
from harness.programs import Programs
from harness.reference import read_vector, reference


@pytest.mark.parametrize("is_complex", [False, True])
def test_a_unique_solution_loses_no_accuracy(programs: Programs, is_complex: bool) -> None:
    rng = np.random.default_rng(1)
    a, x = draw(rng, 160, 40, is_complex=is_complex), draw(rng, 40, is_complex=is_complex)
    network = programs.deploy(programs.write(random_tree(rng, a, a @ x, 4))).network
    bytes_a_round = []
    for wire in ("f64", "f32", "q16", "q8"):
        result = programs.solve(network, method="kaczmarz", wire=wire, tolerance=1e-10)
        assert relative_error(result.converged(), x) <= 1e-10
        assert result["warnings"] == []
        assert (result.get("bytes_saved", 0) > 0) == (wire != "f64")
        bytes_a_round.append(result["bytes"] / result["rounds"])
    assert bytes_a_round == sorted(set(bytes_a_round), reverse=True)


def test_q8_needs_the_same_rounds_and_a_third_of_the_bytes(programs: Programs) -> None:
    system = reference("grid118")
    network = programs.deploy(programs.split(system / "A.mtx", system / "b_exact.mtx")).network
    wide, narrow = (
        programs.solve(network, update="block", wire=wire, tolerance=0, max_rounds=697)
        for wire in ("f64", "q8")
    )
    for result in (wide, narrow):
        assert relative_error(result.x, read_vector(system / "x.mtx")) <= 1e-6
    assert narrow["bytes"] <= wide["bytes"] / 3
    assert narrow["bytes"] + narrow["bytes_saved"] == pytest.approx(wide["bytes"], rel=0.05)


def test_q8_without_a_unique_solution_warns(programs: Programs) -> None:
    system = reference("crosshole")
    network = programs.split(system / "A.mtx", system / "b_exact.mtx")
    result = programs.solve(network, local=True, update="block", wire="q8", tolerance=1e-6)
    assert result["residual_norm"] < 1e-5 * np.linalg.norm(read_vector(system / "b_exact.mtx"))
    assert any("unique" in warning and warning in result.stderr for warning in result["warnings"])
