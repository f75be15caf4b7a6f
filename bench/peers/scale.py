"""The sections on generated systems: many readings, many unknowns and many daemons."""

from argparse import Namespace
from collections.abc import Iterator

import usage
from cluster import Cluster
from layout import Layout
from report import COLUMNS, Verdict, figure, judge, row, size, table
from systems import heavy_diagonal, noisy_readings

MILLION = 1_000_000
TIMEOUT_SECONDS = 300
LARGE_LAYOUT = Layout(nodes=16, fanout=3)
NEARBY = 1000


def readings(options: Namespace) -> Iterator[Verdict]:
    layout = Layout(nodes=8, fanout=3)
    title = "1,000,000 noisy readings of 200 unknowns"
    table(title, "non-zeros a row", "solver", *COLUMNS, "bytes to gather (computed)")
    for entries in options.row_entries:
        system = noisy_readings(MILLION, 200, entries)
        with Cluster(system, layout) as cluster:
            result = cluster.solve("auto", TIMEOUT_SECONDS)
        with Cluster(system, layout) as cluster:
            iterated = cluster.solve("cgls", TIMEOUT_SECONDS)
        gathering = layout.gathering_bytes(system)
        for each in result, iterated:
            row(str(entries), each.solver, *each.cells(), size(gathering))
        yield judge(
            f"1,000,000 readings, {entries} non-zeros a row: 100 times fewer bytes than gathering",
            f"{figure(gathering / result.traffic)} times",
            gathering >= 100 * result.traffic,
            result,
        )


def unknowns(_: Namespace) -> Iterator[Verdict]:
    table("1,000,000 unknowns on 16 daemons", "coupling", "solver", *COLUMNS)
    for coupling, reach in (("nearby", NEARBY), ("scattered", MILLION - 1)):
        with Cluster(heavy_diagonal(MILLION, 5, reach), LARGE_LAYOUT) as cluster:
            result = cluster.solve("auto", TIMEOUT_SECONDS)
        row(coupling, result.solver, *result.cells())
        target = f"1,000,000 unknowns, {coupling}: 4 GB in total"
        yield judge(target, size(result.memory), result.memory <= 4e9, result)


def growth(_: Namespace) -> Iterator[Verdict]:
    table("Ten times the non-zeros", "non-zeros", "solver", *COLUMNS, "seconds a round")
    results, times = [], []
    for entries in (3, 30):
        with Cluster(heavy_diagonal(MILLION, entries, NEARBY), LARGE_LAYOUT) as cluster:
            result = cluster.solve("cgls", TIMEOUT_SECONDS)
            times.append(cluster.seconds_a_round())
        results.append(result)
        row(f"{entries * MILLION:,}", result.solver, *result.cells(), figure(times[-1]))
    ratios = {"memory": results[1].memory / results[0].memory, "time a round": times[1] / times[0]}
    for cost, ratio in ratios.items():
        target = f"ten times the non-zeros: at most 12 times the {cost}"
        yield judge(target, f"{figure(ratio)} times", ratio <= 12, *results)


def daemons(_: Namespace) -> Iterator[Verdict]:
    table("256 daemons", "solver", *COLUMNS, "largest idle daemon, before", "and after")
    with Cluster(noisy_readings(25_600, 200, 5), Layout(nodes=256, fanout=4)) as cluster:
        before = max(map(usage.resident_memory, cluster.pids))
        result = cluster.solve("auto", TIMEOUT_SECONDS)
        after = max(map(usage.resident_memory, cluster.pids))
    row(result.solver, *result.cells(), size(before), size(after))
    yield judge("256 daemons solve together", f"{figure(result.seconds)} s", True, result)
    idle = max(before, after)
    yield judge("an idle daemon: under 30 MB resident", size(idle), idle < 30e6)
