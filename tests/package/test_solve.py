"""treesolve.solve, on arrays and on files."""

import sys
from pathlib import Path
from typing import Any

import numpy as np
import pytest
import scipy.sparse
from pytest import approx

import treesolve
from harness.networks import draw
from harness.programs import ROOT, Programs


@pytest.mark.parametrize("is_complex", [False, True])
@pytest.mark.parametrize("form", [np.asarray, np.ndarray.tolist, scipy.sparse.csr_matrix])
@pytest.mark.parametrize("has_sigma", [False, True])
def test_arrays(form: Any, is_complex: bool, has_sigma: bool) -> None:
    rng = np.random.default_rng(1)
    a, b = draw(rng, 20, 12, is_complex=is_complex), draw(rng, 20, is_complex=is_complex)
    a[3], a[:, 1], a[:, 11], a[0, 0] = 0, 0, 0, 0
    sigma = rng.uniform(0.5, 2, 20) if has_sigma else np.ones(20)
    result = treesolve.solve(form(a), b, sigma=sigma if has_sigma else None, nodes=3, fanout=2)
    assert result.x == approx(np.linalg.pinv(a / sigma[:, None]) @ (b / sigma))
    assert (result.status, result.undetermined, len(result.nodes)) == ("converged", ["2", "12"], 3)
    assert np.isnan(result.to_pandas().loc["2", "value"])
    assert "'2' = 0" in repr(result) and "(undetermined)" in repr(result)


def test_a_start_bounds_a_missing_reading_and_the_history() -> None:
    assert treesolve.solve([[1, 1]], [4], x0=[2, 0]).x == approx([3, 1])
    assert treesolve.solve(np.eye(2), [4, 4], bounds={"2": (-np.inf, 1)}).x == approx([4, 1])
    dead = treesolve.solve(np.eye(2), [np.nan, 4], lower=0).to_pandas()
    assert dead["state"].tolist() == ["undetermined", "estimated"]
    masked = np.ma.array([2, 9], mask=[False, True])
    assert treesolve.solve([[1], [1]], masked).x == approx([2])
    result = treesolve.solve(
        [[1, 0], [1, 1]], [1, 3], nodes=2, omega=1.2, max_rounds=5, tolerance=0
    )
    assert (result.status, result.method, result.omega) == ("stopped", "kaczmarz", 1.2)
    assert result.history["round"].tolist() == list(range(1, result.rounds + 1))
    assert result.history["step"][4] < result.history["step"][1]


def test_a_bound_and_a_sigma_for_each_place() -> None:
    result = treesolve.solve(A=np.eye(3), b=[-4, -4, 9], lower=[0, -np.inf, 0], upper=5)
    assert (result.x, result.at_bound) == (approx([0, -4, 5]), ["1", "3"])
    result = treesolve.solve(np.eye(2), [50, 1], sigma=["2%+1", 3], std_errors=np.True_)
    assert result.std_error == approx([2, 3])
    for options, cause in (
        ({"x0": [1]}, "A has 2 columns, but x0 has 1"),
        ({"upper": [1, 2, 3]}, "A has 2 columns, but upper has 3"),
        ({"bounds": (0, 1)}, "lower and upper take arrays"),
        ({"sigma": -1}, "^b.csv:2: '-1.0' in column 'sigma'"),
    ):
        with pytest.raises(treesolve.BadInput, match=cause):
            treesolve.solve(np.eye(2), [1, 2], **options)


def test_the_version_and_the_verdict_are_the_command_lines(programs: Programs) -> None:
    assert programs.succeed("--version") == f"treesolve {treesolve.__version__}\n"
    table = programs.folder / "table.csv"
    # The test turns at a difference of 3.643.
    for reading, ours, theirs in (3.64, "agree", "passed"), (3.65, "disagree", "failed"):
        table.write_text(f"x,b,sigma\n1,0,1\n1,{reading},1\n")
        assert f"the readings {ours}:" in repr(treesolve.solve(table))
        assert theirs in programs.succeed("solve", table)


def test_correlations_and_a_report(tmp_path: Path) -> None:
    a, b, sigma = np.ones((3, 1)), np.array([1.0, 2.0, 4.0]), np.array([1.0, 2.0, 1.0])
    covariance = np.outer(sigma, sigma) * [[1, 0, 0.6], [0, 1, 0], [0.6, 0, 1]]
    weights = np.linalg.solve(covariance, np.ones(3))
    report = tmp_path / "report.html"
    result = treesolve.solve(
        a, b, sigma=sigma, correlations={("1", "3"): 0.6}, nodes=2, report=report
    )
    assert result.x == approx([weights @ b / weights.sum()])
    assert "<svg" in report.read_text()


def test_files(programs: Programs) -> None:
    result = treesolve.solve(
        programs.example("sensors"), robust="reject", estimates=True, residuals=True
    )
    assert [row["id"] for row in result.rejected] == ["north_meter"]
    assert result.to_pandas().loc["flow_pump"].tolist() == [
        approx(13.145),
        approx(0.0866, abs=1e-4),
        "estimated",
    ]
    assert len(result.residuals) == 9
    table = programs.folder / "table.csv"
    table.write_text('site,x,b\n"a, b",1,1\nc,1,3\n')
    assert treesolve.solve(table, by="site").x == approx([2])
    assert treesolve.solve(table, by="site", exclude=["a, b"]).x == approx([3])


def test_bad_input_has_the_words_of_the_command_line(programs: Programs) -> None:
    network = programs.example("sensors")
    with pytest.raises(treesolve.BadInput) as raised:
        treesolve.solve(network, method="cgls", omega=1.5)
    finished = programs.run("solve", network, "--method", "cgls", "--omega", 1.5)
    assert finished.stderr == f"error: {raised.value}\n"
    for a, b, cause in (
        ([[1]], [1, 2], "shape of b"),
        ([1], [1], "two dim"),
        ([[np.inf]], [1], "finite"),
    ):
        with pytest.raises(treesolve.BadInput, match=cause):
            treesolve.solve(a, b)
    for options in {"bounds": {0: (0, 1)}}, {"x0": {1: 2.0}}, {"exclude": [1]}:
        with pytest.raises(treesolve.BadInput, match="takes names, not"):
            treesolve.solve(np.eye(2), [1, 2], **options)
    with pytest.raises(treesolve.BadInput, match="not a file"):
        treesolve.solve(network, estimates="estimates.csv")
    with pytest.raises(TypeError, match="no option 'omgea'"):
        treesolve.solve(network, omgea=1)


def test_the_examples(programs: Programs) -> None:
    python, examples = Path(sys.executable), ROOT / "examples/python"
    said = programs.succeed("-B", examples / "convergence.py", "omega.png", program=python)
    assert said.count("converged") == 4
    assert (programs.folder / "omega.png").read_bytes().startswith(b"\x89PNG")
    own = programs.folder / "test_node_loss.py"
    own.write_text((examples / own.name).read_text())
    assert "1 passed" in programs.succeed("-B", "-m", "pytest", own, program=python)
