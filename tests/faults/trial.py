"""One solve, or one watch, under one schedule of faults."""

import csv
import functools
import itertools
import json
import signal
import threading
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from faults.feeds import Feeds
from faults.model import Model, Problem
from faults.schedule import Fault, Schedule
from harness.cluster import Cluster
from harness.live import revisions
from harness.processes import PATIENCE_SECONDS, Finished, Process
from harness.programs import flags

# Each way. A ping's round trip stays well within its limit, so this node is only slow.
DELAY_SECONDS = 0.15
POLL_SECONDS = 0.05
# A watch sees changes at these intervals while faults may strike, and then while they take effect.
CHANGES_BEFORE = [0, 0.1, 0.02, 0.2] * 2
CHANGES_AFTER = [0.5] * 6


@dataclass(frozen=True)
class Rig:
    """What the trials on one set of daemons share. Without `feeds` no reading changes."""

    cluster: Cluster
    model: Model
    problem: Problem
    max_rounds: int
    feeds: Feeds | None = None


@dataclass
class Trial:
    """What happened. Times are on the monotonic clock."""

    schedule: Schedule
    finished: Finished | None = None  # None for a hang.
    left_behind: int = 0
    crashed: list[str] = field(default_factory=list)
    struck: dict[Fault, float] = field(default_factory=dict)
    undone: dict[Fault, float] = field(default_factory=dict)
    notices: list[tuple[float, str]] = field(default_factory=list)
    results: list[Any] = field(default_factory=list)
    awaited: str | None = "the end of the solve"  # None once a watch has been told to stop.


def _strike(rig: Rig, fault: Fault) -> None:
    match fault.kind:
        case "kill" | "restart":
            rig.cluster.kill(fault.node)
        case "freeze":
            rig.cluster.freeze(fault.node)
        case "delay":
            rig.cluster.delay(fault.node, DELAY_SECONDS)
        case "reset":
            rig.cluster.links[fault.node].reset()
        case "black hole":
            rig.cluster.cut(fault.node)
        case "dropped mapping":
            rig.cluster.drop_mappings(fault.node, *fault.told)


def _undo(rig: Rig, fault: Fault) -> None:
    cluster = rig.cluster
    if fault.kind == "restart" and rig.feeds:
        rig.feeds.forget(fault.node)
    {"restart": cluster.start, "freeze": cluster.thaw}.get(fault.kind, cluster.heal)(fault.node)


def _write_table(path: Path, header: str, rows: Iterable[Iterable[object]]) -> Path:
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([header.split(","), *rows])
    return path


def _words(folder: Path, problem: Problem) -> list[str]:
    words = flags(method=problem.method)
    if problem.method.startswith("kaczmarz"):
        words += flags(update=problem.update)
    if problem.damp:
        words += flags(damp=problem.damp)
    if problem.x0:
        words += flags(x0=_write_table(folder / "x0.csv", "unknown,value", problem.x0.items()))
    if problem.bounds:
        rows = [(name, *limits) for name, limits in problem.bounds.items()]
        words += flags(bounds=_write_table(folder / "bounds.csv", "unknown,lower,upper", rows))
    if problem.robust:
        words += flags(robust=problem.robust)
    return words


class _Observer:
    """Writes what the coordinator says and does into the trial."""

    def __init__(self, rig: Rig, trial: Trial, solve: Process) -> None:
        self._rig, self._trial, self._solve = rig, trial, solve
        self._deadline = time.monotonic() + PATIENCE_SECONDS

    def wait(self, condition: Callable[[], object] = lambda: False) -> bool:
        """Returns false if the coordinator ends first, or hangs."""
        trial, solve = self._trial, self._solve
        while trial.finished is None and time.monotonic() < self._deadline:
            if condition():
                return True
            time.sleep(POLL_SECONDS)
            if not solve.running():
                trial.finished = solve.wait()
            lines = solve.stderr.split("\n")[len(trial.notices) : -1]
            trial.notices += [(time.monotonic(), line) for line in lines]
            if trial.schedule.watches:
                trial.results += map(json.loads, solve.stdout.split("\n")[len(trial.results) : -1])
                self._rig.feeds.follow_up(self._rig.cluster)
            elif trial.finished and trial.finished.stdout:
                trial.results.append(json.loads(trial.finished.stdout))
        return False

    def pause(self, seconds: float) -> bool:
        end = time.monotonic() + seconds
        return self.wait(lambda: time.monotonic() >= end)


def _feed_a_watch(rig: Rig, trial: Trial, observer: _Observer) -> bool:
    """Returns whether the watch came to the last readings of just the nodes that survive."""
    names = itertools.cycle(rig.feeds.revisions)

    def feed(intervals: list[float]) -> None:
        for seconds in intervals:
            if observer.pause(seconds):
                rig.feeds.advance(rig.cluster, next(names))

    observer.wait(lambda: trial.results or trial.struck)
    feed(CHANGES_BEFORE)
    observer.pause(max(CHANGES_BEFORE))
    rig.cluster.cancel_alarms()
    feed(CHANGES_AFTER if trial.struck else [])
    observer.wait(lambda: all(f.seconds is None or f in trial.undone for f in trial.struck))
    feed([0] * len(rig.feeds.revisions))

    missing = rig.model.with_stranded({f.node for f in trial.struck if f.seconds is None})
    last = {n: rig.feeds.revisions.get(n, 1) for n in rig.model.nodes if n not in missing}
    trial.awaited = f"a result with the revisions {last}"
    if len(rig.model.stacked(missing)) == 0:
        return observer.wait(lambda: any("no current answer" in line for _, line in trial.notices))
    return observer.wait(lambda: trial.results and revisions(trial.results[-1]) == last)


def run_trial(rig: Rig, schedule: Schedule, usual_traffic: int) -> Trial:
    """The cluster must be whole, and is left as the faults leave it."""
    cluster, trial = rig.cluster, Trial(schedule)
    timers: list[threading.Timer] = []

    def undo(fault: Fault) -> None:
        _undo(rig, fault)
        trial.undone[fault] = time.monotonic()

    def strike(fault: Fault) -> None:
        trial.struck[fault] = time.monotonic()
        _strike(rig, fault)
        if fault.seconds is not None:
            timers.append(threading.Timer(fault.seconds, undo, [fault]))
            timers[-1].start()

    cluster.traffic = 0
    for fault in schedule.faults:
        cluster.at_traffic(fault.at * usual_traffic, functools.partial(strike, fault))
    words = ["solve", cluster.network, "--json", *_words(cluster.network.parent, rig.problem)]
    words += flags(grace=schedule.grace, on_loss=schedule.on_loss, max_rounds=rig.max_rounds)
    solve = cluster.programs.start(*words, *["--watch"] * schedule.watches)
    observer = _Observer(rig, trial, solve)
    if schedule.watches and _feed_a_watch(rig, trial, observer):
        trial.awaited = None
        solve.signal(signal.SIGINT)
    observer.wait()
    trial.left_behind = len(solve.descendants())
    solve.close()

    cluster.cancel_alarms()
    for timer in timers:
        timer.cancel()
        timer.join()
    trial.crashed = [name for name, daemon in cluster.daemons.items() if not daemon.running()]
    return trial
