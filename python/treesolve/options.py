"""The options of a solve, and their forms on the command line and in gRPC."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from treesolve.errors import BadInput
from treesolve.tables import write_table

FilePath = str | os.PathLike[str]


class Options(TypedDict, total=False):
    """Each is the option of `treesolve solve` of the same name. None leaves it out."""

    method: Literal["auto", "kaczmarz", "kaczmarz-cg", "cgls", "qr"] | None
    omega: float | Literal["auto"] | None
    find_omega: bool
    update: Literal["rows", "block"] | None
    tolerance: float | None
    max_rounds: int | None
    x0: Mapping[str, complex] | ArrayLike | None  # By name, or for the unknowns "1", "2" and so on.
    damp: float | None
    lower: float | None
    upper: float | None
    bounds: Mapping[str, tuple[float | None, float | None]] | None
    robust: Literal["reject", "huber"] | None
    std_errors: bool
    suspects: int | None
    estimates: bool
    residuals: bool
    wire: Literal["f64", "f32", "q16", "q8"] | None
    disperse_error: float | None
    pool_error: float | None
    error_model: Literal["sphere", "gaussian", "bias"] | None
    error_nodes: Sequence[str]
    seed: int | None
    patience: float | None
    grace: float | None
    on_loss: Literal["continue", "fail"] | None
    exclude: Sequence[str]
    settle: float | None


def _given(options: Options) -> dict[str, Any]:
    """Those that ask for something, each in one form."""
    if unknown := sorted(options.keys() - Options.__annotations__.keys()):
        raise TypeError(f"there is no option {unknown[0]!r}")
    given: dict[str, Any] = {
        name: value for name, value in options.items() if value is not None and value is not False
    }
    if "x0" in given and not isinstance(given["x0"], Mapping):
        given["x0"] = {str(j): value for j, value in enumerate(np.ravel(given["x0"]).tolist(), 1)}
    if "bounds" in given:
        given["bounds"] = {
            name: (None if lower == -np.inf else lower, None if upper == np.inf else upper)
            for name, (lower, upper) in given["bounds"].items()
        }
    for name in given.keys() & {"error_nodes", "exclude"}:
        given[name] = [given[name]] if isinstance(given[name], str) else list(given[name])
    if given.get("omega") == "auto":
        del given["omega"]
        given["find_omega"] = True
    return {name: value for name, value in given.items() if not _is_empty(value)}


def _is_empty(value: object) -> bool:
    return isinstance(value, list | Mapping) and not value


def as_flags(options: Options, folder: Path) -> list[str]:
    """The files that some of them name go in `folder`."""
    words = []
    for name, value in _given(options).items():
        flag, file = "--" + name.replace("_", "-"), folder / f"{name}.csv"
        match name:
            case "find_omega":
                words.append("--omega=auto")
            case "std_errors":
                words.append(flag)
            case "estimates" | "residuals":
                words.append(f"{flag}={file}")
            case "x0":
                words.append(f"{flag}={write_table(file, ['unknown', 'value'], value.items())}")
            case "bounds":
                rows = [(unknown, *limits) for unknown, limits in value.items()]
                words.append(f"{flag}={write_table(file, ['unknown', 'lower', 'upper'], rows)}")
            case "error_nodes" | "exclude":
                names = (each.replace("\\", "\\\\").replace(",", "\\,") for each in value)
                words.append(f"{flag}={','.join(names)}")
            case _:
                words.append(f"{flag}={value}")
    return words


def as_request(options: Options) -> Any:
    from treesolve.v1 import coordinator_pb2

    fields = _given(options)
    if "x0" in fields:
        start = {name: complex(value) for name, value in fields["x0"].items()}
        fields["x0"] = {name: value.real for name, value in start.items()}
        fields["x0_imag"] = {name: value.imag for name, value in start.items() if value.imag}
    if "bounds" in fields:
        fields["bounds"] = [
            coordinator_pb2.UnknownBounds(unknown=name, lower=lower, upper=upper)
            for name, (lower, upper) in fields["bounds"].items()
        ]
    try:
        return coordinator_pb2.SolveRequest(**fields)
    except (TypeError, ValueError) as error:
        raise BadInput(f"an option has a value of the wrong type: {error}") from None
