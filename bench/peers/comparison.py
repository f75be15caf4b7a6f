"""The sections that set treesolve beside its peers on the reference systems."""

from argparse import Namespace
from collections.abc import Iterator

from cluster import Cluster
from layout import Layout
from peer import Peer
from report import COLUMNS, Result, Verdict, figure, judge, row, table
from systems import System, read_system

LAYOUT = Layout(nodes=8, fanout=3)
TIMEOUT_SECONDS = 10
SPEEDUP_TARGETS = {"grid1354": 3, "grid9241": 10}
DELAY_SECONDS = 0.005
DELAYED_SYSTEMS = ("well1850", "grid1354")
DELAYED_TARGET = 20


def _solve(system: System, method: str, repeats: int, delay: float = 0) -> Result:
    with Cluster(system, LAYOUT, delay) as cluster:
        return cluster.best_solve(method, TIMEOUT_SECONDS, repeats)


def _iterative_peers(options: Namespace, name: str, traffic: int) -> Iterator[Result]:
    folder = options.data / name
    for method in ("lsqr", "cgls"):
        peers = [Peer("PETSc", method, ranks) for ranks in options.ranks]
        results = [peer.measure(folder, options.repeats, traffic) for peer in peers]
        yield min(results, key=lambda result: (not result.solved, result.seconds))
    for method in ("lsqr", "lsmr"):
        yield Peer("SciPy", method).measure(folder, options.repeats, traffic)


def loopback(options: Namespace) -> Iterator[Verdict]:
    table("On loopback", "system", "solver", *COLUMNS)
    for name in options.systems:
        folder = options.data / name
        system = read_system(folder)

        def show(result: Result, note: str = "", name: str = name) -> Result:
            row(name, result.solver + note, *result.cells())
            return result

        auto = show(_solve(system, "auto", options.repeats))
        show(_solve(system, "cgls", options.repeats))
        # On readings that disagree, kaczmarz-cg answers a different question.
        consistent = read_system(folder, "b_exact.mtx")
        show(_solve(consistent, "kaczmarz-cg", options.repeats), " on `b_exact`")
        peers = [show(r) for r in _iterative_peers(options, name, LAYOUT.iteration_bytes(system))]
        show(Peer("SuiteSparseQR").measure(folder, options.repeats, LAYOUT.gathering_bytes(system)))
        if target := SPEEDUP_TARGETS.get(name):
            fastest = min(peers, key=lambda peer: peer.seconds)
            ratio = fastest.seconds / auto.seconds
            yield judge(
                f"{name}: `auto` {target} times as fast as any iterative peer",
                f"{'' if fastest.solved else 'over '}{figure(ratio)} times ({fastest.solver})",
                ratio >= target,
                auto,
            )


def delay(options: Namespace) -> Iterator[Verdict]:
    trip = 2 * DELAY_SECONDS * LAYOUT.links_above(LAYOUT.nodes - 1)
    link = f"{DELAY_SECONDS * 1000:g} ms a link"
    table(f"With {link}", "system", "solver", "rounds", "seconds", "how")
    for name in DELAYED_SYSTEMS:
        folder = options.data / name
        auto = _solve(read_system(folder), "auto", options.repeats, DELAY_SECONDS)
        lsqr = Peer("SciPy", "lsqr").measure(folder, 1, 0)
        spqr = Peer("SuiteSparseQR").measure(folder, options.repeats, 0)
        baseline = lsqr.rounds * trip
        row(name, auto.solver, str(auto.rounds), figure(auto.seconds), "measured")
        how = f"computed: {trip * 1000:g} ms a trip"
        row(name, "LSQR", f"{lsqr.rounds:,}", figure(baseline), how)
        row(name, spqr.solver, "1", figure(trip + spqr.seconds), f"{how}, and its measured solve")
        yield judge(
            f"{name}, {link}: `auto` {DELAYED_TARGET} times as fast as LSQR (computed)",
            f"{figure(baseline / auto.seconds)} times",
            baseline >= DELAYED_TARGET * auto.seconds,
            auto,
        )
