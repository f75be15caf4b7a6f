"""Balances, correlations, bounds, a bad meter and undetermined unknowns in one network."""

import contextlib
import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pytest
from pytest import approx

from estimator.networks import plant, tanks
from estimator.results import groups, ids, std_errors
from harness.cluster import Cluster
from harness.live import Watch, values
from harness.programs import Programs, Result
from harness.served import Served
from harness.sites import Row, at_one_site, changed, write_sites, write_table

ROWS = [*plant(), tanks(), Row("spare", {"cut2": 1}, 25.1, 0.4, "yard")]
CORRELATIONS = {("top", "bottom"): 0.3, ("cut1", "cut2"): -0.4}
MOST_CUT1 = 35


@pytest.fixture
def bounds(programs: Programs) -> Path:
    lines: list[list[object]] = [["unknown", "lower", "upper"], ["cut1", None, MOST_CUT1]]
    return write_table(programs.folder / "bounds.csv", lines)


def fresh(programs: Programs, rows: Sequence[Row], **options: object) -> Result:
    """On one new node, which has only the rows that count."""
    usable = [row for row in rows if not math.isnan(row.b) and row.sigma != math.inf]
    names = {row.id for row in usable}
    pairs = {pair: value for pair, value in CORRELATIONS.items() if names.issuperset(pair)}
    network = write_sites(programs.new_folder(), at_one_site(usable), pairs)
    result = programs.solve(network, local=True, **options)
    result.converged()
    return result


def assert_same(result: Any, expected: Any) -> None:
    assert values(result) == approx(values(expected), abs=1e-5)
    assert std_errors(result) == approx(std_errors(expected), abs=1e-5)
    assert groups(result) == groups(expected)
    assert ids(result["rejected"]) == ids(expected["rejected"])
    for key in "at_bound", "degrees_of_freedom", "sigma_source", "rank", "answer":
        assert result[key] == expected[key], key
    assert result["chi_square"] == approx(expected["chi_square"], abs=1e-6)


@pytest.mark.parametrize("robust", [None, "reject", "huber"])
def test_a_watch_gives_what_a_fresh_solve_gives(
    programs: Programs, bounds: Path, robust: str | None
) -> None:
    options = {"bounds": bounds, "std_errors": True} | ({"robust": robust} if robust else {})
    steps = [
        ("feed", "b", 100.1, {}),
        ("cut1", "b", 34.0, {}),
        ("top", "sigma", 0.25, {}),
        ("bottom", "b", math.nan, {"bottom": "missing"}),
        ("product", "sigma", math.inf, {"bottom": "missing", "product": "off"}),
        ("bottom", "b", 39.9, {"product": "off"}),
        ("product", "sigma", 0, {}),
        ("cut1", "b", 47.0, {}),
    ]
    rows = ROWS
    network = write_sites(programs.new_folder(), rows, CORRELATIONS)
    with Cluster(programs, network, proxied=False) as cluster:
        watch = Watch(programs, cluster.network, grace=0, **options)
        assert_same(watch.next(), fresh(programs, rows, **options))
        for name, column, value, skipped in steps:
            rows = changed(rows, name, **{column: value})
            update = write_table(programs.folder / "update.csv", [["id", column], [name, value]])
            site = next(row.site for row in rows if row.id == name)
            programs.succeed("push", cluster.addresses[site], update)
            result = watch.next()
            assert result["status"] == "converged", (name, column)
            assert {row["id"]: row["reason"] for row in result["skipped"]} == skipped
            assert_same(result, fresh(programs, rows, **options))

        cluster.kill("yard")
        result = watch.next()
        assert (result["status"], result["missing"]) == ("partial", ["yard"])
        assert_same(result, fresh(programs, [row for row in rows if row.site != "yard"], **options))


def test_grpc_gives_what_the_command_gives(programs: Programs, bounds: Path) -> None:
    expected = fresh(programs, ROWS, bounds=bounds, robust="reject", std_errors=True)
    network = programs.deploy(write_sites(programs.new_folder(), ROWS, CORRELATIONS)).network
    served = Served(programs, network)
    request = {"bounds": [{"unknown": "cut1", "upper": MOST_CUT1}], "robust": "reject"}
    with contextlib.closing(served.channel):
        solved = served.call("Solve", estimates=True, residuals=True, **request)
        watched = next(served.call("Watch", estimates=True, residuals=True, **request))
    for result in solved, watched:
        assert dict(zip(result.unknowns, result.x, strict=True)) == approx(values(expected))
        errors = [None if math.isnan(error) else error for error in result.std_error]
        assert dict(zip(result.unknowns, errors, strict=True)) == approx(std_errors(expected))
        assert [row.id for row in result.rejected] == ["feed"]
        assert list(result.at_bound) == ["cut1"]
        assert result.undetermined_known
        assert sorted(result.undetermined) == ["tankA", "tankB"]
        assert result.chi_square == approx(expected["chi_square"])
        assert result.degrees_of_freedom == expected["degrees_of_freedom"]
        states = {row.id: row.state for row in result.residuals}
        assert (states["feed"], states["tanks"], states["top"]) == ("rejected", "exact", "ok")


@pytest.mark.parametrize("sigma", [1e-3, 1e-9, 1e-13])
def test_a_stiff_row_far_from_the_prior_is_a_suspect(programs: Programs, sigma: float) -> None:
    """The row holds to rounding, but the damping expects 0 ± 1/4."""
    (programs.folder / "one.csv").write_text(f"id,p,b,sigma\nmeter,1,100,{sigma}\n")
    result = programs.solve(programs.folder / "one.csv", damp=4)
    assert ids(result["suspects"]["rows"]) == ["meter"]
    assert result["suspects"]["rows"][0]["score"] == approx(400, rel=1e-3)
