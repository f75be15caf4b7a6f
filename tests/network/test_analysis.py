"""`analyze` and `--omega auto`, against the paper's closed forms and against real solves."""

import numpy as np
import pytest

from harness.networks import Node, chain, draw, random_tree, star
from harness.oracle import relative_error, round_on_range, spectral_radius
from harness.programs import Programs
from harness.reference import read_vector, reference


def two_lines(alpha: float) -> tuple[np.ndarray, np.ndarray]:
    """The paper's Example 1, with the solution (1, 2)."""
    a = np.array([[-np.sin(alpha), np.cos(alpha)], [0, 1]])
    return a, a @ [1, 2]


def best_and_limit(programs: Programs, nodes: list[Node]) -> list[float]:
    analysis = programs.analyze(programs.write(nodes), local=True)
    return [analysis[key] for key in ("omega_opt", "radius_opt", "omega_limit")]


def test_example_1(programs: Programs) -> None:
    system = two_lines(np.pi / 3)
    assert best_and_limit(programs, chain(*system)) == pytest.approx([1.0718, 0.0718, 2], abs=1e-3)
    assert best_and_limit(programs, star(*system)) == pytest.approx([2, 0.5, 8 / 3], abs=1e-3)


def test_one_round_solves_perpendicular_lines(programs: Programs) -> None:
    system = two_lines(np.pi / 2)
    for nodes, omega in ((chain(*system), 1), (star(*system), 2)):
        assert best_and_limit(programs, nodes) == pytest.approx([omega, 0, 2 * omega], abs=1e-3)
        result = programs.solve_nodes(nodes, omega=omega, tolerance=0, max_rounds=1)
        assert relative_error(result.x, [1, 2]) < 1e-14


def test_the_limit_can_pass_4(programs: Programs) -> None:
    nodes = star(np.eye(5), np.ones(5))
    assert best_and_limit(programs, nodes) == pytest.approx([5, 0, 10], abs=1e-3)


@pytest.mark.parametrize(
    ("rank", "is_complex", "update"), [(5, False, "rows"), (3, True, "rows"), (4, False, "block")]
)
def test_figures_match_dense_arithmetic(
    programs: Programs, rank: int, is_complex: bool, update: str
) -> None:
    rng = np.random.default_rng(rank)
    a = draw(rng, 8, rank, is_complex=is_complex) @ draw(rng, rank, 5, is_complex=is_complex)
    nodes = random_tree(rng, a, draw(rng, 8), 5)
    analysis = programs.analyze(programs.write(nodes), local=True, omega=1.3, update=update)

    def radius(omega: float) -> float:
        return spectral_radius(round_on_range(nodes, omega, update))

    assert analysis["rank"] == rank
    assert analysis["radius"] == pytest.approx(radius(1.3))
    assert analysis["norm"] == pytest.approx(np.linalg.norm(round_on_range(nodes, 1.3, update), 2))
    assert analysis["radius_opt"] == pytest.approx(radius(analysis["omega_opt"]), abs=1e-6)
    assert radius(analysis["omega_limit"]) == pytest.approx(1, abs=1e-3)
    below_limit = np.linspace(0, analysis["omega_limit"], 60)[1:-1]
    assert all(analysis["radius_opt"] - 1e-4 <= radius(omega) < 1 for omega in below_limit)
    assert len(analysis["curve"]) >= 10
    for point in analysis["curve"]:
        assert point["radius"] == pytest.approx(radius(point["omega"]), rel=1e-6, abs=1e-6)


def test_weights_give_the_limit_for_small_omega(programs: Programs) -> None:
    def reading(parent: int | None, value: float, weight: float = 1) -> Node:
        return Node(parent, np.ones((1, 1)), np.array([value]), weight)

    nodes = [reading(None, 1), reading(0, 2, 3), reading(1, 4), reading(1, 8), reading(0, 16)]
    network = programs.deploy(programs.write(nodes)).network
    weights = [node["weight"] for node in programs.analyze(network)["nodes"]]
    assert weights == pytest.approx([1, 3 / 4, 3 / 8, 3 / 8, 1 / 4])
    limit = programs.solve(network, omega=0.01, tolerance=1e-4).converged()
    assert limit[0] == pytest.approx(np.average([1, 2, 4, 8, 16], weights=weights), rel=0.02)


def test_predicted_rate_is_that_of_a_real_solve(programs: Programs) -> None:
    example = programs.example("paper8")
    network = programs.deploy(example).network
    answer = programs.solve(network, method="qr").converged()
    analysis = programs.analyze(network, omega=0.8, tolerance=1e-6)

    def error_after(rounds: int) -> float:
        result = programs.solve(network, omega=0.8, tolerance=0, max_rounds=rounds)
        return relative_error(result.x, answer)

    rounds = analysis["rounds_predicted"]
    late, early = error_after(rounds), error_after(rounds // 2)
    digits_a_round = np.log10(late / early) / (rounds - rounds // 2)
    assert digits_a_round == pytest.approx(np.log10(analysis["radius"]), rel=0.02)
    assert 1e-8 < late < 2e-6


def test_text_gives_the_figures(programs: Programs) -> None:
    network = programs.write(star(*two_lines(np.pi / 3)))
    text = programs.succeed("analyze", network, "--local", "--omega", 3)
    assert "best omega  2: radius 0.5000, norm 0.5000, about 27 rounds to 1e-08" in text
    assert "at omega    3: radius 1.2500, norm 1.2500, no convergence" in text
    assert "converges for omega below 2.6667" in text


@pytest.mark.parametrize("name", ["grid118", "crosshole"])
def test_omega_auto_pays_for_its_search(programs: Programs, name: str) -> None:
    system = reference(name)
    network = programs.deploy(programs.split(system / "A.mtx", system / "b_exact.mtx")).network
    plain, tuned = (
        programs.solve(network, update="block", omega=omega, tolerance=1e-6)
        for omega in (1, "auto")
    )
    for result in (plain, tuned):
        assert relative_error(result.converged(), read_vector(system / "x.mtx")) <= 1e-6
    assert 0 < tuned["omega_rounds"] <= tuned["rounds"] <= 0.65 * plain["rounds"]


@pytest.mark.parametrize("size", [240, 241])
def test_the_identity_on_either_side_of_the_dense_limit(programs: Programs, size: int) -> None:
    """A round multiplies every error by 1 - omega, so Arnoldi's first product can be zero."""
    nodes = [Node(None, np.eye(size), np.ones(size))]
    assert best_and_limit(programs, nodes) == pytest.approx([1, 0, 2], abs=1e-3)
    result = programs.solve_nodes(nodes, pool_error=1e-6)
    assert "noise floor" in result["status_reason"]
    assert result.x == pytest.approx(np.ones(size), abs=1e-5)


@pytest.mark.parametrize("omega", [0.3, 1, 1.7, 3.1])
@pytest.mark.parametrize("block", [[[1]], [[1, 0], [1, 1]], [[1, 2, 0], [0, 1, 1], [1, 3, 1]]])
def test_copies_of_a_block_have_its_figures(
    programs: Programs, block: list[list[int]], omega: float
) -> None:
    """The Krylov space ends after as many products as the block has rows."""

    def figures(copies: int) -> list[float]:
        a = np.kron(np.eye(copies), block)
        network = programs.write([Node(None, a, np.ones(len(a)))])
        analysis = programs.analyze(network, local=True, omega=omega)
        assert analysis["warnings"] == []
        return [analysis["radius"], analysis["norm"]]

    assert figures(240 // len(block) + 1) == pytest.approx(figures(1), abs=1e-6)
