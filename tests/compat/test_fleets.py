"""Solves in which old and new programs meet, against NumPy."""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from harness import oracle
from harness.live import Watch, revisions
from harness.networks import Node, cell, draw, read_entries, stacked, write_start
from harness.processes import wait_until
from harness.programs import Programs, Result

# Two branches under the root. In a mixed tree, each has old under new and new under old.
PARENTS = [None, 0, 1, 2, 0, 4]
ROWS, UNKNOWNS = 4, 6
# The coordinator, and the daemons n0 to n5.
FLEETS = {
    "old coordinator, new daemons": ("old", "new new new new new new"),
    "new coordinator, old daemons": ("new", "old old old old old old"),
    "old coordinator, mixed daemons": ("old", "new old new old old new"),
    "new coordinator, mixed daemons": ("new", "old new old new new old"),
}
METHODS = [
    {"method": "auto"},
    {"method": "qr"},
    {"method": "cgls"},
    {"method": "kaczmarz-cg"},
    {"method": "kaczmarz-cg", "update": "rows"},
    {"method": "kaczmarz"},
    {"method": "kaczmarz", "update": "block"},
    {"method": "kaczmarz", "omega": "auto"},
]


def system(rank: int = UNKNOWNS, is_complex: bool = False, noise: float = 0) -> list[Node]:
    """At full rank each node lacks an unknown, so that no two of them number theirs alike."""
    rng = np.random.default_rng(1)
    basis = np.eye(rank) if rank == UNKNOWNS else draw(rng, rank, UNKNOWNS)
    x = draw(rng, UNKNOWNS, is_complex=is_complex)
    nodes = []
    for i, parent in enumerate(PARENTS):
        a = draw(rng, ROWS, rank, is_complex=is_complex)
        a[:, i % rank] = 0
        a = a @ basis
        sigma = noise * rng.uniform(0.5, 2, ROWS) if noise else None
        b = a @ x + (sigma * draw(rng, ROWS) if noise else 0)
        nodes.append(Node(parent, a, b, float(rng.uniform(0.5, 2)), sigma))
    return nodes


SYSTEMS = {
    "real": system(),
    "complex": system(is_complex=True),
    "short rank": system(rank=4),
    "noisy": system(noise=0.1),
}
REAL, NOISY = SYSTEMS["real"], SYSTEMS["noisy"]


def whitened(nodes: Sequence[Node]) -> tuple[np.ndarray, np.ndarray]:
    a, b = stacked(nodes)
    sigma = np.concatenate([node.sigma for node in nodes])
    return a / sigma[:, np.newaxis], b / sigma


def fit(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    return np.linalg.lstsq(a, b, rcond=None)[0]


class Fleet:
    """A coordinator, and daemons of the given ages for any system."""

    def __init__(self, by_age: dict[str, Programs], coordinator: str, daemons: str) -> None:
        self.coordinator = by_age[coordinator]
        self._hosts = {f"n{i}": by_age[age] for i, age in enumerate(daemons.split())}
        self._networks: dict[str, Path] = {}

    def deploy(self, nodes: Sequence[Node]) -> Path:
        return self.coordinator.deploy(self.coordinator.write(nodes), hosts=self._hosts).network

    def network(self, name: str) -> Path:
        """The daemons of one of SYSTEMS, which tests share and so must not change."""
        if name not in self._networks:
            self._networks[name] = self.deploy(SYSTEMS[name])
        return self._networks[name]

    def solve(self, name: str, **options: object) -> Result:
        return self.coordinator.solve(self.network(name), on_loss="fail", **options)


@pytest.fixture(scope="module", params=FLEETS)
def fleet(
    request: pytest.FixtureRequest, old_binaries: Path, tmp_path_factory: pytest.TempPathFactory
) -> Iterator[Fleet]:
    folder = tmp_path_factory.mktemp("fleet")
    with Programs(folder, old_binaries) as old, Programs(folder) as new:
        yield Fleet({"old": old, "new": new}, *FLEETS[request.param])


@pytest.mark.parametrize("name", ["real", "complex", "short rank"])
@pytest.mark.parametrize("options", METHODS, ids=lambda options: " ".join(options.values()))
def test_every_method(fleet: Fleet, name: str, options: dict[str, str]) -> None:
    result = fleet.solve(name, **options)
    assert oracle.relative_error(result.converged(), oracle.least_squares(SYSTEMS[name])) < 1e-7
    assert result["answer"] == "exact"
    assert result["method"] == options["method"].replace("auto", "qr")


@pytest.mark.parametrize("method", ["auto", "qr", "cgls"])
def test_weighted_and_damped_least_squares(fleet: Fleet, method: str) -> None:
    a, b = whitened(NOISY)
    result = fleet.solve("noisy", method=method)
    assert oracle.relative_error(result.converged(), fit(a, b)) < 1e-7
    assert result["answer"] == "least-squares"
    norms = np.linalg.norm((b - a @ fit(a, b)).reshape(-1, ROWS), axis=1)
    assert [node["residual_norm"] for node in result["nodes"]] == approx(norms, rel=1e-5)

    x0 = np.arange(UNKNOWNS)
    start = write_start(fleet.coordinator.new_folder() / "x0.csv", x0)
    damped = fit(np.vstack([a, 5 * np.eye(UNKNOWNS)]), np.concatenate([b, 5 * x0]))
    result = fleet.solve("noisy", method=method, damp=5, x0=start)
    assert oracle.relative_error(result.converged(), damped) < 1e-7


@pytest.mark.parametrize("update", ["rows", "block"])
def test_kaczmarz_iterates(fleet: Fleet, update: str) -> None:
    options = {"method": "kaczmarz", "update": update, "tolerance": 0, "max_rounds": 3}
    expected = oracle.kaczmarz(REAL, np.zeros(UNKNOWNS), 3, 1.3, update)
    assert oracle.relative_error(fleet.solve("real", omega=1.3, **options).x, expected) < 1e-12
    clamped = oracle.kaczmarz(REAL, np.zeros(UNKNOWNS), 3, 1, update, (-0.5, 0.4))
    x = fleet.solve("real", lower=-0.5, upper=0.4, **options).x
    assert oracle.relative_error(x, clamped) < 1e-12


def test_standard_errors(fleet: Fleet) -> None:
    a, _ = whitened(NOISY)
    expected = np.sqrt(np.diag(np.linalg.inv(a.T @ a)))
    assert fleet.solve("noisy", std_errors=True)["std_error"] == approx(expected)


def test_suspects_and_leaving_one_out(fleet: Fleet) -> None:
    a, b = whitened(NOISY)
    leverage = np.diag(a @ np.linalg.pinv(a))
    scores = np.abs(b - a @ fit(a, b)) / np.sqrt(1 - leverage)
    order = np.argsort(-scores)
    rows = fleet.solve("noisy", suspects=len(b))["suspects"]["rows"]
    assert [(row["node"], row["id"]) for row in rows] == [
        (f"n{i // ROWS}", str(i % ROWS + 1)) for i in order
    ]
    assert [row["score"] for row in rows] == approx(scores[order])

    # One row of every node, so that daemons of both ages leave one out.
    exclude = ",".join(f"n{i}:2" for i in range(len(PARENTS)))
    kept = np.arange(len(b)) % ROWS != 1
    assert fleet.solve("noisy", exclude=exclude).converged() == approx(fit(a[kept], b[kept]))


@pytest.mark.parametrize("model", ["sphere", "gaussian", "bias"])
def test_injected_errors(fleet: Fleet, model: str) -> None:
    size, depth = 1e-4, 4
    exact = oracle.kaczmarz(REAL, np.zeros(UNKNOWNS), 1)

    def error(**options: object) -> float:
        x = fleet.solve("real", tolerance=0, max_rounds=1, error_model=model, **options).x
        return float(np.linalg.norm(x - exact))

    # The paper's lemma bounds the error of one round.
    assert size / 10 < error(disperse_error=size, pool_error=size) <= 2 * depth * size
    if model != "gaussian":
        share = REAL[1].weight / (REAL[1].weight + REAL[4].weight)
        for node in "n2", "n3":
            assert error(pool_error=size, error_nodes=node) == approx(share * size)


@pytest.mark.parametrize("name", ["real", "complex"])
@pytest.mark.parametrize("wire", ["f32", "q16", "q8"])
def test_narrow_wires(fleet: Fleet, name: str, wire: str) -> None:
    result = fleet.solve(name, method="kaczmarz", wire=wire)
    assert oracle.relative_error(result.converged(), oracle.least_squares(SYSTEMS[name])) < 1e-7
    assert result["bytes_saved"] != 0


@pytest.mark.parametrize("method", ["auto", "cgls", "kaczmarz-cg", "kaczmarz"])
def test_a_watch_follows_pushes(fleet: Fleet, method: str) -> None:
    # As many rows as unknowns, so that the equations agree whatever the readings are.
    rows = np.eye(UNKNOWNS) + 0.2 * np.eye(UNKNOWNS, k=1)
    nodes = [Node(up, rows[i : i + 1], np.ones(1)) for i, up in enumerate(PARENTS)]
    network = fleet.deploy(nodes)
    watch = Watch(fleet.coordinator, network, method=method)
    assert watch.next()["x"] == approx(oracle.least_squares(nodes))
    for i in 2, 3:
        nodes[i].b = np.array([10.0 * i])
        update = network.with_name(f"update{i}.csv")
        update.write_text(f"id,b\n1,{cell(nodes[i].b[0])}\n")
        fleet.coordinator.succeed("push", read_entries(network)[i]["address"], update)
        result = watch.next()
        assert (result["status"], revisions(result)[f"n{i}"]) == ("converged", 2)
        assert result["x"] == approx(oracle.least_squares(nodes))
    assert watch.stop() == 0


def test_a_new_reading_takes_one_round_where_its_path_is_all_new(
    old: Programs, programs: Programs
) -> None:
    fleet = Fleet({"old": old, "new": programs}, "new", "new old new old new old")
    nodes = system()
    network = fleet.deploy(nodes)
    watch = Watch(programs, network, suspects=0)
    watch.next()
    for i, rounds in (4, 1), (5, 2), (0, 1), (2, 2), (4, 1):
        nodes[i].b[0] += 1
        update = network.with_name("update.csv")
        update.write_text(f"id,b\n1,{cell(nodes[i].b[0])}\n")
        programs.succeed("push", read_entries(network)[i]["address"], update)
        result = watch.next()
        assert result["rounds"] == rounds, i
        assert result["x"] == approx(fit(*stacked(nodes)))
    assert watch.stop() == 0


def test_analyze_and_status(fleet: Fleet) -> None:
    analysis = fleet.coordinator.analyze(fleet.network("real"))
    radius = oracle.spectral_radius(oracle.round_on_range(REAL, analysis["omega_opt"]))
    assert analysis["radius_opt"] == approx(radius, abs=1e-4)
    nodes = json.loads(fleet.coordinator.succeed("status", fleet.network("real"), "--json"))[
        "nodes"
    ]
    assert [(node["health"], node["rows"]) for node in nodes] == [("up", ROWS)] * len(PARENTS)


@pytest.mark.parametrize(
    ("coordinator", "daemons", "rounds"),
    [("new", "new new new", 2), ("new", "new old new", 3), ("old", "new new new", 3)],
)
def test_a_large_system_takes_the_shorter_route_only_where_all_are_new(
    old: Programs, programs: Programs, coordinator: str, daemons: str, rounds: int
) -> None:
    """Each node reads a stretch of a line, which is long enough for levels and for Cholesky."""
    rng = np.random.default_rng(2)
    unknowns, stretch = 2200, 800
    nodes = []
    for parent, first in (None, 0), (0, 700), (1, 1400):
        a = np.zeros((2 * stretch, unknowns))
        for i in range(2 * stretch):
            j = first + min(i // 2, stretch - 3)
            a[i, j : j + 3] = draw(rng, 3)
        nodes.append(Node(parent, a, draw(rng, len(a))))
    fleet = Fleet({"old": old, "new": programs}, coordinator, daemons)
    result = fleet.coordinator.solve(fleet.deploy(nodes), suspects=0)
    assert result.converged() == approx(np.linalg.lstsq(*stacked(nodes)[:2], rcond=None)[0])
    assert result["rounds"] == rounds


def test_a_node_joins_below_an_old_one_and_is_refused_by_it(
    programs: Programs, old: Programs
) -> None:
    (programs.folder / "rows.csv").write_text("x,b\n1,2\n")
    root = old.start_daemon().await_line("listening on ")
    site = programs.start_daemon().await_line("listening on ")
    leaf = programs.start_daemon("--equations", "rows.csv", "--name", "leaf", "--join", site, root)
    wait_until(lambda: "it takes no joining nodes; upgrade" in leaf.stderr, "the refusal")
    nodes = [
        {"name": "root", "address": root},
        {"name": "site", "parent": "root", "address": site},
        {"name": "leaf", "parent": "site", "joins": True},
    ]
    assert programs.solve(programs.describe(nodes), grace=60).converged() == approx([2])

    # In plaintext the old daemon refuses the address before it would look the name up.
    direct = programs.describe([nodes[0], nodes[2] | {"parent": "root"}])
    finished = programs.run("solve", direct)
    assert (finished.code, "upgrade-its-parent" in finished.stderr) == (1, True)
