"""Links of 64 kbit/s with a round trip of 600 ms, and how long a node may be silent."""

import signal
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import pytest

from harness.cluster import Cluster
from harness.live import Chain, Watch, values
from harness.networks import read_entries, write_entries
from harness.programs import Programs, Result
from harness.reference import read_vector, reference


def with_joining(network: Path) -> Path:
    """Every other node dials out."""
    entries = read_entries(network)
    for entry in entries[1::2]:
        del entry["address"]
        entry["joins"] = True
    network.unlink()
    return write_entries(network.parent, entries)


def test_power_grids_solve_with_default_options(programs: Programs) -> None:
    with ExitStack() as stack:
        solves = []
        for name, joins in (
            ("grid118", False),
            ("grid118", True),
            ("grid1354", False),
            ("grid1354", True),
        ):
            folder = reference(name)
            network = programs.split(folder / "A.mtx", folder / "b.mtx")
            cluster = stack.enter_context(
                Cluster(programs, with_joining(network) if joins else network)
            )
            for link in cluster.links.values():
                link.delay, link.rate = 0.3, 8000
            solves.append((folder, programs.start("solve", cluster.network, "--json")))
        for folder, solve in solves:
            result = Result(solve.wait())
            # Not even a loss that the grace made good.
            assert result.stderr == ""
            expected = read_vector(folder / "x.mtx")
            assert np.linalg.norm(result.converged() - expected) < 1e-7 * np.linalg.norm(expected)


def test_a_message_that_takes_many_times_the_patience_either_way(programs: Programs) -> None:
    size = 4000
    header = ",".join(f"x{j}" for j in range(size))
    (programs.folder / "rows.csv").write_text(f"{header},b\n{'1,' * size}{size}\n")
    network = programs.describe([{"name": "far", "equations": str(programs.folder / "rows.csv")}])
    with Cluster(programs, network) as cluster:
        cluster.links["far"].rate = 16_000
        options = {"method": "kaczmarz", "max_rounds": 1, "on_loss": "fail", "grace": 0}
        assert programs.solve(cluster.network, patience=1, **options).x == pytest.approx(1)


def test_patience_reaches_every_depth(programs: Programs) -> None:
    chain = Chain(programs)
    patient = Watch(programs, chain.network, patience=600, on_loss="fail", grace=0)
    usual = Watch(programs, chain.network, grace=0)
    patient.next(), usual.next()
    chain.daemons["leaf"].signal(signal.SIGSTOP)
    assert usual.next()["missing"] == ["leaf"]
    assert programs.run("status", chain.network, "--patience", 1).code == 1
    chain.daemons["leaf"].signal(signal.SIGCONT)
    chain.push("leaf", "id,b\nlast,2\n")
    assert values(patient.next())["z"] == pytest.approx(4)
