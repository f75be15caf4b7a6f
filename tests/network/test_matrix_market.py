"""Each form of Matrix Market, from the file to the answer."""

import gzip
from pathlib import Path

import numpy as np
import pytest
import scipy.io

from harness.oracle import relative_error
from harness.programs import Programs

GENERAL = "%%MatrixMarket matrix coordinate real general\n"
SYMMETRIC = [[4, 1], [1, 3]]
SKEW = [[0, -2], [2, 0]]
HERMITIAN = [[4, 1 - 2j], [1 + 2j, 3]]

# After the banner's first two words.
FORMS = {
    "coordinate real symmetric\n2 2 3\n1 1 4\n2 1 1\n2 2 3\n": SYMMETRIC,
    "array real symmetric\n2 2\n4\n1\n3\n": SYMMETRIC,
    "coordinate real skew-symmetric\n2 2 1\n2 1 2\n": SKEW,
    "array real skew-symmetric\n2 2\n2\n": SKEW,
    "coordinate complex hermitian\n2 2 3\n1 1 4 0\n2 1 1 2\n2 2 3 0\n": HERMITIAN,
    "array complex hermitian\n2 2\n4 0\n1 2\n3 0\n": HERMITIAN,
    "coordinate pattern general\n2 2 3\n1 1\n1 2\n2 2\n": [[1, 1], [0, 1]],
    "coordinate integer general\n2 2 3\n1 1 2\n1 2 -1\n2 2 3\n": [[2, -1], [0, 3]],
    "array real general\n2 2\n1\n2\n-3\n4\n": [[1, -3], [2, 4]],
    "coordinate real general\n2 2 4\n1 1 5\n2 2 1\n1 2 1\n1 1 -3\n": [[2, 1], [0, 1]],
    "COORDINATE REAL GENERAL\r\n%\r\n\r\n2 2 3\r\n1 1 .45\r\n\r\n2 2 +1\r\n1 2 1.5D-02": [
        [0.45, 0.015],
        [0, 1],
    ],
}


def write_system(folder: Path, matrix: str, b: np.ndarray) -> tuple[Path, Path]:
    (folder / "A.mtx").write_bytes(matrix.encode())
    scipy.io.mmwrite(folder / "b.mtx", b.reshape(-1, 1))
    return folder / "A.mtx", folder / "b.mtx"


def one_node(matrix: Path, rhs: Path) -> Path:
    network = matrix.parent / "network.yaml"
    network.write_text(
        f"version: 1\nnodes:\n- {{name: only, equations: {matrix.name}, rhs: {rhs.name}}}\n"
    )
    return network


@pytest.mark.parametrize("text", FORMS, ids=lambda text: text.splitlines()[0])
def test_form(programs: Programs, text: str) -> None:
    x = np.array([1.0, 2.0])
    files = write_system(programs.folder, "%%MatrixMarket matrix " + text, FORMS[text] @ x)
    for network in one_node(*files), programs.split(*files, nodes=3, fanout=2):
        assert relative_error(programs.solve(network, local=True).converged(), x) < 1e-7


def test_gzip(programs: Programs) -> None:
    files = write_system(programs.folder, GENERAL + "2 2 2\n1 1 2\n2 2 4\n", np.array([2.0, 8.0]))
    packed = [file.with_suffix(".mtx.gz") for file in files]
    for plain, file in zip(files, packed, strict=True):
        file.write_bytes(gzip.compress(plain.read_bytes()))
    for network in one_node(*packed), programs.split(*packed, nodes=2):
        assert programs.solve(network, local=True).converged() == pytest.approx([1, 2])


def test_unknowns_come_by_number_with_empty_columns(programs: Programs) -> None:
    files = write_system(programs.folder, GENERAL + "2 12 2\n1 10 1\n2 2 1\n", np.array([7.0, 5.0]))
    result = programs.solve(programs.split(*files, nodes=2), local=True)
    assert result["unknowns"] == [str(number) for number in range(1, 13)]
    assert result.converged() == pytest.approx([0, 5, 0, 0, 0, 0, 0, 0, 0, 7, 0, 0])
    assert set(result["unobserved"]) == set(result["unknowns"]) - {"2", "10"}


@pytest.mark.parametrize(
    ("body", "place"),
    [
        pytest.param("2 2 3\n1 1 1\n2 2 1\n", r"A.mtx:", id="too few"),
        pytest.param("2 2 1\n1 1 1\n2 2 1\n", "A.mtx:4: ", id="too many"),
        pytest.param("2 2 2\n0 1 1\n2 2 1\n", "A.mtx:3: ", id="index 0"),
        pytest.param("2 2 2\n1 1 1\n2 3 1\n", "A.mtx:4: ", id="index past the size"),
        pytest.param("2 2 2\n1 1 1\n2 2 nan\n", "A.mtx:4: ", id="nan"),
        pytest.param("3 2 2\n1 1 1\n2 2 1\n", "b.mtx:3: ", id="b of another length"),
        pytest.param("2 2 1000000000000\n1 1 1\n", "A.mtx:2: ", id="huge header"),
    ],
)
def test_bad_file(programs: Programs, body: str, place: str) -> None:
    files = write_system(programs.folder, GENERAL + body, np.array([1.0, 2.0]))
    for command in (
        ["solve", one_node(*files), "--local"],
        ["split", *files, "--nodes", 2, "--fanout", 1, "--out", "net"],
    ):
        finished = programs.run(*command)
        assert (finished.code, finished.stdout) == (2, "")
        assert place in finished.stderr
    assert not (programs.folder / "net" / "network.yaml").exists()
