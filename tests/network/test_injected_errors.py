"""Errors that real daemons add to their messages, against the paper's lemma and theorem."""

import csv
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pytest
import scipy.linalg

from harness.networks import Node, draw, stacked
from harness.oracle import kaczmarz, least_squares, round_on_range, spectral_radius
from harness.programs import Programs

PARENTS = [None, 0, 1, 1, 0]
DEPTH = 3
M = 1e-4

each_model = pytest.mark.parametrize("model", ["sphere", "gaussian", "bias"])


def consistent_tree(rank: int) -> list[Node]:
    """Six unknowns, and three rows on each node."""
    rng = np.random.default_rng(4)
    basis = scipy.linalg.orth(draw(rng, 6, rank)).T
    x = draw(rng, 6)
    blocks = [draw(rng, 3, rank) @ basis for _ in PARENTS]
    return [Node(parent, a, a @ x) for parent, a in zip(PARENTS, blocks, strict=True)]


UNIQUE, DEFICIENT = consistent_tree(6), consistent_tree(4)


def serve(folder: Path, nodes: list[Node]) -> Iterator[Path]:
    with Programs(folder) as programs:
        yield programs.deploy(programs.write(nodes)).network


@pytest.fixture(scope="module")
def unique(tmp_path_factory: pytest.TempPathFactory) -> Iterator[Path]:
    yield from serve(tmp_path_factory.mktemp("unique"), UNIQUE)


@pytest.fixture(scope="module")
def deficient(tmp_path_factory: pytest.TempPathFactory) -> Iterator[Path]:
    yield from serve(tmp_path_factory.mktemp("deficient"), DEFICIENT)


def both_ways(size: float, model: str) -> dict[str, object]:
    return {"disperse_error": size, "pool_error": size, "error_model": model}


def one_rounds_error(programs: Programs, network: Path, **options: object) -> float:
    x = programs.solve(network, tolerance=0, max_rounds=1, **options).x
    return float(np.linalg.norm(x - kaczmarz(UNIQUE, np.zeros(6), 1)))


@each_model
def test_one_round_is_within_the_lemma(programs: Programs, unique: Path, model: str) -> None:
    for seed in range(3):
        error = one_rounds_error(programs, unique, seed=seed, **both_ways(M, model))
        assert M / 10 < error <= 2 * DEPTH * M


@pytest.mark.parametrize(("node", "weight"), [("n0", 1), ("n4", 1 / 2), ("n2", 1 / 4)])
def test_one_nodes_error_arrives_with_its_weight(
    programs: Programs, unique: Path, node: str, weight: float
) -> None:
    error = one_rounds_error(programs, unique, pool_error=M, error_nodes=node)
    assert error == pytest.approx(weight * M)


@each_model
def test_floor_is_within_the_theorem_and_in_proportion(
    programs: Programs, unique: Path, model: str
) -> None:
    radius = spectral_radius(round_on_range(UNIQUE, 1))
    floors = []
    for size in (M, M / 100):
        result = programs.solve(unique, history="h.csv", **both_ways(size, model))
        bound = 2 * DEPTH * size / (1 - radius)
        error = np.linalg.norm(result.x - least_squares(UNIQUE))
        assert (result["status"], result["method"]) == ("stopped", "kaczmarz")
        assert "noise floor" in result["status_reason"]
        assert result["rounds"] < 500
        assert result["noise_bound"] == pytest.approx(bound, rel=1e-3)
        assert result["noise_norm_bound"] >= result["noise_bound"]
        assert size / 10 < error <= bound
        assert error / 2 < result["noise_floor"] <= bound
        assert (result["noise_drift"], result["warnings"]) == (None, [])
        with (programs.folder / "h.csv").open() as file:
            deviations = [float(r["deviation"]) for r in csv.DictReader(file) if r["deviation"]]
        assert deviations[-1] == pytest.approx(error, rel=0.25)
        floors.append(result["noise_floor"])
    assert floors[0] / floors[1] == pytest.approx(100, rel=0.4)


@each_model
def test_eventual_error_is_linear_in_m(programs: Programs, unique: Path, model: str) -> None:
    large, small = (
        programs.solve(unique, tolerance=0, max_rounds=100, **both_ways(size, model)).x
        - least_squares(UNIQUE)
        for size in (M, M / 100)
    )
    assert np.linalg.norm(large) > M / 10
    assert large == pytest.approx(100 * small, abs=M / 1000)


@each_model
def test_drift_appears_and_is_reported(programs: Programs, deficient: Path, model: str) -> None:
    null_space = scipy.linalg.null_space(stacked(DEFICIENT)[0], rcond=1e-10)

    def drift(**options: object) -> float:
        result = programs.solve(deficient, **options, **both_ways(M, model))
        moved = float(np.linalg.norm(null_space.T @ result.x))
        assert result["status"] == "stopped"
        assert result["noise_drift"] == pytest.approx(moved, rel=0.05)
        assert result["noise_bound"] is None
        assert "no unique solution" in result.stderr
        return moved

    assert drift() > 0
    early, late = (drift(tolerance=0, max_rounds=rounds) for rounds in (4, 1000))
    assert late > 2 * early
    assert late > 2 * DEPTH * M


@each_model
def test_a_seed_gives_the_same_bits(programs: Programs, unique: Path, model: str) -> None:
    first, other = (programs.solve(unique, seed=seed, **both_ways(M, model)) for seed in (7, 8))
    on_new_daemons = programs.solve_nodes(UNIQUE, seed=7, **both_ways(M, model))
    for key in ("x", "rounds", "noise_floor"):
        assert on_new_daemons[key] == first[key]
    assert other["x"] != first["x"]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("--disperse-error -1", "--disperse-error"),
        ("--pool-error -1e-9", "--pool-error"),
        ("--pool-error inf", "--pool-error"),
        ("--pool-error 1 --error-nodes n1,nowhere", "'nowhere'"),
        ("--pool-error 0 --error-nodes nowhere", "'nowhere'"),
        ("--pool-error 1 --seed -1", "--seed"),
        ("--pool-error 1 --method kaczmarz-cg", "kaczmarz-cg cannot"),
        ("--disperse-error 1 --method cgls", "cgls cannot"),
        ("--pool-error 1 --method qr", "qr cannot"),
        ("--pool-error 1 --std-errors", "--std-errors"),
    ],
)
def test_bad_value(programs: Programs, unique: Path, line: str, cause: str) -> None:
    finished = programs.run("solve", unique, *line.split())
    assert (finished.code, finished.stdout) == (2, "")
    assert cause in finished.stderr
