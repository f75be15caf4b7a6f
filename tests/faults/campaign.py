"""Runs seeded schedules in batches, each batch on one set of daemons."""

import tempfile
import time
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from faults import schedule as draws
from faults.feeds import Feeds
from faults.model import CannotRun, Model
from faults.schedule import FITS, KINDS, METHODS, Schedule
from faults.trial import Rig, Trial, run_trial
from faults.verdict import WRONG, judge
from harness.cluster import Cluster
from harness.programs import Programs

# Schedules in a row that share a network, a method and its options: one for each kind of fault.
BATCH = len(KINDS)
# A daemon gives a silent caller 10 s, and a joining node may have backed off.
SETTLING_SECONDS = 60


@dataclass
class Record:
    number: int
    method: str
    schedule: Schedule
    verdict: str
    evidence: str
    struck: list[str]
    results: int
    has_joining: bool
    seconds: dict[str, float] = field(default_factory=dict)


def _timings(trial: Trial) -> dict[str, float]:
    """Only for a lone fault that the solve noticed."""
    if len(trial.struck) != 1 or trial.schedule.watches:
        return {}
    ((fault, struck),) = trial.struck.items()

    def first(*phrases: str) -> float | None:
        return next((t for t, line in trial.notices if any(p in line for p in phrases)), None)

    noticed, going = first("waiting up to"), first("resuming after", "starting again after")
    if noticed is None:
        return {}
    how = "a silent node" if fault.kind in ("freeze", "black hole") else "a broken connection"
    if fault.kind == "dropped mapping":
        return {"a dropped mapping: fault to solving again": going - struck} if going else {}
    seconds = {f"{how}: fault to notice": noticed - struck}
    if going and fault.seconds is None:
        seconds[f"{how}: end of grace to solving again"] = going - noticed - trial.schedule.grace
    elif going and fault in trial.undone:
        seconds[f"{how}: return to solving again"] = going - trial.undone[fault]
    return seconds


def _unsettled(rig: Rig) -> str | None:
    """Undoes the faults, and says what has not come to rest."""
    cluster = rig.cluster
    for name in rig.model.nodes:
        if rig.feeds and not (name in cluster.daemons and cluster.daemons[name].running()):
            rig.feeds.forget(name)
    cluster.restore()
    deadline = time.monotonic() + SETTLING_SECONDS
    while cluster.spare_sockets() or not cluster.has_joined():
        if time.monotonic() > deadline:
            return f"spare sockets: {cluster.spare_sockets()}; all joined: {cluster.has_joined()}"
        time.sleep(0.1)
    return None


def _logs(trial: Trial, cluster: Cluster) -> str:
    began = min(trial.struck.values(), default=0)
    lines = [f"{at - began:.2f} s: {fault}" for fault, at in trial.struck.items()]
    lines += [f"{at - began:.2f} s: {line}" for at, line in trial.notices]
    for name, daemon in cluster.daemons.items():
        lines += [f"{name}: {line}" for line in daemon.stderr.splitlines()[-8:]]
    return "\n".join([*lines, cluster.network.read_text()])


def _try(
    rig: Rig, number: int, method: str, schedule: Schedule, traffic: int
) -> tuple[Record, int]:
    """Also returns how many bytes the links carried."""
    trial = run_trial(rig, schedule, traffic)
    traffic = rig.cluster.traffic
    verdict, evidence = judge(trial, rig)
    if (unsettled := _unsettled(rig)) and verdict not in WRONG:
        verdict, evidence = "something left behind", unsettled
    if verdict in WRONG:
        evidence += "\n" + _logs(trial, rig.cluster)
    facts = [f.kind for f in trial.struck], len(trial.results), bool(rig.model.joining)
    return Record(number, method, schedule, verdict, evidence, *facts, _timings(trial)), traffic


def run_batch(
    numbers: range, seed: int, network: Path | None = None, max_rounds: int = 5000
) -> list[Record]:
    """`numbers` lie within one batch. Without a network, it draws one, and also fits and feeds."""
    batch = numbers[0] // BATCH
    rng = np.random.default_rng([seed, 0, batch])
    choices = METHODS if network else METHODS + FITS
    method, nodes, records = choices[batch % len(choices)], None, []
    with tempfile.TemporaryDirectory() as folder, Programs(Path(folder)) as programs:
        if network is None:
            nodes = draws.draw_meters(rng) if method in FITS else draws.draw_nodes(rng, method)
            network = draws.let_join(programs.write(nodes), draws.draw_joining(rng, nodes))
        model = Model(network)
        problem = draws.draw_problem(rng, method, model.unknowns)
        feeds = nodes and Feeds(programs, nodes, model)
        with Cluster(programs, network, own_flags=feeds and feeds.flags) as cluster:
            rig = Rig(cluster, model, problem, max_rounds, feeds)
            usual_traffic: dict[bool, int] = {}
            for number in numbers:
                rng = np.random.default_rng([seed, 1, number])
                schedule = draws.draw_schedule(rng, model.nodes, KINDS[number % BATCH], bool(feeds))
                watches = schedule.watches
                if watches not in usual_traffic:
                    calm = Schedule([], 60, "fail", watches)
                    record, usual_traffic[watches] = _try(rig, number, method, calm, 0)
                    if record.verdict in WRONG and not nodes:
                        raise CannotRun(f"{method}, with no fault: {record.evidence}")
                    if record.verdict in WRONG:
                        records.append(record)
                        continue
                records.append(_try(rig, number, method, schedule, usual_traffic[watches])[0])
    return records
