"""The least-squares methods on real systems: their answers, and the rounds they take."""

import numpy as np
import pytest

from harness.oracle import relative_error
from harness.programs import Programs
from harness.reference import read_vector, reference

# The most rounds, checks included, for kaczmarz-cg on consistent readings and cgls on real ones.
ROUND_LIMITS = {
    "well1033": (60, 140),
    "illc1033": (330, 560),
    "well1850": (80, 500),
    "crosshole": (75, 280),
    "grid118": (50, 170),
    "grid1354": (100, 1400),
    "lp_share1b": (180, 250),
    "young1c": (420, 1000),
}
SYSTEMS = [*ROUND_LIMITS, "grid9241"]
SHORT_RANKS = {"crosshole": 215, "lp_share1b": 117}

# The digits of the worst coefficient that LAPACK's Householder QR gets right on one machine.
HOUSEHOLDER_DIGITS = {"norris": 12.5, "longley": 10.9, "wampler1": 9.8, "filip": 8.1}


@pytest.mark.parametrize("name", ROUND_LIMITS)
@pytest.mark.parametrize("method", ["kaczmarz-cg", "cgls"])
def test_rounds_of_conjugate_gradients(programs: Programs, method: str, name: str) -> None:
    system = reference(name)
    readings = "b.mtx" if method == "cgls" else "b_exact.mtx"
    network = programs.split(system / "A.mtx", system / readings)
    result = programs.solve(network, local=True, method=method)
    assert relative_error(result.converged(), read_vector(system / "x.mtx")) < 1e-6
    assert result["rounds"] <= ROUND_LIMITS[name][method == "cgls"]


@pytest.mark.parametrize("tolerance", [1e-2, 1e-6])
def test_a_check_that_fails_does_not_restart_cgls(programs: Programs, tolerance: float) -> None:
    """A loose tolerance ends the first cycle too soon, and a second would take 400 rounds more."""
    system = reference("grid1354")
    network = programs.split(system / "A.mtx", system / "b.mtx")
    result = programs.solve(network, local=True, method="cgls", tolerance=tolerance)
    assert relative_error(result.converged(), read_vector(system / "x.mtx")) < tolerance
    assert result["rounds"] <= ROUND_LIMITS["grid1354"][1]


@pytest.mark.parametrize("name", SYSTEMS)
@pytest.mark.parametrize("method", ["qr", "auto"])
def test_least_squares_answer(programs: Programs, method: str, name: str) -> None:
    system = reference(name)
    network = programs.split(system / "A.mtx", system / "b.mtx")
    result = programs.solve(network, local=True, method=method)
    assert relative_error(result.converged(), read_vector(system / "x.mtx")) < 1e-6
    assert result["answer"] != "weighted"
    if method == "auto":
        assert result["method_reason"]
    else:
        assert result["rank"] == SHORT_RANKS.get(name, len(result.x))
        assert name in SHORT_RANKS or result["rounds"] <= 4


@pytest.mark.parametrize("name", ["well1033", "crosshole", "grid1354", "lp_share1b", "young1c"])
@pytest.mark.parametrize(
    ("nodes", "fanout"), [(8, 1), (8, 7), (64, 3)], ids=["chain", "star", "64 nodes"]
)
def test_answer_does_not_depend_on_the_tree(
    programs: Programs, nodes: int, fanout: int, name: str
) -> None:
    system = reference(name)
    network = programs.deploy(
        programs.split(system / "A.mtx", system / "b.mtx", nodes, fanout)
    ).network
    for method in "qr", "auto":
        x = programs.solve(network, method=method).converged()
        assert relative_error(x, read_vector(system / "x.mtx")) < 1e-6, method


@pytest.mark.parametrize("name", HOUSEHOLDER_DIGITS)
@pytest.mark.parametrize("fanout", [1, 2, 4])
def test_certified_regressions(programs: Programs, fanout: int, name: str) -> None:
    system = reference(f"nist/{name}")
    network = programs.split(system / "A.mtx", system / "b.mtx", nodes=5, fanout=fanout)
    result = programs.solve(network, local=True, method="qr", std_errors=True)
    allowed = 10 ** (1.5 - HOUSEHOLDER_DIGITS[name])
    np.testing.assert_allclose(result.converged(), read_vector(system / "x.mtx"), rtol=allowed)

    certified = read_vector(system / "std_error.mtx")
    errors = np.array(result["std_error"])
    np.testing.assert_allclose(errors[certified != 0], certified[certified != 0], rtol=1e-6)
    assert (errors[certified == 0] < 1e-6).all()


@pytest.mark.parametrize("method", ["auto", "cgls", "qr"])
def test_damped_tomography(programs: Programs, method: str) -> None:
    system = reference("crosshole")
    network = programs.split(system / "A.mtx", system / "b.mtx")
    result = programs.solve(network, local=True, method=method, damp=2, x0=system / "x0.mtx")
    assert relative_error(result.converged(), read_vector(system / "x_damped.mtx")) < 1e-6
