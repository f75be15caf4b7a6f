"""What a new user is told after the usual slips."""

from harness.programs import Programs

METERS = "id,flow,b,sigma\nold,1,10,1\nnew,1,13.8,1\n"


def test_readings_under_another_name(programs: Programs) -> None:
    (programs.folder / "meters.csv").write_text(METERS.replace(",b,", ",Messwert,"))
    finished = programs.run("solve", "meters.csv")
    assert finished.code == 2
    assert "'b' is the column of readings" in finished.stderr


def test_a_failed_test_with_no_suspect_says_where_to_look(programs: Programs) -> None:
    # The score of 2.7 fails the test at 1%, but is below the threshold for the worst of two rows.
    (programs.folder / "meters.csv").write_text(METERS)
    text = programs.succeed("solve", "meters.csv", "--robust", "reject")
    assert "failed" in text and "no one reading stands out" in text
    (programs.folder / "meters.csv").write_text(METERS.replace("13.8", "11"))
    assert "stands out" not in programs.succeed("solve", "meters.csv")


def test_a_workbook_is_not_written(programs: Programs) -> None:
    (programs.folder / "meters.csv").write_text(METERS)
    finished = programs.run("solve", "meters.csv", "--estimates", "out.XLSX")
    assert finished.code == 0
    assert "out.XLSX will not be a workbook" in finished.stderr


def test_daemons_that_were_never_started(programs: Programs) -> None:
    for files, is_hinted in ({"equations": "meters.csv"}, True), ({}, False):
        network = programs.describe([{"name": "site", "address": "127.0.0.1:1", **files}])
        finished = programs.run("solve", network, "--grace", 0)
        assert finished.code == 1
        assert ("add --local" in finished.stderr) == is_hinted
