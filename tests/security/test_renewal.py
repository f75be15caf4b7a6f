"""Certificates that are renewed under running programs."""

import grpc
import pytest

from harness.certificates import DAY, Party
from harness.live import Watch, values
from harness.processes import PATIENCE_SECONDS
from harness.programs import Programs
from harness.scraping import scrape
from harness.served import DIRECT, pb
from join.fleet import Fleet

PARENTS = {"root": None, "wired": "root", "mobile": "root"}


def solve_at(address: str, party: Party) -> list[float]:
    credentials = grpc.ssl_channel_credentials(party.root, party.key_pem(), party.chain)
    options = [*DIRECT, ("grpc.ssl_target_name_override", "coordinator")]
    with grpc.secure_channel(address, credentials, options) as channel:
        call = channel.unary_unary(
            "/treesolve.v1.Coordinator/Solve",
            pb.SolveRequest.SerializeToString,
            pb.SolveResult.FromString,
        )
        return list(call(pb.SolveRequest(), PATIENCE_SECONDS).x)


def test_a_whole_new_authority_with_no_restart_and_no_broken_watch(programs: Programs) -> None:
    old, new = (Party(name, seconds=(-DAY, 100 * DAY)) for name in ("old", "new"))
    folders = {
        name: Party(name, old).write(programs.new_folder()) for name in [*PARENTS, "coordinator"]
    }
    metrics = ["--metrics", "127.0.0.1:0"]
    words = {name: ["--tls", folders[name], *metrics] for name in PARENTS}
    fleet = Fleet(programs, PARENTS, {"mobile": ["root"]}, words)
    own = ("--tls", folders["coordinator"])
    serve = programs.start("serve", fleet.network, *own, "--listen", "127.0.0.1:0", *metrics)
    watch = Watch(programs, fleet.network, tls=folders["coordinator"], on_loss="fail", grace=0)
    watch.next()

    def days_left() -> list[int]:
        pages = [
            scrape(each.await_line("metrics on ")) for each in (serve, *fleet.daemons.values())
        ]
        found = [
            v for page in pages for k, v in page.items() if k.endswith("certificate_seconds_left")
        ]
        return [round(seconds / DAY) for seconds in found]

    assert days_left() == [1] * 4
    assert solve_at(serve.await_line("listening on "), Party("client", old)) == pytest.approx(
        [0, 1, 2]
    )
    for name, folder in folders.items():
        Party(name, new, seconds=(-DAY, 30 * DAY)).write(folder)
    assert days_left() == [30] * 4

    # New rows have the watch open new connections.
    fleet.file("wired").write_text("id,x1,b,sigma\nnew,2,20,1\n")
    assert values(watch.next())["x1"] == pytest.approx(10)
    assert solve_at(serve.await_line("listening on "), Party("client", new)) == pytest.approx(
        [0, 10, 2]
    )
    assert watch.process.stderr.count("warning") == 0
    retired = Party("coordinator", old).write(programs.new_folder(), new)
    assert programs.run("solve", fleet.network, "--tls", retired).code == 1


def test_half_a_renewal_leaves_the_old_certificate_in_use(programs: Programs) -> None:
    authority = Party("authority", seconds=(-DAY, 10 * DAY))
    folder = Party("root", authority).write(programs.new_folder())
    caller = Party("coordinator", authority).write(programs.new_folder())
    fleet = Fleet(
        programs, {"root": None}, {}, {"root": ["--tls", folder, "--metrics", "127.0.0.1:0"]}
    )
    renewed = Party("root", authority, seconds=(-DAY, 30 * DAY))
    (folder / "cert.pem").write_bytes(renewed.chain)
    fleet.solve(tls=caller)
    assert "the last good certificate stays in use" in fleet.daemons["root"].stderr

    (folder / "key.pem").write_bytes(renewed.key_pem())
    fleet.solve(tls=caller)
    assert "took the new certificate" in fleet.daemons["root"].stderr
    # The authority now ends first.
    left = scrape(fleet.daemons["root"].await_line("metrics on "))
    assert round(left["treesolve_node_certificate_seconds_left"] / DAY) == 10
