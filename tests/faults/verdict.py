"""Judges a trial against the model."""

import json
from typing import Any

import numpy as np

from faults.model import Model, Problem
from faults.trial import Trial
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


def _judge_failure(trial: Trial, model: Model) -> tuple[str, str]:
    error = trial.finished.stderr.splitlines()[-1]
    suspects = _suspects(trial)
    is_due = trial.schedule.on_loss == "fail" or len(model.stacked(suspects)) == 0
    named = {name for name in model.nodes if f"'{name}'" in error}
    is_fair = named & suspects and named <= {fault.node for fault in trial.struck}
    return ("failed, naming the node" if is_due and is_fair else "wrong report"), error


def _flaw_in_report(result: dict[str, Any], trial: Trial, model: Model) -> str | None:
    missing = set(result["missing"])
    observed = model.observed(missing)
    checks = {
        "the exit code": trial.finished.code == EXIT_CODES[result["status"]],
        "the status": result["status"] != ("converged" if missing else "partial"),
        "missing": missing <= (_suspects(trial) if trial.schedule.on_loss == "continue" else set()),
        "nodes": [n["name"] for n in result["nodes"]]
        == [n for n in model.nodes if n not in missing],
        "unknowns": observed <= set(result["unknowns"]),
        "unobserved": set(result["unobserved"]) == set(result["unknowns"]) - observed,
    }
    return next((name for name, holds in checks.items() if not holds), None)


def judge(trial: Trial, model: Model, problem: Problem) -> tuple[str, str]:
    """One of RIGHT or WRONG, and the evidence."""
    finished = trial.finished
    if finished is None:
        return "hang", str(trial.notices)
    if trial.crashed or finished.code < 0:
        return "crash", f"daemons {trial.crashed}, exit code {finished.code}"
    if trial.left_behind:
        return "something left behind", f"{trial.left_behind} processes"
    if finished.code not in EXIT_CODES.values():
        return (
            _judge_failure(trial, model)
            if finished.code == 1
            else ("wrong report", finished.stderr)
        )

    result = json.loads(finished.stdout)
    if flaw := _flaw_in_report(result, trial, model):
        return "wrong report", f"{flaw}: missing {result['missing']}\n{finished.stderr}"
    if result["status"] in ("stopped", "diverged"):
        return "stopped, saying so", result["status_reason"]

    x = np.array(result["x"]) + 1j * np.array(result.get("x_imag", 0))
    given = (problem.x0 or {}) | dict(zip(result["unknowns"], x, strict=True))
    x = np.array([given.get(name, 0) for name in model.unknowns])
    expected = model.answer(problem, result["missing"])
    error, size = np.linalg.norm(x - expected), np.linalg.norm(expected)
    if not error <= ALLOWED_ERROR * size:
        return "wrong answer", f"off by {error:.3g} in {size:.3g}, missing {result['missing']}"
    return ("partial answer" if result["missing"] else "full answer"), ""
