"""treesolve-node --follow, on files as loggers write them."""

import os
import time
from pathlib import Path
from typing import Any

import pytest

from harness.live import Watch, values
from harness.processes import wait_until
from harness.programs import Programs
from harness.scraping import scrape

ROWS = "id,x,y,z,b\nnorth,1,,,1\nsüd,,1,,2\nidle,,,1,3\n"
HEADER = "time,north,other,süd\n"


class Logged:
    """A node whose x and y are what the logger says of north and süd."""

    def __init__(
        self, programs: Programs, start: bytes | None, *words: object, rows: str = ROWS
    ) -> None:
        self.programs = programs
        self.file = programs.folder / "log.csv"
        if start is not None:
            self.file.write_bytes(start)
        (programs.folder / "rows.csv").write_text(rows)
        self.words = ("--equations", "rows.csv", "--follow", self.file, *words)
        self.start()

    def start(self) -> None:
        self.daemon = self.programs.start_daemon(*self.words, "--metrics", "127.0.0.1:0")
        address = self.daemon.await_line("listening on ")
        self.network = self.programs.describe([{"name": "site", "address": address}])
        self.watch = Watch(self.programs, self.network)

    def append(self, text: str, file: Path | None = None, encoding: str = "utf-8") -> None:
        with (file or self.file).open("ab") as out:
            out.write(text.encode(encoding))

    def expect(self, x: float, y: float) -> Any:
        """The very next result has these."""
        result = self.watch.next()
        assert values(result) == pytest.approx({"x": x, "y": y, "z": 3}), self.daemon.stderr
        return result

    def refused(self) -> float:
        series = scrape(self.daemon.await_line("metrics on "))
        return series['treesolve_node_feed_refused_total{feed="follow",reason="bad_payload"}']


def test_it_starts_at_the_last_whole_line_and_waits_for_the_end_of_the_next(
    programs: Programs,
) -> None:
    node = Logged(programs, f"{HEADER}10:00,5,?,6\n10:01,7,?,8\n\n10:02,9,?,1".encode())
    assert node.expect(7, 8)["nodes"][0]["revision"] == 2
    node.append("0\n")
    node.expect(9, 10)
    assert node.refused() == 0


def test_an_empty_cell_drops_its_row_until_the_next_reading(programs: Programs) -> None:
    node = Logged(programs, HEADER.encode())
    node.expect(1, 2)
    node.append("10:00,5,0,\n")
    result = node.watch.next()
    assert result["skipped"] == [{"node": "site", "id": "süd", "reason": "missing"}]
    assert result["undetermined"] == ["y"]
    node.append("10:01,5,0,6\n")
    assert node.expect(5, 6)["skipped"] == []


def test_rotation_truncation_and_a_restart(programs: Programs) -> None:
    node = Logged(programs, None)
    node.expect(1, 2)
    assert "followed as soon as it can be read" in node.daemon.stderr
    node.append(HEADER + "10:00,5,0,6\n")
    node.expect(5, 6)

    # The logger keeps the old file open for a while, and then orders its columns anew.
    old = node.file.rename(node.file.with_suffix(".1"))
    node.file.touch()
    node.append("10:01,7,0,8\n", old)
    node.expect(7, 8)
    node.append("time,süd,north\n10:02,10,9\n")
    node.expect(9, 10)

    # As logrotate's copytruncate leaves it: no header, and at once longer than before.
    node.file.write_text("10:03,0,0\n" * 10 + "10:04,12,11\n")
    node.expect(11, 12)
    # The same under a writer that keeps its offset.
    with node.file.open("r+b") as file:
        end = file.seek(0, os.SEEK_END)
        file.truncate(0)
        file.seek(end)
        file.write(b"10:05,14,13\n")
    node.expect(13, 14)

    node.daemon.close()
    node.append(f"time,süd,north\n10:06,0,0\n{HEADER}10:07,15,0,16\n")
    node.start()
    node.expect(15, 16)
    assert node.refused() == 0


def test_what_cannot_be_read_is_counted_and_changes_nothing(programs: Programs) -> None:
    node = Logged(programs, f"{HEADER}10:00,5.5,0,6\n".encode())
    node.expect(5.5, 6)
    bad = [
        "10:01,7",
        "10:01,7,010:02,7,0,8",
        '10:01,"7,0,8',
        "10:01,7,5,0,8",
        "Total,7,0,8",
        "\x81",
    ]
    node.append("".join(f"{line}\n" for line in bad * 100), encoding="latin-1")
    node.append('10:03,1e999,0,"8,5"\n10:04,ERR,0,9\n')
    node.expect(5.5, 9)
    assert node.refused() == 603
    assert "log.csv:3: it has 2 cells, but the header has 4" in node.daemon.stderr
    assert node.daemon.stderr.count("it changes nothing") < 40


def test_a_header_for_other_nodes_ends_the_old_one(programs: Programs) -> None:
    node = Logged(programs, f"{HEADER}10:00,5,0,6\n".encode())
    node.expect(5, 6)
    node.append(f"time,North,east,west\n10:01,7,7,7\n{HEADER}10:02,8,0,9\n")
    assert node.expect(8, 9)["nodes"][0]["revision"] == 3
    assert "'North' is passed over, though it is like the row 'north'" in node.daemon.stderr


@pytest.mark.parametrize(
    ("start", "line", "encoding"),
    [
        ("\ufeffZeit;north;süd\r\n", "01.05.2024 10:00;1.234,5;\u22126,25\r\n", "utf-8"),
        ("\ufefftime\tnorth\tsüd\r\n", "10:00\t1234.5\t-6.25\r\n", "utf-16-le"),
        ("time\tnorth\tsüd\n", "10:00\t1234.5\t-6.25\n", "utf-16-be"),
        ("sep=;\rtime;north;süd;\r", "10:00;1234,5;-6,25;\r", "cp1252"),
        ("# time, north (m3/h), süd [bar]\n", "1.7e9, 1.2345e3, -6.25\n", "utf-8"),
        (",north,süd\n", 'Mon May  6 10:00,"1,234.5",-6.25\n', "utf-8"),
        (
            '"TOA5","Pumps","CR1000","1234"\n"TIMESTAMP","RECORD","north","süd"\n'
            '"TS","RN","m3/h","bar"\n"","","Smp","Avg"\n',
            '"2024-05-01 10:00:00",17,1234.5,-6.25\n',
            "utf-8",
        ),
    ],
)
def test_spellings(programs: Programs, start: str, line: str, encoding: str) -> None:
    node = Logged(programs, start.encode(encoding))
    node.expect(1, 2)
    node.append(line, encoding=encoding)
    node.expect(1234.5, -6.25)
    assert node.refused() == 0


def test_a_number_with_two_readings_is_not_guessed(programs: Programs) -> None:
    node = Logged(programs, "time;north;süd\n10:00;1,250;6\n".encode())
    node.expect(1, 6)
    assert "ambiguous" in node.daemon.stderr
    node.append("10:01;1,250;0,5\n")
    node.expect(1.25, 0.5)


def test_rows_that_go_by_numbers(programs: Programs) -> None:
    rows = "x,y,z,b\n1,,,1\n,1,,2\n,,1,3\n"
    node = Logged(programs, b"time,2,1\nMay 6,5,6\nMay 7,1,2\n", rows=rows)
    node.expect(2, 1)


def test_the_last_line_is_as_old_as_its_file(programs: Programs) -> None:
    file = programs.folder / "log.csv"
    file.write_text(f"{HEADER}10:00,5,0,6\n")
    os.utime(file, (time.time() - 7200,) * 2)
    node = Logged(programs, None, "--max-age", 3600)
    assert [row["reason"] for row in node.watch.next()["skipped"]] == ["expired"] * 2
    node.append("12:00,5,0,6\n")
    node.expect(5, 6)


def test_a_folder_cannot_be_followed(programs: Programs) -> None:
    daemon = programs.start_daemon("--follow", programs.folder)
    wait_until(lambda: not daemon.running(), "the exit")
    assert (daemon.wait().code, "is not a regular file" in daemon.stderr) == (2, True)
