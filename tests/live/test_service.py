"""The whole live service: feeds in, results out, and its parts dying on the way."""

import csv
import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

import numpy as np
import paho.mqtt.publish
import pytest
import scipy.linalg

from harness.broker import Broker
from harness.live import values
from harness.networks import read_entries
from harness.programs import Programs, flags
from harness.reference import reference
from harness.sites import Row, read_long_form, write_rows, write_sites, write_table


def undetermined(rows: list[Row], fixed: list[str]) -> set[str]:
    """The unknowns that some null vector touches, by a dense SVD."""
    names = sorted({name for row in rows for name in row.terms} - set(fixed))
    used = [row for row in rows if not math.isnan(row.b)]
    null = scipy.linalg.null_space([[row.terms.get(name, 0) for name in names] for row in used])
    return {name for name, part in zip(names, null, strict=True) if np.linalg.norm(part) > 1e-8}


def agrees(live: Any, fresh: Any) -> bool:
    def skipped(result: Any) -> set[str]:
        return {row["id"] for row in result["skipped"]}

    return (
        live["status"] == fresh["status"] == "converged"
        and skipped(live) == skipped(fresh)
        and set(live["undetermined"]) == set(fresh["undetermined"])
        and values(live) == pytest.approx(values(fresh), rel=1e-7, abs=1e-5)
        and live["chi_square"] == pytest.approx(fresh["chi_square"], rel=1e-7)
    )


def test_three_days_of_a_power_grid(programs: Programs) -> None:
    """Half of the 70 sites follow the logger's file, and the others hear the same by MQTT."""
    folder = reference("us-grid")
    rows, _ = read_long_form(folder)
    header, *hours = (folder / "hours.csv").read_text().splitlines(keepends=True)
    log = programs.folder / "log.csv"
    log.write_text(header)
    network = write_sites(programs.new_folder(), rows, fanout=4)
    entries = read_entries(network)
    assert len(entries) == 70
    by_mqtt = [entry["name"] for entry in entries[1::2]]

    with Broker(programs) as broker:
        feeds = {entry["name"]: flags(follow=log) for entry in entries}
        feeds |= {site: flags(mqtt=broker.url, mqtt_topic=f"grid/{site}") for site in by_mqtt}
        cluster = programs.deploy(network, own_flags=feeds)
        bounds = folder / "bounds.csv"
        results = broker.client("treesolve/result")
        options = ("--bounds", bounds, "--settle", 0.05, "--mqtt", broker.url)
        programs.start("serve", cluster.network, *options)

        readings = programs.folder / "readings.csv"
        table = programs.describe(
            [{"name": "all", "equations": str(folder / "equations.csv"), "rhs": str(readings)}]
        )
        silent_hours = 0
        for line in hours:
            cells = next(csv.DictReader([header, line]))
            rows = [
                replace(row, b=float(cells[row.id] or "nan")) if row.id in cells else row
                for row in rows
            ]
            with log.open("a") as file:
                file.write(line)
            for site in by_mqtt:
                own = {r.id: cells[r.id] or None for r in rows if r.site == site and r.id in cells}
                broker.publish(f"grid/{site}", own, retain=True)
            write_table(readings, [["id", "b", "sigma"], *([r.id, r.b, r.sigma] for r in rows)])
            fresh = programs.solve(table, local=True, bounds=bounds)
            live = results.await_json("treesolve/result", lambda r, fresh=fresh: agrees(r, fresh))

            if sum(row["node"] == "NYIS" for row in live["skipped"]) == 8:
                silent_hours += 1
                if silent_hours == 1:
                    assert set(live["undetermined"]) == undetermined(rows, live["at_bound"])
                assert live["undetermined"]
        assert silent_hours == 12


# Three meters at each of three sites, over four unknowns.
MATRIX = np.random.default_rng(3).integers(1, 9, (9, 4)).astype(float)
SITES = ["top", "middle", "leaf"]


@contextmanager
def meters(port: int, readings: np.ndarray) -> Iterator[None]:
    """Publishes whatever `readings` holds, over and over, to a broker that may be down."""
    stop = threading.Event()

    def run() -> None:
        while not stop.wait(0.02):
            batch = [(f"{SITES[i // 3]}/m{i}", repr(b), 1) for i, b in enumerate(readings.tolist())]
            with suppress(OSError):
                paho.mqtt.publish.multiple(batch, "127.0.0.1", port)

    thread = threading.Thread(target=run, daemon=True)
    thread.start()
    try:
        yield
    finally:
        stop.set()
        thread.join()


def test_the_broker_a_node_and_serve_die_in_turn(programs: Programs) -> None:
    random = np.random.default_rng(4)
    readings = random.normal(size=9)
    nodes = []
    for k, site in enumerate(SITES):
        own = [Row(f"m{i}", dict(zip("wxyz", MATRIX[i], strict=True)), 0, 1) for i in range(9)]
        file = programs.folder / f"{site}.csv"
        write_rows(file, own[3 * k : 3 * k + 3])
        parent = {"parent": SITES[k - 1]} if k else {}
        nodes.append({"name": site, "equations": str(file), **parent})
    files = programs.describe(nodes)

    with Broker(programs) as broker, meters(broker.port, readings):
        own_flags = {site: flags(state=f"{site}.state", mqtt_topic=f"{site}/+") for site in SITES}
        cluster = programs.deploy(files, own_flags=own_flags, mqtt=broker.url, max_age=600)

        def start_serve() -> Any:
            return programs.start("serve", cluster.network, "--mqtt", broker.url, "--grace", 0.2)

        def recovers() -> None:
            expected = dict(zip("wxyz", np.linalg.lstsq(MATRIX, readings, None)[0], strict=True))
            client = broker.client("treesolve/#")
            result = client.await_json(
                "treesolve/result", lambda result: values(result) == pytest.approx(expected)
            )
            assert result["status"] == "converged"
            client.await_json(
                "treesolve/estimate/w", lambda w: w["value"] == pytest.approx(expected["w"])
            )
            client.await_payload("treesolve/status", b"online")

        serve = start_serve()
        recovers()

        broker.kill()
        readings[:] = random.normal(size=9)
        broker.start()
        recovers()

        for site in SITES:
            cluster.kill(site)
            readings[:] = random.normal(size=9)
            broker.client("treesolve/result").await_json(
                "treesolve/result", lambda result, site=site: result["missing"] == [site]
            )
            cluster.start(site)
            recovers()

        serve.close()
        broker.client("treesolve/status").await_payload("treesolve/status", b"offline")
        readings[:] = random.normal(size=9)
        start_serve()
        recovers()
