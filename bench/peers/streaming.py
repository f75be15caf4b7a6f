"""The section on a stream: readings in by MQTT, and results out the same way."""

import bisect
import dataclasses
import json
import re
import statistics
import tempfile
import time
from argparse import Namespace
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse.linalg
import usage
from comparison import LAYOUT
from measuring import write_network
from report import figure, row, size, table
from systems import System, read_system

from harness.broker import Broker
from harness.networks import read_entries
from harness.processes import Process, wait_until
from harness.programs import Programs, flags

SYSTEM = "grid1354"
RATE = 2000
NOISE = 0.01
REVISIONS = re.compile(rb'"revision":(\d+)')


class Results:
    """When each result came, and its nodes' revisions. Only the last is kept whole."""

    def __init__(self, broker: Broker) -> None:
        self.times: list[float] = []
        self.revisions: list[list[int]] = []
        self.last = b""
        broker.client("treesolve/result").paho.on_message = self._note

    def _note(self, _client: object, _data: object, message: Any) -> None:
        self.times.append(time.monotonic())
        self.last = message.payload
        self.revisions.append([int(number) for number in REVISIONS.findall(self.last)])


def _start(programs: Programs, broker: Broker, system: System, keep: bool) -> list[Process]:
    network = write_network(system, LAYOUT, programs.new_folder())
    own = {
        name: flags(mqtt_topic=f"{name}/+", state=programs.new_folder() if keep else None)
        for name in (entry["name"] for entry in read_entries(network))
    }
    max_age = 3600 if keep else None
    cluster = programs.deploy(network, own_flags=own, mqtt=broker.url, max_age=max_age)
    daemons = list(cluster.daemons.values())
    wait_until(lambda: all("subscribed" in each.stderr for each in daemons), "the subscriptions")
    return [*daemons, programs.start("serve", cluster.network, "--mqtt", broker.url)]


def _run(programs: Programs, broker: Broker, system: System, seconds: int, keep: bool) -> list[str]:
    results = Results(broker)
    processes = _start(programs, broker, system, keep)
    wait_until(lambda: results.revisions, "the first result")
    # Each message is one revision of its node. Results list the nodes in this order.
    places = [
        (k, f"n{node}/{i - rows.start + 1}")
        for k, (node, rows) in enumerate(LAYOUT.rows(system).items())
        for i in range(rows.start, rows.stop)
    ]
    revisions = list(results.revisions[0])
    random = np.random.default_rng(1)
    count = RATE * seconds
    chosen = random.integers(len(places), size=count)
    readings = system.rhs[chosen] + random.normal(0, NOISE, count)
    rhs = system.rhs.copy()

    publisher = broker.client().paho
    publisher.max_inflight_messages_set(0)
    sent = []
    memory = []
    start = time.monotonic()
    for n, (i, reading) in enumerate(zip(chosen.tolist(), readings.tolist(), strict=True)):
        # A message that goes out late is timed from when it was due.
        due = start + n / RATE
        if (early := due - time.monotonic()) > 0:
            time.sleep(early)
        k, topic = places[i]
        publisher.publish(topic, repr(reading), qos=1)
        rhs[i] = reading
        revisions[k] += 1
        sent.append((due, k, revisions[k]))
        if n in (count // 6, count - 1):
            memory.append(sum(usage.resident_memory(process.pid) for process in processes))
    wait_until(lambda: results.revisions[-1] == revisions, "the last result")
    cpu = sum(usage.cpu_seconds(process.pid) for process in processes)

    by_node = list(zip(*results.revisions, strict=True))
    delays = [results.times[bisect.bisect_left(by_node[k], number)] - at for at, k, number in sent]
    normal = (system.matrix.T @ system.matrix).tocsc()
    answer = scipy.sparse.linalg.spsolve(normal, system.matrix.T @ rhs)
    x = np.array(json.loads(results.last)["x"])
    return [
        figure(len(results.times) / seconds),
        figure(1000 * statistics.median(delays)),
        figure(1000 * float(np.percentile(delays, 99))),
        *map(size, memory),
        figure(cpu / seconds),
        f"{dataclasses.replace(system, answer=answer).error(x):.0e}",
    ]


def stream(options: Namespace) -> None:
    columns = "results a second", "median ms", "99th centile ms", "memory early", "at the end"
    table(f"{RATE:,} readings a second", "daemons", *columns, "cores", "error")
    system = read_system(options.data / SYSTEM)
    for label, keep in ("plain", False), ("`--state`, `--max-age`", True):
        with (
            tempfile.TemporaryDirectory() as name,
            Programs(Path(name)) as programs,
            Broker(programs) as broker,
        ):
            row(label, *_run(programs, broker, system, options.seconds, keep))
