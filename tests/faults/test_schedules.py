"""The harness's quick set: every kind of fault under every method and fit."""

import dataclasses
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pytest

from faults.feeds import Feeds
from faults.model import Model, Problem
from faults.schedule import FITS, Fault, Schedule, draw_meters, draw_problem, let_join
from faults.trial import Rig, run_trial
from faults.verdict import judge
from harness.cluster import Cluster
from harness.networks import chain, star
from harness.programs import Programs

RUN = Path(__file__).with_name("run")


def count_of(report: str, verdict: str) -> int:
    (row,) = [line for line in report.splitlines() if line.startswith(f"| {verdict} |")]
    return int(row.split("|")[-2])


def test_quick_set(programs: Programs) -> None:
    report = programs.succeed("--schedules", 56, "--jobs", 8, program=RUN)
    assert count_of(report, "full answer") > 5
    assert count_of(report, "partial answer") > 5
    assert count_of(report, "stopped, saying so") == 0


def test_a_network_of_the_users_own(programs: Programs) -> None:
    network = programs.example("sensors", clean=True)
    report = programs.succeed(network, "--schedules", 1, program=RUN)
    assert count_of(report, "wrong answer") == 0


def test_wrong_results_are_caught(programs: Programs, deploy: Callable[..., Cluster]) -> None:
    network = programs.write(star(np.array([[1, 1, 0], [0, 1, 1]]), [2, 2]))
    rig = Rig(deploy(network), Model(network), Problem("cgls"), 100)
    trial = run_trial(rig, Schedule([Fault("kill", "n2", 0, None)], 0.5, "continue"), 0)

    def verdict(**changes: object) -> str:
        return judge(dataclasses.replace(trial, results=[trial.results[0] | changes]), rig)[0]

    assert verdict() == "partial answer"
    assert verdict(x=[2, 0, 0]) == "wrong answer"  # A solution, but not of least norm.
    assert verdict(missing=[]) == "wrong report"
    assert verdict(unobserved=[]) == "wrong report"


def test_an_orphan_that_could_be_adopted_may_not_be_missing(
    programs: Programs, deploy: Callable[..., Cluster]
) -> None:
    network = let_join(programs.write(chain(np.eye(3), [1, 2, 3])), ["n2"])
    rig = Rig(deploy(network), Model(network), Problem("qr"), 100)
    rig.cluster.kill("n2")
    trial = run_trial(rig, Schedule([Fault("kill", "n1", 0, None)], 0.5, "continue"), 0)
    assert trial.results[0]["missing"] == ["n1", "n2"]
    assert judge(trial, rig)[0] == "wrong report"


@pytest.mark.parametrize("fit", FITS)
def test_stale_and_plain_fits_are_caught(programs: Programs, fit: str) -> None:
    rng = np.random.default_rng(3)
    nodes = draw_meters(rng)
    network = programs.write(nodes)
    model = Model(network)
    feeds = Feeds(programs, nodes, model)
    with Cluster(programs, network, own_flags=feeds.flags) as cluster:
        rig = Rig(cluster, model, draw_problem(rng, fit, model.unknowns), 5000, feeds)
        trial = run_trial(rig, Schedule([], 60, "fail", watches=True), 0)
    assert judge(trial, rig)[0] == "full answer"
    assert judge(trial, dataclasses.replace(rig, problem=Problem("qr")))[0] == "wrong answer"
    trial.results[0]["x"] = trial.results[-1]["x"]
    assert judge(trial, rig)[0] == "wrong answer"
