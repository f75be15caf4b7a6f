"""What a solve gives."""

import csv
import dataclasses
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Record = dict[str, Any]

_UNKNOWNS_SHOWN = 10
# The p-value below which the command line says that the test failed.
_SIGNIFICANCE = 0.01


@dataclass(frozen=True, repr=False, eq=False)
class Result:
    """It has a field for each key of `solve --json`. A figure that does not exist is None.

    Rely on `x` only if `status` is "converged" or "partial", and not for the `undetermined`.
    """

    status: str
    status_reason: str
    answer: str
    method: str
    unknowns: list[str]
    x: NDArray[Any]  # Complex where the system is.
    rounds: int
    bytes: int
    seconds: float
    time: str
    sigma_source: str
    undetermined_known: bool
    std_error: NDArray[np.float64] | None = None  # NaN for an unknown that has none.
    method_reason: str | None = None
    omega: float | None = None
    omega_rounds: int | None = None
    bytes_saved: int | None = None
    residual_norm: float | None = None
    error_estimate: float | None = None
    rank: int | None = None
    condition: float | None = None
    chi_square: float | None = None
    degrees_of_freedom: int | None = None
    p_value: float | None = None
    undetermined: list[str] | None = None
    undetermined_groups: list[Record] | None = None
    suspects: Record | None = None
    noise_floor: float | None = None
    noise_bound: float | None = None
    noise_norm_bound: float | None = None
    noise_drift: float | None = None
    error_norm: float | None = None
    depth: int | None = None
    radius: float | None = None
    norm: float | None = None
    warnings: list[str] = field(default_factory=list)
    missing: list[str] = field(default_factory=list)
    unobserved: list[str] = field(default_factory=list)
    at_bound: list[str] = field(default_factory=list)
    nodes: list[Record] = field(default_factory=list)
    excluded: list[Record] = field(default_factory=list)
    rejected: list[Record] = field(default_factory=list)
    skipped: list[Record] = field(default_factory=list)
    residuals: list[Record] = field(default_factory=list)
    # A record for each round, with the columns of `--history`. `serve` sends none.
    history: NDArray[Any] | None = None

    @property
    def x_imag(self) -> NDArray[np.float64] | None:
        return self.x.imag if np.iscomplexobj(self.x) else None

    def _states(self) -> list[str]:
        if self.status not in ("converged", "partial"):
            return [self.status] * len(self.unknowns)
        loose = self.unobserved if self.undetermined is None else self.undetermined
        states = dict.fromkeys(self.at_bound, "at_bound") | dict.fromkeys(loose, "undetermined")
        return [states.get(name, "estimated") for name in self.unknowns]

    def to_pandas(self) -> Any:
        """A row for each unknown, with its value, error and state. An undetermined value is NaN."""
        import pandas

        states = self._states()
        columns = {
            "value": np.where(np.array(states) == "undetermined", np.nan, self.x),
            "std_error": np.nan if self.std_error is None else self.std_error,
            "state": states,
        }
        return pandas.DataFrame(columns, pandas.Index(self.unknowns, name="unknown"))

    def __repr__(self) -> str:
        lines = [f"<Result: {self.status}, {self.answer}, by {self.method} in {self.rounds} rounds"]
        if self.status != "converged":
            lines.append(self.status_reason)
        if self.missing:
            lines.append(f"missing nodes: {self.missing}")
        if self.p_value is not None and self.degrees_of_freedom:
            verdict = "disagree" if self.p_value < _SIGNIFICANCE else "agree"
            figures = f"chi-square {self.chi_square:.4g} on {self.degrees_of_freedom} d.f."
            lines.append(f"the readings {verdict}: {figures}, p = {self.p_value:.2g}")
        worst = self.suspects["rows"][:1] if self.suspects else []
        if self.suspects and worst and (worst[0]["score"] or 0) > self.suspects["threshold"]:
            lines.append(f"suspect: {worst[0]['id']!r} on {worst[0]['node']!r}")
        lines += [f"rejected: {row['id']!r} on {row['node']!r}" for row in self.rejected[:3]]
        lines += [f"warning: {warning}" for warning in self.warnings[:3]]
        for j, state in enumerate(self._states()[:_UNKNOWNS_SHOWN]):
            error = np.nan if self.std_error is None else self.std_error[j]
            line = f"{self.unknowns[j]!r} = {self.x[j]:.10g}"
            line += "" if np.isnan(error) else f" ± {error:.2g}"
            lines.append(line if state == "estimated" else f"{line} ({state})")
        if len(self.unknowns) > _UNKNOWNS_SHOWN:
            lines.append(f"and {len(self.unknowns) - _UNKNOWNS_SHOWN} more")
        return "\n  ".join(lines) + ">"


def from_json(keys: Record, history: NDArray[Any] | None = None) -> Result:
    """Passes over the keys of a later release."""
    known = {each.name for each in dataclasses.fields(Result)}
    fields = {key: value for key, value in keys.items() if key in known}
    fields["x"] = np.array(keys["x"], dtype=float)
    if keys.get("x_imag"):
        fields["x"] = fields["x"] + 1j * np.array(keys["x_imag"], dtype=float)
    fields["std_error"] = np.array(keys["std_error"], float) if keys.get("std_error") else None
    return Result(**fields, history=history)


def _plain(value: Any) -> Any:
    """A message or one of its fields, as JSON has it."""
    if hasattr(value, "ListFields"):
        present = {each.name for each, _ in value.ListFields()}
        return {
            each.name: None
            if each.name not in present and (each.containing_oneof or each.name == "suspects")
            else _plain(getattr(value, each.name))
            for each in value.DESCRIPTOR.fields
        }
    if isinstance(value, float):
        return value if np.isfinite(value) else None
    if isinstance(value, str):
        return value or None
    return value if isinstance(value, int) else [_plain(item) for item in value]


def from_message(message: Any) -> Result:
    keys = _plain(message)
    # Protobuf has 0 or an empty list where JSON has no key, or null.
    absent = [key for key in ("omega_rounds", "bytes_saved") if not keys[key]]
    absent += [] if keys["depth"] else ["noise_floor", "error_norm", "depth"]
    absent += [] if keys["undetermined_known"] else ["undetermined", "undetermined_groups"]
    return from_json(keys | dict.fromkeys(absent))


def read_history(path: Path) -> NDArray[Any]:
    with path.open(newline="") as file:
        header, *rows = csv.reader(file)
    types = {"round": "i8", "bytes": "i8", "method": "U16"}
    cells = [tuple(each or "nan" for each in row) for row in rows]
    return np.array(cells, [(name, types.get(name, "f8")) for name in header])
