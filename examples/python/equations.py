"""A leaf's real equations, and the two rounds that the paper's method needs."""

import csv
import hashlib
import math
from pathlib import Path
from typing import Any

import numpy as np
import numpy.typing as npt
from treesolve.v1 import node_pb2 as pb

Array = npt.NDArray[Any]


class Equations:
    """From a plain CSV file: a column for each unknown, `b`, and perhaps `sigma` and `id`."""

    def __init__(self, path: Path) -> None:
        with path.open(newline="", encoding="utf-8-sig") as file:
            table = csv.DictReader(file)
            rows = [row for row in table if row["b"]]
            names = [name for name in table.fieldnames or [] if name not in ("id", "b", "sigma")]
        sigmas = np.array([float(row.get("sigma") or 1) for row in rows])
        a = np.array([[float(row[name] or 0) for name in names] for row in rows])
        a = a.reshape(len(rows), len(names)) / sigmas[:, None]
        self.b = np.array([float(row["b"]) for row in rows]) / sigmas
        self.a = a[:, a.any(axis=0)]
        self.norms = np.hypot.reduce(self.a, axis=1, initial=0)
        if not ((sigmas > 0).all() and np.isfinite([self.norms, self.b, sigmas]).all()):
            raise ValueError("every number must be finite, and every sigma positive")

        unknowns = [name for name, column in zip(names, a.T, strict=True) if column.any()]
        content = repr(unknowns).encode() + self.a.tobytes() + self.b.tobytes()
        info = pb.NodeInfo(
            rows=len(rows),
            rows_with_sigma=sum(bool(row.get("sigma")) for row in rows),
            nonzeros=np.count_nonzero(a),
            unknowns=range(len(unknowns)),
            smallest_row_norm=min(self.norms[self.norms > 0], default=0),
            largest_row_norm=max(self.norms, default=0),
            reading_norm=math.hypot(*self.b),
            fingerprint=int.from_bytes(hashlib.sha256(content).digest()[:8], "little"),
            ops=[pb.OP_KACZMARZ, pb.OP_MEASURE],
            version="python example",
        )
        self.reply = pb.OpenReply(unknowns=unknowns, unused=names, nodes=[info])


class Rounds:
    """The arithmetic of one solve."""

    def __init__(self, equations: Equations, settings: Any) -> None:
        self.a, self.norms = equations.a, equations.norms
        self.b: Array = equations.b
        self.lower = settings.lower.value if settings.HasField("lower") else -math.inf
        self.upper = settings.upper.value if settings.HasField("upper") else math.inf
        self.residuals: Array = np.zeros_like(self.b)

    def run(self, spec: Any, values: bytes) -> Any:
        """Returns the whole Pooling. Raises ValueError for a round that makes no sense."""
        kind = "<c16" if spec.is_complex else "<f8"
        vectors = np.frombuffer(values, kind).reshape(spec.columns, self.a.shape[1])
        if not np.isfinite(vectors).all():
            raise ValueError("the message holds NaN or infinity")
        with np.errstate(all="ignore"):
            if spec.op == pb.OP_KACZMARZ:
                numbers = np.array([self.update(spec, x) - x for x in vectors], kind)
                answer = pb.Pooling(values=numbers.tobytes())
            elif spec.op == pb.OP_MEASURE:
                figures = self.measure(spec, vectors[0])
                numbers = np.array(list(figures.values()))
                answer = pb.Pooling(nodes=[pb.NodeFigures(**figures)])
            else:
                raise ValueError("it does not support this kind of round")
        return answer if np.isfinite(numbers).all() else pb.Pooling(overflow=True)

    def readings(self, spec: Any) -> Array:
        if spec.readings == pb.READINGS_ZERO:
            return np.zeros_like(self.b)
        return self.residuals if spec.readings == pb.READINGS_RESIDUALS else self.b

    def update(self, spec: Any, x: Array) -> Array:
        b = self.readings(spec)
        if spec.update == pb.UPDATE_BLOCK:
            x = x + spec.omega * np.linalg.lstsq(self.a, b - self.a @ x, rcond=None)[0]
        else:
            for row, reading, norm in zip(self.a, b, self.norms, strict=True):
                if norm > 0:
                    x = x + spec.omega * (reading - row @ x) / norm * (row / norm)
        if spec.is_complex or spec.readings == pb.READINGS_ZERO:
            return x
        return np.clip(x, self.lower, self.upper)

    def measure(self, spec: Any, x: Array) -> dict[str, float]:
        b = self.readings(spec)
        residuals = (b - self.a.astype(np.longdouble) @ x).astype(x.dtype)
        if spec.readings != pb.READINGS_RESIDUALS:
            self.residuals = residuals
        sizes, live = np.abs(residuals), self.norms > 0
        return {
            "residual_norm": math.hypot(*sizes),
            "distance": max(sizes[live] / self.norms[live], default=0),
            "stray": max(np.abs(b[~live]), default=0),
        }
