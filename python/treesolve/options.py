"""The options of a solve, and their forms on the command line and in gRPC."""

import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, TypedDict, cast

import numpy as np
from numpy.typing import ArrayLike

from treesolve.errors import BadInput
from treesolve.programs import flags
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
    lower: ArrayLike | None  # Where A is a matrix, it may have a value for each column.
    upper: ArrayLike | None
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


def _by_name(vector: Any, unknowns: Sequence[str] | None, option: str) -> dict[Any, Any]:
    """A dictionary or a pandas Series has its own names. An array's are `unknowns`, or numbers."""
    if hasattr(vector, "items"):
        return dict(vector.items())
    values = np.ravel(vector).tolist()
    names = unknowns or [str(j + 1) for j in range(len(values))]
    if len(names) != len(values):
        raise BadInput(f"A has {len(names)} columns, but {option} has {len(values)} values")
    return dict(zip(names, values, strict=True))


def with_names(options: Options, unknowns: Sequence[str]) -> Options:
    """Names the values of those that have one for each column of a matrix."""
    named: dict[str, Any] = dict(options)
    if named.get("x0") is not None:
        named["x0"] = _by_name(named["x0"], unknowns, "x0")
    sides: dict[str, Any] = {side: named.get(side) for side in ("lower", "upper")}
    if any(map(np.ndim, sides.values())):
        if named.get("bounds"):
            raise BadInput("give either bounds, or arrays as lower and upper")
        lower, upper = (
            _by_name(limit, unknowns, side) if np.ndim(limit) else dict.fromkeys(unknowns, limit)
            for side, limit in sides.items()
        )
        bounds = {name: (lower.get(name), upper.get(name)) for name in lower | upper}
        named |= {"lower": None, "upper": None, "bounds": bounds}
    return cast(Options, named)


def _check_names(option: str, names: Iterable[object]) -> None:
    """A number could count from 0, as NumPy does, or from 1, as the names do."""
    for name in names:
        if not isinstance(name, str):
            hint = "an array's rows and unknowns are named from '1'"
            raise BadInput(f"{option} takes names, not {name!r}; {hint}")


def _given(options: Options) -> dict[str, Any]:
    """Those that ask for something, each in one form."""
    if unknown := sorted(options.keys() - Options.__annotations__.keys()):
        raise TypeError(f"there is no option {unknown[0]!r}")
    given: dict[str, Any] = {
        name: value.item() if isinstance(value, np.generic) else value
        for name, value in options.items()
        if value is not None and value is not False and value is not np.False_
    }
    for name in given.keys() & {"estimates", "residuals"}:
        if isinstance(given[name], str | os.PathLike):
            raise BadInput(f"{name} takes True or False, not a file; the result then has them")
    if "x0" in given:
        given["x0"] = _by_name(given["x0"], None, "x0")
        _check_names("x0", given["x0"])
    if "bounds" in given:
        if not isinstance(given["bounds"], Mapping):
            raise BadInput("bounds takes {name: (lower, upper)}; lower and upper take arrays")
        _check_names("bounds", given["bounds"])
        given["bounds"] = {
            name: (None if lower == -np.inf else lower, None if upper == np.inf else upper)
            for name, (lower, upper) in given["bounds"].items()
        }
    for name in given.keys() & {"error_nodes", "exclude"}:
        given[name] = [given[name]] if isinstance(given[name], str) else list(given[name])
        _check_names(name, given[name])
    if given.get("omega") == "auto":
        del given["omega"]
        given["find_omega"] = True
    return {name: value for name, value in given.items() if not _is_empty(value)}


def _is_empty(value: object) -> bool:
    return isinstance(value, list | Mapping) and not value


def as_flags(options: Options, folder: Path) -> list[str]:
    """The files that some of them name go in `folder`."""
    values: dict[str, object] = {}
    for name, value in _given(options).items():
        file = folder / f"{name}.csv"
        match name:
            case "find_omega":
                values["omega"] = "auto"
            case "std_errors":
                values[name] = bool(value)
            case "estimates" | "residuals":
                values[name] = file
            case "x0":
                values[name] = write_table(file, ["unknown", "value"], value.items())
            case "bounds":
                rows = [(unknown, *limits) for unknown, limits in value.items()]
                values[name] = write_table(file, ["unknown", "lower", "upper"], rows)
            case "error_nodes" | "exclude":
                escaped = (each.replace("\\", "\\\\").replace(",", "\\,") for each in value)
                values[name] = ",".join(escaped)
            case _:
                values[name] = value
    return flags(**values)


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
