"""Networks, problems and faults, drawn at random."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import yaml

from faults.model import Problem
from harness.networks import Node, draw
from treesolve.testing.proxy import Side

METHODS = ["auto", "kaczmarz", "kaczmarz-cg", "cgls", "qr"]
FITS = ["bounds", "reject", "huber"]
KINDS = ["kill", "freeze", "restart", "delay", "reset", "black hole", "dropped mapping"]


@dataclass(frozen=True)
class Fault:
    kind: str
    node: str
    at: float  # A share of the traffic of the same solve without faults.
    seconds: float | None  # Until it is undone, or None for never.
    told: tuple[Side, ...] = ()  # Who gets a reset when a mapping is dropped.


@dataclass(frozen=True)
class Schedule:
    faults: list[Fault]
    grace: float
    on_loss: str
    watches: bool = False


def draw_nodes(rng: np.random.Generator, method: str) -> list[Node]:
    """Either far more unknowns than rows, so that least norm matters, or rows that disagree."""
    is_wide, is_complex = rng.random() < 0.5, rng.random() < 0.25
    unknowns, rows = (40, 2) if is_wide else (3, 6)
    # Averaging over more nodes would take plain Kaczmarz many hundreds of rounds.
    most_nodes = 4 if is_wide and method == "kaczmarz" else 7
    nodes = []
    for i in range(rng.integers(4, most_nodes + 1)):
        count = 0 if i < 2 and rng.random() < 0.3 else rows
        a = draw(rng, count, unknowns, is_complex=is_complex)
        if is_wide:
            a *= rng.random(a.shape) < 0.3
        parent = int(rng.integers(i)) if i else None
        nodes.append(Node(parent, a, draw(rng, count), float(rng.uniform(0.5, 2))))
    return nodes


def draw_meters(rng: np.random.Generator) -> list[Node]:
    """Readings that agree well within their sigmas, but for one. Any node's rows fix x."""
    truth, unknowns = draw(rng, 4), 4
    nodes = []
    for i in range(rng.integers(4, 8)):
        count = 0 if i < 2 and rng.random() < 0.3 else 2 * unknowns
        a, sigma = draw(rng, count, unknowns), rng.uniform(0.05, 0.2, count)
        b = a @ truth + sigma * rng.uniform(-0.5, 0.5, count)
        nodes.append(Node(int(rng.integers(i)) if i else None, a, b, sigma=sigma))
    faulty = nodes[rng.integers(2, len(nodes))]
    row = rng.integers(len(faulty.b))
    faulty.b[row] += rng.choice([-40, 40]) * faulty.sigma[row]
    return nodes


def draw_joining(rng: np.random.Generator, nodes: Sequence[Node]) -> list[str]:
    share = rng.choice([0, 0.5, 0.5, 1])
    return [f"n{i}" for i in range(1, len(nodes)) if rng.random() < share]


def let_join(network: Path, names: Collection[str]) -> Path:
    """Rewrites the file so that these nodes join their parents."""
    description = yaml.safe_load(network.read_text())
    for entry in description["nodes"]:
        if entry["name"] in names:
            entry["joins"] = True
    network.write_text(yaml.safe_dump(description))
    return network


def draw_problem(rng: np.random.Generator, method: str, unknowns: Sequence[str]) -> Problem:
    """`method` is one of METHODS or FITS."""
    if method == "bounds":
        bounds = {name: (-rng.random(), rng.random()) for name in unknowns}
        # One unknown is as good as free, so that x always follows the readings.
        return Problem("auto", bounds=bounds | {unknowns[0]: (-100, 100)})
    if method in FITS:
        return Problem("auto", robust=method)
    x0 = {name: float(rng.normal()) for name in unknowns} if rng.random() < 0.5 else None
    if method.startswith("kaczmarz"):
        return Problem(method, update=str(rng.choice(["rows", "block"])), x0=x0)
    return Problem(method, damp=float(rng.choice([0, 0, 0.7])), x0=x0)


def _draw_seconds(rng: np.random.Generator, kind: str) -> float | None:
    if kind == "kill" or (kind in ("freeze", "black hole") and rng.random() < 0.5):
        return None
    longest = {"reset": 0, "dropped mapping": 0, "restart": 1, "delay": 2}.get(kind, 4)
    return round(rng.uniform(0, longest), 2)


def draw_schedule(
    rng: np.random.Generator, nodes: Sequence[str], first_kind: str, may_watch: bool
) -> Schedule:
    faults: list[Fault] = []
    for index in rng.permutation(len(nodes))[: rng.choice([1, 1, 2, 3])]:
        kind = str(rng.choice(KINDS)) if faults else first_kind
        at = faults[-1].at if faults and rng.random() < 0.4 else round(rng.random(), 3)
        told = [(), (), ("caller",), ("callee",)][rng.integers(4) * (kind == "dropped mapping")]
        faults.append(Fault(kind, nodes[index], at, _draw_seconds(rng, kind), told))
    lasting = [fault.seconds is None for fault in faults]
    # Where every fault passes, the grace is too long to run out, even on a loaded machine.
    grace = 0.5 if all(lasting) else 3 if any(lasting) else 60
    on_loss = "fail" if rng.random() < 0.15 else "continue"
    return Schedule(faults, grace, on_loss, may_watch and rng.random() < 0.35)
