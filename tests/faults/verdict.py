"""Judges a trial against the model."""

from typing import Any

import numpy as np

from faults.model import Model
from faults.trial import Rig, Trial
from harness.live import revisions
from harness.programs import EXIT_CODES

# A hundred times the tolerance, which leaves room for the model's own rounding.
ALLOWED_ERROR = 1e-6

RIGHT = ["full answer", "partial answer", "failed, naming the node", "stopped, saying so"]
WRONG = ["wrong answer", "wrong report", "hang", "crash", "something left behind"]


def _suspects(trial: Trial) -> set[str]:
    """The nodes that may be given up: a passing fault counts only if it could outlast the grace."""
    could_outlast = trial.schedule.grace < 10
    return {
        fault.node
        for fault in trial.struck
        if fault.seconds is None or (could_outlast and fault.kind != "delay")
    }


def _interrupted_ancestors(trial: Trial) -> set[str]:
    """The nodes whose joined children may be late in coming back to them.

    A watch takes nodes back one at a time, so there that is any node which was given up.
    """
    if trial.schedule.watches:
        return _suspects(trial)
    stopped = {f.node for f in trial.struck if f.kind in ("kill", "restart", "freeze")}
    return stopped & _suspects(trial)


def _may_be_missing(trial: Trial, model: Model, missing: set[str]) -> set[str]:
    """The suspects, and the joining nodes that had nobody to reach."""
    excused, interrupted = _suspects(trial), _interrupted_ancestors(trial)
    for name in filter(model.joining.__contains__, model.nodes):
        adopter = next((each for each in model.ancestors(name) if each not in missing), None)
        if adopter is None or adopter in interrupted:
            excused.add(name)
            if trial.schedule.watches:
                interrupted.add(name)
    return excused


def _judge_failure(trial: Trial, model: Model) -> tuple[str, str]:
    error = trial.finished.stderr.splitlines()[-1]
    named = {name for name in model.nodes if f"'{name}'" in error}
    excused = _may_be_missing(trial, model, named)
    is_due = trial.schedule.on_loss == "fail" or len(model.stacked(excused)) == 0
    is_fair = named & excused and named <= excused | {fault.node for fault in trial.struck}
    return ("failed, naming the node" if is_due and is_fair else "wrong report"), error


def _flaw_in_report(result: dict[str, Any], trial: Trial, model: Model) -> str | None:
    missing = set(result["missing"])
    observed = model.observed(missing)
    goes_on = trial.schedule.on_loss == "continue"
    checks = {
        "the status": result["status"] != ("converged" if missing else "partial"),
        "missing": missing <= (_may_be_missing(trial, model, missing) if goes_on else set()),
        "nodes": list(revisions(result)) == [n for n in model.nodes if n not in missing],
        "unknowns": observed <= set(result["unknowns"]),
        "unobserved": set(result["unobserved"]) == set(result["unknowns"]) - observed,
    }
    return next((name for name, holds in checks.items() if not holds), None)


def _judge_result(result: dict[str, Any], trial: Trial, rig: Rig) -> tuple[str, str]:
    problem, missing = rig.problem, result["missing"]
    model = rig.model.changed(rig.feeds.changes(revisions(result)) if rig.feeds else {})
    basis = f"missing {missing}, revisions {revisions(result)}"
    if flaw := _flaw_in_report(result, trial, model):
        return "wrong report", f"{flaw}: {basis}"
    if result["status"] in ("stopped", "diverged"):
        return "stopped, saying so", result["status_reason"]

    x = np.array(result["x"]) + 1j * np.array(result.get("x_imag", 0))
    given = (problem.x0 or {}) | dict(zip(result["unknowns"], x, strict=True))
    x = np.array([given.get(name, 0) for name in model.unknowns])
    expected = model.answer(problem, missing)
    error, size = np.linalg.norm(x - expected), np.linalg.norm(expected)
    if not error <= ALLOWED_ERROR * size:
        return "wrong answer", f"off by {error:.3g} in {size:.3g}, {basis}"
    rejected = [(row["node"], row["id"]) for row in result["rejected"]]
    if rejected != (model.rejected(missing) if problem.robust == "reject" else []):
        return "wrong report", f"rejected {rejected}, {basis}"
    return ("partial answer" if missing else "full answer"), ""


def judge(trial: Trial, rig: Rig) -> tuple[str, str]:
    """One of RIGHT or WRONG, and the evidence. A watch is as good as its worst result."""
    finished = trial.finished
    verdicts = [_judge_result(result, trial, rig) for result in trial.results]
    if wrong := [each for each in verdicts if each[0] in WRONG]:
        return wrong[0]
    if trial.crashed or (finished and finished.code < 0):
        return "crash", f"daemons {trial.crashed}, exit code {finished and finished.code}"
    if finished is None:
        latest = [revisions(result) for result in trial.results[-1:]]
        return "hang", f"waited for {trial.awaited or 'the watch to stop'}; the latest: {latest}"
    if trial.left_behind:
        return "something left behind", f"{trial.left_behind} processes"
    if finished.code == 1:
        return _judge_failure(trial, rig.model)
    if not trial.results or finished.code != EXIT_CODES[trial.results[-1]["status"]]:
        return "wrong report", f"exit code {finished.code}"
    if trial.schedule.watches and trial.awaited:
        return "wrong report", "the watch ended unasked"
    return next((each for each in verdicts if each[0] == "stopped, saying so"), verdicts[-1])
