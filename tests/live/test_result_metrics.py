"""What serve tells Prometheus of its results, and the example alerts."""

import re
import subprocess
from pathlib import Path

import pytest

from harness.live import Chain
from harness.processes import wait_until
from harness.programs import ROOT, Programs
from harness.scraping import Prometheus, fetch, scrape
from harness.served import Served

RULES = ROOT / "deploy" / "prometheus" / "alerts.yml"
BAD = 'the "bad" \\ meter'
# Three meters say that x is 1 and one that it is 2. Nothing reads y.
METERS = {
    "top": "id,x,b,sigma\na,1,1,0.1\nb1,1,1,0.1\nc,1,1,0.1\n",
    "leaf": 'id,x,y,b,sigma\n"the ""bad"" \\ meter",1,,2,0.1\nwhy,,1,NaN,0.1\n',
}
MENDED = 'id,b\n"the ""bad"" \\ meter",1\n'


def serve(programs: Programs, chain: Chain, *words: object) -> str:
    process = programs.start("serve", chain.network, "--metrics", "127.0.0.1:0", *words)
    return process.await_line("metrics on ")


def scrape_when(address: str, series: str, value: float) -> dict[str, float]:
    return wait_until(lambda: (all_ := scrape(address)).get(series) == value and all_, series)


def persistence(series: dict[str, float]) -> list[float]:
    return [value for name, value in series.items() if name.startswith("treesolve_suspect_seconds")]


def test_prometheus_scrapes_the_findings_and_the_estimates(programs: Programs) -> None:
    address = serve(programs, Chain(programs, METERS), "--metrics-estimates")
    prometheus = Prometheus(programs, address, RULES)
    (suspect,) = wait_until(lambda: prometheus.query("treesolve_suspect_seconds"), "a scrape")
    assert (suspect["metric"]["node"], suspect["metric"]["row"]) == ("leaf", BAD)

    def value(expression: str) -> float:
        (series,) = prometheus.query(expression)
        return float(series["value"][1])

    assert value("treesolve_chi_square") == pytest.approx(3 * 2.5**2 + 7.5**2)
    assert value("treesolve_degrees_of_freedom") == 3
    assert value("treesolve_suspects") == 1
    assert value("treesolve_undetermined_unknowns") == 1
    assert (value("treesolve_missing_rows"), value("treesolve_expired_rows")) == (1, 0)
    assert value("treesolve_estimate") == pytest.approx(1.25)
    assert value('treesolve_estimate_std_error{unknown="x"}') == pytest.approx(0.05)
    age = value("treesolve_result_age_seconds")
    wait_until(lambda: value("treesolve_result_age_seconds") > age, "the result to age")
    wait_until(
        lambda: prometheus.query('ALERTS{alertname="TreesolveUnknownsUndetermined"}'), "an alert"
    )


def test_promtool_passes_the_page_and_the_rules(programs: Programs) -> None:
    chain = Chain(programs, METERS | {"lost": "id,x,b,sigma\nd,1,1,0.1\n"})
    chain.kill("lost")
    address = serve(programs, chain, "--metrics-estimates", "--grace", 0)
    scrape_when(address, "treesolve_suspects", 1)
    page = fetch(f"http://{address}/metrics")
    assert all(name in page for name in re.findall(r"treesolve_\w+", RULES.read_text()))
    ours = "".join(line for line in page.splitlines(keepends=True) if "treesolve_" in line)
    subprocess.run(["promtool", "check", "metrics"], input=ours, text=True, check=True)
    subprocess.run(["promtool", "check", "rules", RULES], check=True)
    tests = Path(__file__).with_name("alerts_test.yml")
    subprocess.run(["promtool", "test", "rules", tests], check=True)


def test_a_suspect_persists_through_results_until_one_clears_it(programs: Programs) -> None:
    chain = Chain(programs, METERS)
    address = serve(programs, chain)
    results = 'treesolve_results_total{status="converged"}'
    wait_until(lambda: max(persistence(scrape(address)), default=0) > 0.5, "a lasting suspect")
    chain.push("top", "id,b\na,1.01\n")
    series = wait_until(
        lambda: (all_ := scrape(address))["treesolve_chi_square"] < 74.9 and all_, "a new result"
    )
    assert series[results] == 2
    assert persistence(series)[0] > series["treesolve_result_age_seconds"] + 0.5
    assert not any(name.startswith("treesolve_estimate") for name in series)

    chain.push("leaf", MENDED)
    assert persistence(scrape_when(address, "treesolve_suspects", 0)) == []
    chain.push("leaf", MENDED.replace(",1\n", ",2\n"))
    series = scrape_when(address, "treesolve_suspects", 1)
    assert persistence(series)[0] == pytest.approx(series["treesolve_result_age_seconds"], abs=0.4)


def test_a_network_that_cannot_be_solved_shows_no_old_figures(programs: Programs) -> None:
    chain = Chain(programs, METERS)
    chain.kill("leaf")
    address = serve(programs, chain, "--metrics-estimates", "--on-loss", "fail", "--grace", 0)
    assert scrape(address)["treesolve_result_current"] == 0
    for _ in range(2):
        chain.start("leaf")
        assert 'treesolve_estimate{unknown="x"}' in scrape_when(address, "treesolve_suspects", 1)
        chain.kill("leaf")
        series = scrape_when(address, "treesolve_result_current", 0)
        assert "treesolve_result_age_seconds" in series
        assert not any(re.match("treesolve_(estimate|chi|suspect)", name) for name in series)


def test_the_options_of_serve_are_the_defaults_of_its_calls(programs: Programs) -> None:
    chain = Chain(programs, METERS)
    served = Served(programs, chain.network, "--robust", "reject", "--metrics", "127.0.0.1:0")
    assert [row.id for row in served.call("Solve").rejected] == [BAD]
    assert "treesolve_suspects 1\n" in served.metrics()
    assert not served.call("Solve", robust="none").rejected


def test_serve_keeps_the_estimates_of_a_lone_table_in_a_file(programs: Programs) -> None:
    table = programs.folder / "table.csv"
    table.write_text("x,b\n2,6\n")
    programs.start("serve", table, "--estimates", "estimates.csv")
    estimates = programs.folder / "estimates.csv"
    wait_until(estimates.exists, "the file")
    assert estimates.read_text().splitlines()[1].startswith("x,3,")


def test_a_method_without_standard_errors_still_gives_estimates(programs: Programs) -> None:
    address = serve(programs, Chain(programs), "--metrics-estimates", "--method", "kaczmarz")
    series = scrape_when(address, "treesolve_result_current", 1)
    assert series['treesolve_estimate{unknown="z"}'] == pytest.approx(3)
    assert not any(re.match("treesolve_(estimate_std|undetermined)", name) for name in series)
