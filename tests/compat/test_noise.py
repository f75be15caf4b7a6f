"""A released daemon refuses the updates and the state that it would misread."""

import signal

import pytest
from pytest import approx

from harness.live import Chain
from harness.programs import Programs

ROWS = {"a": "id,x,b,sigma\np,1,10,1\nq,1,20,1\n"}


@pytest.mark.parametrize(
    ("text", "flags", "part"),
    [
        ("id,b,sigma\nq,0,1\np,1,2%+1\n", [], "the sigma in percent of the row 'p'"),
        ("id,sigma\np,0\n", [], "the sigma of 0 of the row 'p'"),
        ("id,sigma\np,inf\n", [], "the infinite sigma of the row 'p'"),
        ("id,b\np,NaN\n", [], "the missing reading of the row 'p'"),
        ("id,other,correlation\np,q,0.5\n", ["--correlations"], "correlations"),
    ],
)
def test_push_says_what_an_old_daemon_cannot_take(
    programs: Programs, old: Programs, text: str, flags: list[str], part: str
) -> None:
    chain = Chain(old, ROWS)
    (programs.folder / "update.csv").write_text(text)
    finished = programs.run("push", chain.addresses["a"], *flags, "update.csv")
    assert finished.code == 2
    assert f"too old to take {part}; upgrade it; nothing was changed" in finished.stderr
    assert chain.solve() == approx({"x": 15})


def test_an_old_daemon_opens_only_the_state_that_it_can_honour(
    programs: Programs, old: Programs
) -> None:
    def stop() -> None:
        chain.daemons["a"].signal(signal.SIGTERM)
        assert chain.daemons["a"].wait().code == 0

    def check_refusal(version: int) -> None:
        refused = old.start_daemon("--state", chain.folder / "a.state").wait()
        assert refused.code == 2
        assert f"version {version}, from a later release" in refused.stderr

    chain = Chain(programs, ROWS, state=True)
    chain.push("a", "id,b\np,11\n")
    chain.kill("a")
    check_refusal(3)

    chain.start("a")
    chain.push("a", "id,sigma\np,2%\n")
    stop()
    check_refusal(2)

    chain.start("a")
    chain.push("a", "id,b,sigma\np,NaN,1\n")
    stop()
    chain.programs = old
    chain.start("a")
    assert chain.solve() == approx({"x": 20})
