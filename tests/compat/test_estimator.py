"""What a released program cannot honour is refused by name, and never ignored."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path

import pytest
from pytest import approx

from harness.live import values
from harness.programs import Programs, flags
from harness.sites import Correlations, Row, changed, write_sites, write_table

# A chain of three. u is 1 and v is 2, but the readings disagree a little.
ROWS = [
    Row("t1", {"u": 1}, 1.1, 0.1, "upper"),
    Row("m1", {"v": 1}, 2.1, 0.1, "middle"),
    Row("l1", {"u": 1, "v": 1}, 2.9, 0.1, "lower"),
    Row("l2", {"u": 1, "v": -1}, -1, 0.1, "lower"),
]
# What the last node may hold, and the word by which a refusal gives the reason.
FEATURES = {
    "exact": (changed(ROWS, "l1", sigma=0), {}),
    "correlat": (ROWS, {("l1", "l2"): 0.5}),
}


def deploy(
    hosts: Mapping[str, Programs], rows: Sequence[Row], correlations: Correlations | None = None
) -> Path:
    """Runs each site's daemon from the programs of its host."""
    any_host = hosts["upper"]
    files = write_sites(any_host.new_folder(), rows, correlations, fanout=1)
    return any_host.deploy(files, hosts=hosts).network


def hosts(new: Programs, old: Programs, *released: str) -> dict[str, Programs]:
    return {site: old if site in released else new for site in ("upper", "middle", "lower")}


def refusal(coordinator: Programs, network: Path, **options: object) -> str:
    finished = coordinator.run("solve", network, *flags(**options))
    assert finished.code == 2, finished.stdout + finished.stderr
    return finished.stderr


@pytest.mark.parametrize("released", ["upper", "middle", "lower"])
def test_new_options_name_the_released_daemon(
    programs: Programs, old: Programs, released: str
) -> None:
    network = deploy(hosts(programs, old, released), ROWS)
    bounds = write_table(old.folder / "bounds.csv", [["unknown", "lower", "upper"], ["u", "0", ""]])
    cases: list[dict[str, object]] = [
        {"robust": "reject"},
        {"robust": "huber"},
        {"bounds": bounds},
        {"residuals": old.folder / "residuals.csv"},
        {"lower": 0, "method": "qr"},
    ]
    for options in cases:
        message = refusal(programs, network, **options)
        assert f"'{released}'" in message
        assert f"--{next(iter(options))}" in message


@pytest.mark.parametrize("feature", FEATURES)
@pytest.mark.parametrize("released", ["upper", "middle"])
def test_a_released_daemon_above_new_rows_is_named(
    programs: Programs, old: Programs, released: str, feature: str
) -> None:
    network = deploy(hosts(programs, old, released), *FEATURES[feature])
    message = refusal(programs, network)
    assert f"'{released}'" in message
    assert feature in message
    for method in "qr", "cgls", "kaczmarz", "kaczmarz-cg":
        assert feature in refusal(programs, network, method=method)


@pytest.mark.parametrize("feature", FEATURES)
def test_a_node_refuses_a_released_coordinator(
    programs: Programs, old: Programs, feature: str
) -> None:
    network = deploy(hosts(programs, old), *FEATURES[feature])
    for method in "auto", "cgls", "kaczmarz":
        message = refusal(old, network, method=method)
        assert "'lower'" in message
        assert feature in message
    assert values(old.solve(network, exclude="lower")) == approx({"u": 1.1, "v": 2.1})


@pytest.mark.parametrize("unusable", [{"b": math.nan}, {"sigma": math.inf}], ids=["missing", "off"])
def test_released_programs_do_without_a_skipped_row(
    programs: Programs, old: Programs, unusable: dict[str, float]
) -> None:
    network = deploy(hosts(programs, old, "middle"), changed(ROWS, "l1", **unusable))
    for coordinator in programs, old:
        assert values(coordinator.solve(network)) == approx({"u": 1.1, "v": 2.1})


def test_bounds_clamp_as_they_did_with_a_warning(programs: Programs, old: Programs) -> None:
    network = deploy(hosts(programs, old, "middle"), ROWS)
    result, before = programs.solve(network, lower=1.5), old.solve(network, lower=1.5)
    assert (result["method"], result["status"]) == ("kaczmarz", before["status"])
    assert values(result) == approx(values(before))
    assert any("'middle'" in warning and "clamp" in warning for warning in result["warnings"])


@pytest.mark.parametrize("released", [(), ("middle",)], ids=["new", "mixed"])
@pytest.mark.parametrize(
    "rows",
    [
        ROWS,
        changed(ROWS, "l1", b=3.2),
        [Row(row.id, row.terms, row.b, site=row.site) for row in ROWS],
        [*ROWS, Row("pair", {"y": 1, "z": 1}, 1, 0.1, "lower")],
    ],
    ids=["noisy", "consistent", "no sigmas", "short rank"],
)
def test_a_plain_solve_takes_no_more_rounds(
    programs: Programs, old: Programs, rows: list[Row], released: tuple[str, ...]
) -> None:
    before = deploy(hosts(old, old), rows)
    now = deploy(hosts(programs, old, *released), rows)
    cases: list[dict[str, object]] = [{}, {"suspects": 0}, {"damp": 0.5}, {"method": "cgls"}]
    for options in cases:
        result, expected = programs.solve(now, **options), old.solve(before, **options)
        assert result.converged() == approx(expected.converged())
        assert result["rounds"] <= expected["rounds"], options
