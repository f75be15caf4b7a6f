"""serve keeps --out and --estimates at its latest result."""

import signal
from pathlib import Path

from pytest import approx

from harness.live import Chain
from harness.processes import wait_until
from harness.programs import Programs
from harness.served import Served
from harness.sites import read_table

# Nothing reads y.
METERS = {"top": "id,x,y,b\nex,1,,1\nwhy,,1,NaN\n"}


def await_x(file: Path, value: float) -> None:
    def has_it() -> bool:
        return file.exists() and float(read_table(file)[0]["value"]) == approx(value)

    wait_until(has_it, f"x to be {value} in {file.name}")


def test_an_undetermined_value_in_out_is_warned_of_once(programs: Programs) -> None:
    chain = Chain(programs, METERS)
    out = programs.folder / "x.csv"
    served = programs.start("serve", chain.network, "--out", out)
    await_x(out, 1)
    chain.push("top", "id,b\nex,2\n")
    await_x(out, 2)
    served.signal(signal.SIGTERM)
    assert served.wait().code == 0
    assert served.stderr.count("--out has values for 'y'") == 1


def test_a_file_that_cannot_be_written_is_tried_again(programs: Programs) -> None:
    chain = Chain(programs, METERS)
    folder = programs.new_folder()
    estimates = folder / "estimates.csv"
    served = programs.start("serve", chain.network, "--estimates", estimates)
    await_x(estimates, 1)
    moved = folder.rename(folder.with_name("moved"))
    chain.push("top", "id,b\nex,2\n")
    wait_until(lambda: "estimates.csv" in served.stderr, "the error")
    moved.rename(folder)
    chain.push("top", "id,b\nex,3\n")
    await_x(estimates, 3)


def test_the_files_do_not_bind_a_caller_to_a_method(programs: Programs) -> None:
    served = Served(programs, Chain(programs, METERS).network, "--estimates", "estimates.csv")
    assert served.call("Solve", method="cgls").x[0] == approx(1)
